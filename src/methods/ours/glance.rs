//! A first look at a whole library, by the leading fifth of each sketch.
//!
//! It is the [sieve](super::sieve)'s measure with the parts taken to be unrelated. The same component of sixteen tracks
//! lies in one vector, so all of the work is done for sixteen at once.

use std::num::NonZero;

use multiversion::multiversion;
use rayon::prelude::*;

use super::cycles::{CYCLES, Kind};
use super::pattern::{self, OUTLINE_REACH};
use super::point::Point;
use super::profile::{PARTS, Parts, Profile, USUAL_MEANS};
use super::sieve::UNSHIFTED;
use super::sketch::{ALL_VECTOR_AXES, Axes, Sketch, VECTOR_AXES, restoring_gain};
use crate::dsp::kernels::{self, LANES, Lanes, accumulate, greater};

const PATTERN_AXES: usize = 32;
const CYCLE_AXES: usize = 16;
/// One in so many of each vector's.
const VECTOR_THINNING: usize = 4;
const LEADING_VECTOR_AXES: usize = ALL_VECTOR_AXES / VECTOR_THINNING;

/// The leading ones of each vector's components.
fn leading<T: Copy>(mut all: &[T]) -> impl Iterator<Item = T> {
    VECTOR_AXES.into_iter().flat_map(move |axes| {
        let (own, rest) = all.split_at(axes);
        all = rest;
        own[..axes / VECTOR_THINNING].iter().copied()
    })
}

fn restored_scale(rows: &[&[i8]], scale: f32) -> f32 {
    let squares: i32 = rows.iter().map(|row| kernels::dot_bytes(row, row)).sum();
    scale * restoring_gain(squares as f32 * scale * scale / rows.len() as f32)
}

#[repr(align(64))]
struct Block {
    pattern: [[i8; LANES]; PATTERN_AXES],
    cycles: [[[i8; LANES]; CYCLE_AXES]; CYCLES],
    vectors: [[i8; LANES]; LEADING_VECTOR_AXES],
    pattern_scale: Lanes,
    cycles_scale: Lanes,
    vectors_scale: Lanes,
    means: [Lanes; PARTS],
    variances: [Lanes; PARTS],
    lilt: Lanes,
    bar: [Option<NonZero<u8>>; LANES],
    has_pulse: [bool; LANES],
}

impl Block {
    /// The last is repeated to fill it.
    fn new(sketches: &[Sketch]) -> Self {
        let sketches: [&Sketch; LANES] = std::array::from_fn(|lane| &sketches[lane.min(sketches.len() - 1)]);
        let (numbers, mut vectors) = (sketches.map(|sketch| &sketch.numbers), [[0; LANES]; LEADING_VECTOR_AXES]);
        for (lane, numbers) in numbers.iter().enumerate() {
            vectors.iter_mut().zip(leading(&numbers.vectors)).for_each(|(axis, component)| axis[lane] = component);
        }
        let variances = numbers.map(|numbers| numbers.profile.variances());
        Self {
            pattern: std::array::from_fn(|axis| numbers.map(|numbers| numbers.pattern[axis])),
            cycles: std::array::from_fn(|cycle| std::array::from_fn(|axis| numbers.map(|own| own.cycles[cycle][axis]))),
            vectors,
            pattern_scale: numbers.map(|own| restored_scale(&[&own.pattern[..PATTERN_AXES]], own.pattern_scale)),
            cycles_scale: numbers
                .map(|own| restored_scale(&own.cycles.each_ref().map(|cycle| &cycle[..CYCLE_AXES]), own.cycles_scale)),
            vectors_scale: numbers.map(|numbers| numbers.vectors_scale),
            means: std::array::from_fn(|part| numbers.map(|numbers| numbers.profile.means()[part])),
            variances: std::array::from_fn(|part| variances.each_ref().map(|variances| variances[part])),
            lilt: sketches.map(|sketch| sketch.kind.map_or(0.0, Kind::lilt)),
            bar: sketches.map(|sketch| sketch.kind?.bar()),
            has_pulse: sketches.map(|sketch| sketch.kind.is_some()),
        }
    }
}

struct Query {
    shifts: Vec<[f32; PATTERN_AXES]>,
    penalties: Vec<f32>,
    turns: [Vec<[f32; CYCLE_AXES]>; CYCLES],
    kind: Option<Kind>,
    vectors: Vec<f32>,
    weights: Parts,
    mean: f32,
    deviation: f32,
}

pub struct Glance {
    blocks: Vec<Block>,
    count: usize,
}

impl Glance {
    pub fn new(sketches: &[Sketch]) -> Self {
        Self { blocks: sketches.par_chunks(LANES).map(Block::new).collect(), count: sketches.len() }
    }

    pub fn distances(&self, axes: &Axes, point: &Point, profile: &Profile, weights: Parts) -> Vec<f32> {
        const BATCH: usize = 64;
        let ([_, _, _, _, vector_weights @ ..], shifts) = (weights, -OUTLINE_REACH..=OUTLINE_REACH);
        let query = Query {
            shifts: shifts.clone().map(axes.pattern_components(point)).collect(),
            penalties: shifts.map(|shift| pattern::penalty(2 * shift.unsigned_abs())).collect(),
            turns: point.cycles.as_ref().map(|cycles| axes.turn_components(cycles)).unwrap_or_default(),
            kind: point.cycles.as_ref().map(|cycles| cycles.kind),
            vectors: leading(&axes.vector_components(point, vector_weights)).collect(),
            weights,
            mean: kernels::dot(profile.means(), &weights),
            deviation: kernels::dot(&profile.variances(), &weights.map(|weight| weight * weight)).sqrt(),
        };
        let mut distances = vec![[0.0; LANES]; self.blocks.len()];
        let batches = distances.par_chunks_mut(BATCH).zip(self.blocks.par_chunks(BATCH));
        batches.for_each(|(distances, blocks)| sweep(&query, blocks, distances));
        let mut distances = distances.into_flattened();
        distances.truncate(self.count);
        distances
    }
}

/// Appends the product of each version of the query with the components.
#[inline(always)]
fn multiply<const AXES: usize>(versions: &[[f32; AXES]], bytes: &[[i8; LANES]; AXES], products: &mut Vec<Lanes>) {
    let mut components = [[0.0; LANES]; AXES];
    for (component, &byte) in components.as_flattened_mut().iter_mut().zip(bytes.as_flattened()) {
        *component = f32::from(byte);
    }
    // Four sums at once keep the adders busy.
    for group in versions.chunks(4) {
        let ([mut a, mut b, mut c, mut d], last) = ([[0.0; LANES]; 4], group.len() - 1);
        for (axis, components) in components.iter().enumerate() {
            accumulate(&mut a, components, group[0][axis]);
            accumulate(&mut b, components, group[last.min(1)][axis]);
            accumulate(&mut c, components, group[last.min(2)][axis]);
            accumulate(&mut d, components, group[last][axis]);
        }
        products.extend(std::hint::black_box([a, b, c, d]));
        products.truncate(products.len() + group.len() - 4);
    }
}

#[multiversion(targets = "simd")]
fn sweep(query: &Query, blocks: &[Block], distances: &mut [Lanes]) {
    let [any_tempo, same_tempo, cycles_weight, kind_weight, ..] = query.weights;
    let (own_bar, own_lilt) = (query.kind.and_then(Kind::bar), query.kind.map_or(0.0, Kind::lilt));
    let mut products = Vec::with_capacity(64);
    for (place, (block, distances)) in blocks.iter().zip(distances).enumerate() {
        kernels::prefetch_from(blocks, place + 1, 1);
        products.clear();
        multiply(&query.shifts, &block.pattern, &mut products);
        let scale = block.pattern_scale;
        for (cosines, penalty) in products.iter_mut().zip(&query.penalties) {
            let mut scaled = [-penalty; LANES];
            for lane in 0..LANES {
                scaled[lane] += cosines[lane] * scale[lane];
            }
            *cosines = scaled;
        }
        let mut similarity = [0.0; LANES];
        accumulate(&mut similarity, &kernels::greatest_of(&products), any_tempo);
        accumulate(&mut similarity, &kernels::greatest_of(&products[UNSHIFTED - 1..=UNSHIFTED + 1]), same_tempo);

        products.clear();
        products.push([0.0; LANES]);
        for (turns, cycle) in query.turns.iter().zip(&block.cycles) {
            multiply(turns, cycle, &mut products);
        }
        let (turned, mut vectors) = (kernels::greatest_of(&products), [0.0; LANES]);
        for (bytes, own) in block.vectors.iter().zip(&query.vectors).filter(|(_, own)| **own != 0.0) {
            for lane in 0..LANES {
                vectors[lane] += own * f32::from(bytes[lane]);
            }
        }
        let [mut means, mut variances] = [[0.0; LANES]; 2];
        for (part, &weight) in query.weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            accumulate(&mut means, &block.means[part], weight);
            accumulate(&mut variances, &block.variances[part], weight * weight);
        }

        let [similarity, turned, vectors, means, variances] =
            std::hint::black_box([similarity, turned, vectors, means, variances]);
        let mut scores = [0.0; LANES];
        for lane in 0..LANES {
            let have_pulse = query.kind.is_some() & block.has_pulse[lane];
            let cycles = if have_pulse { turned[lane] * block.cycles_scale[lane] } else { USUAL_MEANS[2] };
            let likeness = if block.bar[lane] == own_bar { 1.0 - (block.lilt[lane] - own_lilt).abs() } else { 0.0 };
            let kind = if own_bar.is_some() & block.bar[lane].is_some() { likeness } else { USUAL_MEANS[3] };
            let mix = similarity[lane]
                + cycles_weight * cycles
                + kind_weight * kind
                + vectors[lane] * block.vectors_scale[lane];
            scores[lane] =
                (query.mean - mix) / query.deviation + (means[lane] - mix) / greater(variances[lane], 1e-8).sqrt();
        }
        *distances = scores;
    }
}
