use std::ops::Range;
use std::path::PathBuf;

/// A stretch of an audio file: all of it, one track of a CUE sheet, or a passage of either.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    pub path: PathBuf,
    /// Seconds from the start of the file.
    pub span_s: Range<f64>,
}

impl Clip {
    pub fn new(path: impl Into<PathBuf>, span_s: Range<f64>) -> Self {
        Self { path: path.into(), span_s }
    }

    pub fn duration_s(&self) -> f64 {
        self.span_s.end - self.span_s.start
    }

    /// What lies within this clip of a passage timed from the clip's own start.
    pub fn part(&self, passage_s: Range<f64>) -> Self {
        let start_s = (self.span_s.start + passage_s.start.max(0.0)).min(self.span_s.end);
        Self::new(&self.path, start_s..(self.span_s.start + passage_s.end).min(self.span_s.end).max(start_s))
    }
}
