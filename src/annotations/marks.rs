//! The annotations of one recording. The store keeps them as JSON, so a field may be added but never renamed.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::dsp::stats;
use crate::units::counted;

/// A section or a note. A note at one moment has a span of no length.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Marked {
    pub span_s: Range<f64>,
    pub text: String,
}

impl Marked {
    /// The text is kept to one line, as every file format needs.
    pub fn new(span_s: Range<f64>, text: &str) -> Self {
        Self { span_s, text: text.replace(char::is_control, " ").trim().into() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct OwnBeat {
    pub time_s: f64,
    /// One on a downbeat. None counts on from the beat before.
    pub position: Option<u8>,
    /// Whether it is one found beat that was moved, as against one of a run that takes the place of all under it.
    pub is_moved: bool,
}

/// Each list is in the order of time, and no two sections overlap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Annotations {
    pub sections: Vec<Marked>,
    pub beats: Vec<OwnBeat>,
    pub notes: Vec<Marked>,
}

impl Annotations {
    pub const NONE: &Self = &Self { sections: Vec::new(), beats: Vec::new(), notes: Vec::new() };

    pub fn is_empty(&self) -> bool {
        self == Self::NONE
    }

    /// The user's own, as soon as there are any.
    pub fn sections_or<'a>(&'a self, guessed: &'a [Marked]) -> &'a [Marked] {
        if self.sections.is_empty() { guessed } else { &self.sections }
    }

    pub fn in_words(&self) -> String {
        format!(
            "{}, {} and {}",
            counted(self.sections.len(), "section"),
            counted(self.beats.len(), "beat"),
            counted(self.notes.len(), "note")
        )
    }

    pub(super) fn sort(&mut self) {
        stats::sort_by_number(&mut self.beats, |mark| mark.time_s);
        self.beats.dedup_by(|beat, last| beat.time_s - last.time_s < 0.001);
        for list in [&mut self.sections, &mut self.notes] {
            stats::sort_by_number(list, |mark| mark.span_s.start);
        }
    }
}
