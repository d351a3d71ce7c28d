//! A tenth of a track's description, from which a large library picks its shortlist: the principal components of its
//! pattern, its cycles and its vectors, along axes found in the library's sample.

use multiversion::multiversion;
use serde::{Deserialize, Serialize};

use super::VECTORS;
use super::cycles::{self, CYCLES, Cycles, Kind};
use super::pattern::{self, OUTLINE_REACH};
use super::point::Point;
use super::profile::{Parts, Profile, USUAL_MEANS};
use crate::dsp::{Rows, eigen, kernels, stack_rows, stats};
use crate::methods::compact::Bytes;

const PATTERN_AXES: usize = 256;
const CYCLE_AXES: usize = 64;
const VECTOR_AXES: [usize; VECTORS.len()] = [64, 16, 128, 16, 16, 16];

#[derive(Serialize, Deserialize)]
pub struct Sketch {
    /// First, so that a model can read it alone from a stored sketch.
    profile: Profile,
    pattern: Bytes,
    vectors: Bytes,
    /// The components of one cycle after another.
    cycles: Option<(Bytes, Kind)>,
}

pub struct Axes {
    pattern: Vec<Bytes>,
    cycles: [Vec<Bytes>; CYCLES],
    vectors: [Vec<Bytes>; VECTORS.len()],
}

/// The leading `count`, by way of the small matrix of the vectors' products with each other.
fn principal_axes(vectors: &[&Bytes], count: usize) -> Vec<Bytes> {
    if vectors.is_empty() {
        return Vec::new();
    }
    let rows = stack_rows(vectors.iter().map(|vector| vector.to_vec()));
    let axis = |mix: eigen::Pair| {
        let mut axis = rows.mixed_by(&mix.vector);
        stats::scale(&mut axis, if mix.value > 1e-4 { mix.value.sqrt().recip() } else { 0.0 });
        Bytes::new(&axis)
    };
    eigen::leading(vectors.len(), count, |a, b| vectors[a].dot(vectors[b]).into()).into_iter().map(axis).collect()
}

/// In one call, since for rows this short the choice of instruction set would cost as much as the work.
#[multiversion(targets = "simd")]
fn products<const N: usize>(rows: &[Bytes; N], other: &Bytes) -> [f32; N] {
    let mut products = [0.0; N];
    for (product, row) in products.iter_mut().zip(rows) {
        *product = kernels::byte_products(&row.values, &other.values) as f32 * (row.scale * other.scale);
    }
    products
}

#[multiversion(targets = "simd")]
fn best_turn(turns: &[Vec<Bytes>; CYCLES], cycles: &Bytes) -> f32 {
    let mut best = 0.0;
    for (turns, cycle) in turns.iter().zip(cycles.values.as_chunks::<CYCLE_AXES>().0) {
        for turn in turns {
            best = kernels::greater(best, kernels::byte_products(&turn.values, cycle) as f32 * turn.scale);
        }
    }
    best * cycles.scale
}

impl Axes {
    pub fn new(sample: &[Point]) -> Self {
        let outlines: Vec<Bytes> = sample.iter().map(|point| point.pattern.outline().0).collect();
        let of = |vector: usize| sample.iter().map(|point| &point.directions[vector]).collect::<Vec<_>>();
        let with_pulse = || sample.iter().filter_map(|point| point.cycles.as_ref());
        let of_cycle = |cycle: usize| with_pulse().map(|cycles| &cycles.cycles[cycle]).collect::<Vec<_>>();
        Self {
            cycles: std::array::from_fn(|cycle| principal_axes(&of_cycle(cycle), CYCLE_AXES)),
            pattern: principal_axes(&outlines.iter().collect::<Vec<_>>(), PATTERN_AXES),
            vectors: std::array::from_fn(|vector| principal_axes(&of(vector), VECTOR_AXES[vector])),
        }
    }

    fn pattern_components(&self, point: &Point, shift: isize) -> Bytes {
        let outline = point.pattern.outline();
        Bytes::new(&self.pattern.iter().map(|axis| outline.dot(axis, shift)).collect::<Vec<f32>>())
    }

    fn vector_components(&self, point: &Point, weights: [f32; VECTORS.len()]) -> Bytes {
        let vectors = self.vectors.iter().zip(&point.directions).zip(weights);
        let components =
            vectors.flat_map(|((axes, direction), weight)| axes.iter().map(move |axis| weight * axis.dot(direction)));
        Bytes::new(&components.collect::<Vec<f32>>())
    }

    /// Along the axes of one length of cycle, and as many as there may be of those.
    fn cycle_components(&self, cycle: &Bytes, length: usize) -> [f32; CYCLE_AXES] {
        std::array::from_fn(|axis| self.cycles[length].get(axis).map_or(0.0, |axis| axis.dot(cycle)))
    }

    /// For each length of cycle, every turn of the query's that is compared with it.
    fn turns(&self, query: &Cycles) -> [Vec<Bytes>; CYCLES] {
        std::array::from_fn(|theirs| {
            let turns = (0..CYCLES).filter(|&own| cycles::are_comparable(own, theirs)).flat_map(|own| query.turns(own));
            turns.map(|turn| Bytes::new(&self.cycle_components(&turn, theirs))).collect()
        })
    }

    pub fn sketch(&self, point: &Point, profile: &Profile) -> Sketch {
        let (pattern, vectors) =
            (self.pattern_components(point, 0), self.vector_components(point, [1.0; VECTORS.len()]));
        let cycles = point.cycles.as_ref().map(|Cycles { cycles, kind }| {
            let components = (0..CYCLES).flat_map(|length| self.cycle_components(&cycles[length], length));
            (Bytes::new(&components.collect::<Vec<f32>>()), *kind)
        });
        Sketch { profile: profile.clone(), pattern, vectors, cycles }
    }

    /// The query alone is shifted and weighted, so that each sketch costs only a few short products.
    pub fn rough_distance(
        &self,
        query: &Point,
        profile: &Profile,
        weights: Parts,
    ) -> impl Fn(&Sketch) -> f32 + Sync + use<> {
        const MIDDLE: usize = OUTLINE_REACH as usize;
        let [any_tempo, same_tempo, cycles_weight, kind_weight, vector_weights @ ..] = weights;
        let shifted: [Bytes; 2 * MIDDLE + 1] =
            std::array::from_fn(|shift| self.pattern_components(query, shift as isize - OUTLINE_REACH));
        let (vectors, own_scale) = (self.vector_components(query, vector_weights), profile.scale(&weights));
        let turns = query.cycles.as_ref().map(|cycles| (self.turns(cycles), cycles.kind));
        let penalties: [f32; 2 * MIDDLE + 1] =
            std::array::from_fn(|shift| pattern::penalty(2 * shift.abs_diff(MIDDLE)));
        move |other| {
            let mut cosines = products(&shifted, &other.pattern);
            cosines.iter_mut().zip(penalties).for_each(|(cosine, penalty)| *cosine -= penalty);
            let [cycles, kind] = match turns.as_ref().zip(other.cycles.as_ref()) {
                Some(((turns, own), (cycles, theirs))) => [best_turn(turns, cycles), own.likeness(*theirs)],
                None => [USUAL_MEANS[2], USUAL_MEANS[3]],
            };
            let best = |cosines: &[f32]| cosines.iter().copied().fold(f32::MIN, f32::max);
            let similarity = any_tempo * best(&cosines)
                + same_tempo * best(&cosines[MIDDLE - 1..=MIDDLE + 1])
                + cycles_weight * cycles
                + kind_weight * kind
                + vectors.dot(&other.vectors);
            -own_scale.standard_score(similarity) - other.profile.scale(&weights).standard_score(similarity)
        }
    }
}
