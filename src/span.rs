//! Stretches of time, or of any other axis.

use std::ops::Range;

pub fn length(span: &Range<f64>) -> f64 {
    span.end - span.start
}

/// What lies before a hole and after it. Either may be empty.
pub fn around(span: &Range<f64>, hole: &Range<f64>) -> [Range<f64>; 2] {
    [span.start..span.end.min(hole.start), span.start.max(hole.end)..span.end]
}
