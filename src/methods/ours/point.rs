//! A track as seen from the library's mean, and its cosines with another.

use super::VECTORS;
use super::pattern::{Match, Pattern};
use super::profile::Parts;
use crate::methods::compact::Bytes;

/// Unit vectors from the library's mean.
#[derive(Clone, PartialEq)]
pub struct Directions(pub [Bytes; VECTORS.len()]);

impl Directions {
    pub fn cosines(&self, other: &Self, pattern: Match) -> Parts {
        std::array::from_fn(|part| match part {
            0 => pattern.at_any_tempo,
            1 => pattern.at_same_tempo,
            _ => self.0[part - 2].dot(&other.0[part - 2]),
        })
    }
}

#[derive(PartialEq)]
pub struct Point {
    pub pattern: Pattern,
    pub directions: Directions,
}

impl Point {
    pub fn cosines(&self, other: &Self) -> Parts {
        self.directions.cosines(&other.directions, self.pattern.compare(&other.pattern))
    }
}
