//! The rough distances from one track to a library's sketches.
//!
//! The query alone is shifted, turned and weighted. Its versions lie side by side in the lanes of a vector, so one
//! sweep through a sketch's components compares it with all of them.

use multiversion::multiversion;
use rayon::prelude::*;

use super::cycles::{CYCLES, Kind};
use super::pattern::{self, OUTLINE_REACH};
use super::point::Point;
use super::profile::{Profile, Scale, USUAL_MEANS, Weights};
use super::sketch::{ALL_VECTOR_AXES, Axes, CYCLE_AXES, PATTERN_AXES, Sketch};
use crate::dsp::kernels::{self, LANES, greater};

pub const UNSHIFTED: usize = OUTLINE_REACH as usize;
/// With the last repeated to fill a vector.
const SHIFTS: usize = (2 * UNSHIFTED + 1).next_multiple_of(LANES / 2);
/// Sketches that are compared at once, so that each of the query's vectors is fetched once for all of them.
const GROUP: usize = 4;

/// `(axes, versions)`.
#[repr(align(64))]
struct Versions<const AXES: usize, const COUNT: usize>([[f32; COUNT]; AXES]);

impl<const AXES: usize, const COUNT: usize> Versions<AXES, COUNT> {
    fn new(versions: &[[f32; AXES]]) -> Self {
        Self(std::array::from_fn(|axis| std::array::from_fn(|version| versions[version.min(versions.len() - 1)][axis])))
    }

    #[inline(always)]
    fn products(&self, group: [&[i8; AXES]; GROUP]) -> [[f32; COUNT]; GROUP] {
        let mut components = [[0.0; AXES]; GROUP];
        for (components, bytes) in components.iter_mut().zip(group) {
            components.iter_mut().zip(bytes).for_each(|(component, &byte)| *component = f32::from(byte));
        }
        let [mut a, mut b, mut c, mut d] = [[0.0; COUNT]; GROUP];
        for (axis, versions) in self.0.iter().enumerate() {
            kernels::accumulate(&mut a, versions, components[0][axis]);
            kernels::accumulate(&mut b, versions, components[1][axis]);
            kernels::accumulate(&mut c, versions, components[2][axis]);
            kernels::accumulate(&mut d, versions, components[3][axis]);
        }
        std::hint::black_box([a, b, c, d])
    }
}

struct Turns {
    /// For each length of cycle, every turn of the query's that is compared with it.
    cycles: [Versions<CYCLE_AXES, LANES>; CYCLES],
    kind: Kind,
}

pub struct Sieve {
    shifts: Versions<PATTERN_AXES, SHIFTS>,
    penalties: [f32; SHIFTS],
    turns: Option<Turns>,
    vectors: [f32; ALL_VECTOR_AXES],
    weights: Weights,
    own_scale: Scale,
}

impl Sieve {
    pub fn new(axes: &Axes, query: &Point, profile: &Profile, weights: Weights) -> Self {
        let [_, _, _, _, vector_weights @ ..] = weights.parts;
        let shifted: Vec<_> = (-OUTLINE_REACH..=OUTLINE_REACH).map(axes.pattern_components(query)).collect();
        Self {
            shifts: Versions::new(&shifted),
            penalties: std::array::from_fn(|shift| pattern::penalty(2 * shift.abs_diff(UNSHIFTED))),
            turns: query.cycles.as_ref().map(|cycles| Turns {
                cycles: axes.turn_components(cycles).map(|turns| Versions::new(&turns)),
                kind: cycles.kind,
            }),
            vectors: axes.vector_components(query, vector_weights),
            own_scale: profile.scale(&weights),
            weights,
        }
    }

    pub fn distances(&self, sketches: &[&Sketch]) -> Vec<f32> {
        const BATCH: usize = 64 * GROUP;
        let mut distances = vec![0.0; sketches.len()];
        distances.par_chunks_mut(BATCH).zip(sketches.par_chunks(BATCH)).for_each(|(out, batch)| sift(self, batch, out));
        distances
    }
}

#[inline(always)]
fn greatest(values: &[f32]) -> f32 {
    values.iter().fold(f32::MIN, |a, &b| greater(a, b))
}

#[multiversion(targets = "simd")]
fn sift(sieve: &Sieve, sketches: &[&Sketch], distances: &mut [f32]) {
    let [any_tempo, same_tempo, cycles_weight, kind_weight, ..] = sieve.weights.parts;
    let mut coming = sketches.iter().skip(GROUP);
    for (sketches, distances) in sketches.chunks(GROUP).zip(distances.chunks_mut(GROUP)) {
        coming.by_ref().take(GROUP).for_each(|sketch| kernels::prefetch(std::slice::from_ref(*sketch)));
        let group: [_; GROUP] = std::array::from_fn(|place| &sketches[place.min(sketches.len() - 1)].numbers);
        let mut patterns = sieve.shifts.products(group.map(|numbers| &numbers.pattern));
        let mut turned = [[0.0; LANES]; GROUP];
        for (length, turns) in sieve.turns.iter().flat_map(|turns| &turns.cycles).enumerate() {
            let products = turns.products(group.map(|numbers| &numbers.cycles[length]));
            for (best, &product) in turned.as_flattened_mut().iter_mut().zip(products.as_flattened()) {
                *best = greater(*best, product);
            }
        }
        for (place, (Sketch { numbers, kind }, distance)) in sketches.iter().zip(distances).enumerate() {
            let cosines = &mut patterns[place];
            for (cosine, penalty) in cosines.iter_mut().zip(sieve.penalties) {
                *cosine = *cosine * numbers.pattern_scale - penalty;
            }
            let [cycles, kind] = match sieve.turns.as_ref().zip(*kind) {
                Some((own, theirs)) => {
                    [kernels::fold_lanes(turned[place], greater) * numbers.cycles_scale, own.kind.likeness(theirs)]
                }
                None => [USUAL_MEANS[2], USUAL_MEANS[3]],
            };
            let vectors = kernels::sum_pairs(&sieve.vectors, &numbers.vectors, |own, theirs| own * f32::from(theirs));
            let similarity = any_tempo * greatest(cosines)
                + same_tempo * greatest(&cosines[UNSHIFTED - 1..=UNSHIFTED + 1])
                + cycles_weight * cycles
                + kind_weight * kind
                + vectors * numbers.vectors_scale;
            let their_scale = numbers.profile.scale(&sieve.weights);
            *distance = -sieve.own_scale.standard_score(similarity) - their_scale.standard_score(similarity);
        }
    }
}
