//! A track divided into its grooves.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Blob, Damaged, Pulse};
use crate::span;

/// The spans of a track that share one feel.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Groove {
    /// In order. There is one at least.
    pub spans_s: Vec<Range<f64>>,
    pub pulse: Pulse,
}

impl Groove {
    const KEY: &str = "groove";
    /// Raise this with any change to how tracks are divided or their grooves described, the ranking's feature included,
    /// so that the second pass hears them again.
    pub const VERSION: u32 = 2;

    /// The one that stands for them all.
    pub fn longest_span_s(&self) -> &Range<f64> {
        self.spans_s
            .iter()
            .fold(&self.spans_s[0], |best, next| if span::length(next) > span::length(best) { next } else { best })
    }

    pub fn to_blob(&self) -> Blob {
        Blob::sealed(self, Self::KEY, Self::VERSION)
    }

    pub fn from_blob(blob: &Blob) -> Result<Self, Damaged> {
        blob.read(Self::KEY, Self::VERSION)
    }
}
