//! The rough distances from one track to a library's sketches.
//!
//! The query alone is shifted, turned and weighted. Its versions lie side by side in the lanes of a vector, so one
//! sweep through a sketch's components compares it with all of them.

use multiversion::multiversion;
use rayon::prelude::*;

use super::cycles::{self, CYCLES, Cycles, Kind};
use super::pattern::{self, OUTLINE_REACH};
use super::point::Point;
use super::profile::{Parts, Profile, Scale, USUAL_MEANS, Weights};
use super::sketch::{Axes, Components, Sketch, Whole, leading_of_each};
use crate::dsp::kernels::{self, LANES, greater};

const UNSHIFTED: usize = OUTLINE_REACH as usize;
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

struct Turns<const AXES: usize> {
    /// For each length of cycle, every turn of the query's that is compared with it.
    cycles: [Versions<AXES, LANES>; CYCLES],
    kind: Kind,
}

impl<const AXES: usize> Turns<AXES> {
    fn new(axes: &Axes, query: &Cycles) -> Self {
        let cycles = std::array::from_fn(|theirs| {
            let turns = (0..CYCLES).filter(|&own| cycles::are_comparable(own, theirs)).flat_map(|own| query.turns(own));
            Versions::new(&turns.map(|turn| axes.cycle_components(&turn, theirs)).collect::<Vec<_>>())
        });
        Self { cycles, kind: query.kind }
    }
}

struct Sieve<const PATTERN: usize, const CYCLE: usize, const VECTOR: usize> {
    shifts: Versions<PATTERN, SHIFTS>,
    penalties: [f32; SHIFTS],
    turns: Option<Turns<CYCLE>>,
    vectors: [f32; VECTOR],
    weights: Parts,
    own_scale: Scale,
}

impl<const PATTERN: usize, const CYCLE: usize, const VECTOR: usize> Sieve<PATTERN, CYCLE, VECTOR> {
    fn new(axes: &Axes, query: &Point, own_scale: Scale, weights: Parts) -> Self {
        let [_, _, _, _, vector_weights @ ..] = weights;
        let shifted: Vec<_> = (-OUTLINE_REACH..=OUTLINE_REACH).map(axes.pattern_components(query)).collect();
        Self {
            shifts: Versions::new(&shifted),
            penalties: std::array::from_fn(|shift| pattern::penalty(2 * shift.abs_diff(UNSHIFTED))),
            turns: query.cycles.as_ref().map(|cycles| Turns::new(axes, cycles)),
            vectors: leading_of_each(&axes.vector_components(query, vector_weights)),
            weights,
            own_scale,
        }
    }

    #[inline(always)]
    fn distances(&self, group: [(&Components<PATTERN, CYCLE, VECTOR>, Scale); GROUP]) -> [f32; GROUP] {
        let [any_tempo, same_tempo, cycles_weight, kind_weight, ..] = self.weights;
        let [(a, _), (b, _), (c, _), (d, _)] = group;
        let mut patterns = self.shifts.products([&a.pattern, &b.pattern, &c.pattern, &d.pattern]);
        let mut turned = [[0.0; LANES]; GROUP];
        if let Some(turns) = &self.turns {
            for (length, turns) in turns.cycles.iter().enumerate() {
                let products =
                    turns.products([&a.cycles[length], &b.cycles[length], &c.cycles[length], &d.cycles[length]]);
                for (best, &product) in turned.as_flattened_mut().iter_mut().zip(products.as_flattened()) {
                    *best = greater(*best, product);
                }
            }
        }
        let mut distances = [0.0; GROUP];
        for (place, (theirs, their_scale)) in group.into_iter().enumerate() {
            let ([pattern_scale, cycles_scale, vectors_scale], cosines) = (theirs.scales, &mut patterns[place]);
            for (cosine, penalty) in cosines.iter_mut().zip(self.penalties) {
                *cosine = *cosine * pattern_scale - penalty;
            }
            let [cycles, kind] = match self.turns.as_ref().zip(theirs.kind) {
                Some((own, kind)) => {
                    [kernels::fold_lanes(turned[place], greater) * cycles_scale, own.kind.likeness(kind)]
                }
                None => [USUAL_MEANS[2], USUAL_MEANS[3]],
            };
            let vectors = kernels::sum_pairs(&self.vectors, &theirs.vectors, |own, theirs| own * f32::from(theirs));
            let similarity = any_tempo * greatest(&kernels::greatest_of::<4>(cosines.as_chunks().0))
                + same_tempo * greatest(&cosines[UNSHIFTED - 1..=UNSHIFTED + 1])
                + cycles_weight * cycles
                + kind_weight * kind
                + vectors * vectors_scale;
            distances[place] = -self.own_scale.standard_score(similarity) - their_scale.standard_score(similarity);
        }
        distances
    }
}

#[inline(always)]
fn greatest(values: &[f32]) -> f32 {
    values.iter().fold(f32::MIN, |a, &b| greater(a, b))
}

#[multiversion(targets = "simd")]
fn sift<'a, Item, const PATTERN: usize, const CYCLE: usize, const VECTOR: usize>(
    sieve: &Sieve<PATTERN, CYCLE, VECTOR>,
    items: &'a [Item],
    read: &dyn Fn(&'a Item) -> (&'a Components<PATTERN, CYCLE, VECTOR>, Scale),
    distances: &mut [f32],
) {
    for (items, distances) in items.chunks(GROUP).zip(distances.chunks_mut(GROUP)) {
        let group = std::array::from_fn(|place| read(&items[place.min(items.len() - 1)]));
        distances.iter_mut().zip(sieve.distances(group)).for_each(|(slot, distance)| *slot = distance);
    }
}

fn sift_all<'a, Item: Sync, const PATTERN: usize, const CYCLE: usize, const VECTOR: usize>(
    sieve: &Sieve<PATTERN, CYCLE, VECTOR>,
    items: &'a [Item],
    read: impl Fn(&'a Item) -> (&'a Components<PATTERN, CYCLE, VECTOR>, Scale) + Sync,
) -> Vec<f32> {
    const BATCH: usize = 128 * GROUP;
    let mut distances = vec![0.0; items.len()];
    let batches = distances.par_chunks_mut(BATCH).zip(items.par_chunks(BATCH));
    batches.for_each(|(distances, items)| sift(sieve, items, &read, distances));
    distances
}

/// By the leading components alone.
pub fn glance(axes: &Axes, query: &Point, profile: &Profile, weights: &Weights, sketches: &[Sketch]) -> Vec<f32> {
    let sieve = Sieve::new(axes, query, profile.spread().scale(weights), weights.parts);
    sift_all(&sieve, sketches, |sketch| (&sketch.leading, sketch.spread.scale(weights)))
}

pub fn distances(axes: &Axes, query: &Point, profile: &Profile, weights: &Weights, sketches: &[&Whole]) -> Vec<f32> {
    let sieve = Sieve::new(axes, query, profile.scale(weights), weights.parts);
    sift_all(&sieve, sketches, |whole| (&whole.components, whole.profile.scale(weights)))
}
