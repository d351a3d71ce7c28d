//! A track as seen from the library's mean, and its cosines with another.

use super::VECTORS;
use super::cycles::{Cycles, Gist};
use super::pattern::{Match, Pattern};
use super::profile::{Parts, USUAL_MEANS};
use crate::methods::compact::Bytes;

#[derive(PartialEq)]
pub struct Point {
    pub pattern: Pattern,
    /// Unit vectors from the library's mean.
    pub directions: [Bytes; VECTORS.len()],
    pub cycles: Option<Cycles>,
}

impl Point {
    pub fn gist(&self) -> Gist {
        Gist::of(self.cycles.as_ref().map(|cycles| cycles.kind))
    }

    pub fn cosines(&self, other: &Self) -> Parts {
        self.cosines_given(other, self.pattern.compare(&other.pattern))
    }

    pub fn cosines_given(&self, other: &Self, pattern: Match) -> Parts {
        // A track with no pulse is neither like nor unlike another in what needs one.
        let cycles = self.cycles.as_ref().zip(other.cycles.as_ref());
        std::array::from_fn(|part| match part {
            0 => pattern.at_any_tempo,
            1 => pattern.at_same_tempo,
            2 => cycles.map_or(USUAL_MEANS[part], |(own, theirs)| own.compare(theirs)),
            3 => self.gist().likeness(other.gist()),
            _ => self.directions[part - 4].dot(&other.directions[part - 4]),
        })
    }
}
