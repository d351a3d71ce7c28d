//! A query as sketches are compared with it.
//!
//! The query alone is shifted, turned and weighted, so a sketch needs only to be multiplied by each of its versions.
//! Both are small whole numbers, of which a processor multiplies twice as many at once.

use super::cycles::{CYCLES, Gist};
use super::pattern::{self, OUTLINE_REACH};
use super::point::Point;
use super::profile::{Parts, USUAL_MEANS};
use super::sketch::Axes;
use crate::dsp::kernels;

/// Of the longest version of a part, before rounding.
pub const VERSION_LENGTH: f32 = 250.0;
const UNSHIFTED: usize = OUTLINE_REACH;

/// The components of one part of the query, each version's to be multiplied by the scale.
pub struct Versions<const AXES: usize> {
    pub all: Vec<[i16; AXES]>,
    pub scale: f32,
}

impl<const AXES: usize> Versions<AXES> {
    fn new(versions: &[[f32; AXES]]) -> Self {
        let longest = versions.iter().map(|version| kernels::dot(version, version)).fold(1e-12, f32::max).sqrt();
        let rounded = |component: f32| (component / longest * VERSION_LENGTH).round() as i16;
        Self { all: versions.iter().map(|version| version.map(rounded)).collect(), scale: longest / VERSION_LENGTH }
    }
}

/// The best cosines of a query's versions with a sketch. That of the vectors has their weights in it.
pub struct Cosines {
    pub any_tempo: f32,
    pub same_tempo: f32,
    pub cycles: f32,
    pub vectors: f32,
}

/// With so many of the leading components of each part.
pub struct Probe<const PATTERN: usize, const CYCLE: usize, const VECTORS: usize> {
    pub shifts: Versions<PATTERN>,
    /// For each length of cycle, every turn of the query's that is compared with it. None without a pulse.
    pub turns: [Versions<CYCLE>; CYCLES],
    /// One version.
    pub vectors: Versions<VECTORS>,
    gist: Gist,
    weights: Parts,
}

/// What the cosine loses at this one of a probe's shifts.
#[inline(always)]
pub fn penalty(shift: usize) -> f32 {
    pattern::penalty(2 * shift.abs_diff(UNSHIFTED))
}

#[inline(always)]
pub fn is_same_tempo(shift: usize) -> bool {
    shift.abs_diff(UNSHIFTED) <= 1
}

impl<const PATTERN: usize, const CYCLE: usize, const VECTORS: usize> Probe<PATTERN, CYCLE, VECTORS> {
    pub fn new(axes: &Axes, query: &Point, weights: Parts) -> Self {
        let [_, _, _, _, vector_weights @ ..] = weights;
        let turns = query.cycles.as_ref().map(|cycles| axes.turn_components(cycles)).unwrap_or_default();
        Self {
            shifts: Versions::new(&axes.shifted_pattern_components(query)),
            turns: turns.map(|turns| Versions::new(&turns)),
            vectors: Versions::new(&[axes.vector_components(query, vector_weights)]),
            gist: query.gist(),
            weights,
        }
    }

    /// Free of branches, so that a loop of it is vectorised.
    #[inline(always)]
    pub fn similarity(&self, cosines: Cosines, theirs: Gist) -> f32 {
        let [any_tempo, same_tempo, cycles, kind, ..] = self.weights;
        any_tempo * cosines.any_tempo
            + same_tempo * cosines.same_tempo
            + cycles * if self.gist.has_pulse & theirs.has_pulse { cosines.cycles } else { USUAL_MEANS[2] }
            + kind * self.gist.likeness(theirs)
            + cosines.vectors
    }
}
