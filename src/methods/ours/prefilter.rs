//! A first look at a whole library, by the leading fifth of each sketch, with the parts taken to be unrelated.
//!
//! The same component of many tracks lies in one vector, so all of the work is done for them at once.

use std::num::NonZero;

use multiversion::multiversion;
use rayon::prelude::*;

use super::cycles::{CYCLES, Gist};
use super::point::Point;
use super::probe::{self, Cosines, VERSION_LENGTH};
use super::profile::{PARTS, Parts, Profile};
use super::sketch::{self, ALL_VECTOR_AXES, Axes, Sketch, restoring_gain};
use crate::dsp::kernels::{self, accumulate, greater};

const PATTERN_AXES: usize = 32;
const CYCLE_AXES: usize = 16;
const VECTOR_AXES: usize = ALL_VECTOR_AXES / 4;
/// In a block.
const TRACKS: usize = 64;
/// Of a track's components in one part. With what rounding adds, a product of the two lengths fits in 16 bits.
const TRACK_LENGTH: f32 = 30_000.0 / VERSION_LENGTH;

type Probe = probe::Probe<PATTERN_AXES, CYCLE_AXES, VECTOR_AXES>;

/// One part of the sketches of a block.
#[repr(align(64))]
struct Part<const AXES: usize> {
    components: [[i8; TRACKS]; AXES],
    scales: [f32; TRACKS],
}

impl<const AXES: usize> Part<AXES> {
    /// `leading` gives a track's components, and what to multiply them by.
    fn new(leading: impl Fn(usize) -> ([i8; AXES], f32)) -> Self {
        let mut part = Self { components: [[0; TRACKS]; AXES], scales: [0.0; TRACKS] };
        for track in 0..TRACKS {
            let (bytes, scale) = leading(track);
            let gain = TRACK_LENGTH / (kernels::dot_bytes(&bytes, &bytes).max(1) as f32).sqrt();
            let rounded = bytes.map(|byte| kernels::rounded_byte(f32::from(byte) * gain));
            part.components.iter_mut().zip(rounded).for_each(|(axis, component)| axis[track] = component);
            part.scales[track] = scale / gain;
        }
        part
    }

    #[inline(always)]
    fn widened(&self) -> [[i16; TRACKS]; AXES] {
        let mut wide = [[0; TRACKS]; AXES];
        kernels::widen(wide.as_flattened_mut(), self.components.as_flattened());
        wide
    }
}

#[inline(always)]
fn products<const AXES: usize>(version: &[i16; AXES], components: &[[i16; TRACKS]; AXES]) -> [i16; TRACKS] {
    let mut sums = [0i16; TRACKS];
    for (own, theirs) in version.iter().zip(components) {
        for track in 0..TRACKS {
            sums[track] = sums[track].wrapping_add(own.wrapping_mul(theirs[track]));
        }
    }
    std::hint::black_box(sums)
}

/// The leading components of one of some rows that share a scale, with the scale for so few.
fn shortened<const AXES: usize>(rows: &[&[i8]], row: usize, scale: f32) -> ([i8; AXES], f32) {
    let squares: i32 = rows.iter().map(|row| kernels::dot_bytes(&row[..AXES], &row[..AXES])).sum();
    let gain = restoring_gain(squares as f32 * scale * scale / rows.len() as f32);
    (std::array::from_fn(|axis| rows[row][axis]), scale * gain)
}

struct Block {
    pattern: Part<PATTERN_AXES>,
    cycles: [Part<CYCLE_AXES>; CYCLES],
    vectors: Part<VECTOR_AXES>,
    means: [[f32; TRACKS]; PARTS],
    variances: [[f32; TRACKS]; PARTS],
    has_pulse: [bool; TRACKS],
    bar: [Option<NonZero<u8>>; TRACKS],
    lilt: [f32; TRACKS],
}

impl Block {
    /// The last is repeated to fill it.
    fn new(sketches: &[Sketch]) -> Self {
        let sketches: [&Sketch; TRACKS] = std::array::from_fn(|track| &sketches[track.min(sketches.len() - 1)]);
        let (all, gists) = (sketches.map(|sketch| &sketch.components), sketches.map(|sketch| Gist::of(sketch.kind)));
        let variances = sketches.map(|sketch| sketch.profile.variances());
        let cycle = |track: usize, length: usize| {
            shortened(&all[track].cycles.each_ref().map(|cycle| &cycle[..]), length, sketches[track].scales.cycles)
        };
        Self {
            pattern: Part::new(|track| shortened(&[&all[track].pattern], 0, sketches[track].scales.pattern)),
            cycles: std::array::from_fn(|length| Part::new(|track| cycle(track, length))),
            vectors: Part::new(|track| (sketch::leading_of_each(&all[track].vectors), sketches[track].scales.vectors)),
            means: std::array::from_fn(|part| sketches.map(|sketch| sketch.profile.means()[part])),
            variances: std::array::from_fn(|part| variances.each_ref().map(|variances| variances[part])),
            has_pulse: gists.map(|gist| gist.has_pulse),
            bar: gists.map(|gist| gist.bar),
            lilt: gists.map(|gist| gist.lilt),
        }
    }
}

struct Query {
    probe: Probe,
    weights: Parts,
    mean: f32,
    deviation: f32,
}

#[derive(Default)]
pub struct LeadingComponents {
    /// One list for each that was added, so that none is ever moved.
    lists: Vec<List>,
}

struct List {
    blocks: Vec<Block>,
    count: usize,
}

impl LeadingComponents {
    pub fn extend(&mut self, sketches: &[Sketch]) {
        self.lists.push(List { blocks: sketches.par_chunks(TRACKS).map(Block::new).collect(), count: sketches.len() });
    }

    pub fn distances_from(&self, axes: &Axes, point: &Point, profile: &Profile, weights: Parts) -> Vec<f32> {
        const BATCH: usize = 32;
        let query = Query {
            probe: Probe::new(axes, point, weights),
            weights,
            mean: kernels::dot(profile.means(), &weights),
            deviation: kernels::dot(&profile.variances(), &weights.map(|weight| weight * weight)).sqrt(),
        };
        let of_list = |List { blocks, count }: &List| {
            let mut distances = vec![[0.0; TRACKS]; blocks.len()];
            let batches = distances.par_chunks_mut(BATCH).zip(blocks.par_chunks(BATCH));
            batches.for_each(|(distances, blocks)| sweep(&query, blocks, distances));
            let mut distances = distances.into_flattened();
            distances.truncate(*count);
            distances
        };
        self.lists.par_iter().map(of_list).collect::<Vec<_>>().concat()
    }
}

#[multiversion(targets = "simd")]
fn sweep(query: &Query, blocks: &[Block], distances: &mut [[f32; TRACKS]]) {
    let probe = &query.probe;
    for (place, (block, distances)) in blocks.iter().zip(distances).enumerate() {
        let ([mut any_tempo, mut same_tempo], pattern) = ([[f32::MIN; TRACKS]; 2], block.pattern.widened());
        for (shift, version) in probe.shifts.all.iter().enumerate() {
            // A little of the next block at each step, so that fetching it never holds up the work.
            kernels::prefetch_share(blocks.get(place + 1), shift, probe.shifts.all.len());
            let (products, penalty) = (products(version, &pattern), probe::penalty(shift));
            let best = if probe::is_same_tempo(shift) { &mut same_tempo } else { &mut any_tempo };
            for track in 0..TRACKS {
                let cosine = f32::from(products[track]) * probe.shifts.scale * block.pattern.scales[track];
                best[track] = greater(best[track], cosine - penalty);
            }
        }

        let mut cycles = [0.0; TRACKS];
        for (turns, part) in probe.turns.iter().zip(&block.cycles) {
            let (mut best, cycle) = ([0; TRACKS], part.widened());
            for turn in &turns.all {
                let products = products(turn, &cycle);
                for track in 0..TRACKS {
                    best[track] = products[track].max(best[track]);
                }
            }
            for track in 0..TRACKS {
                cycles[track] = greater(cycles[track], f32::from(best[track]) * turns.scale * part.scales[track]);
            }
        }

        let vectors = products(&probe.vectors.all[0], &block.vectors.widened());
        let [mut means, mut variances] = [[0.0; TRACKS]; 2];
        for (part, &weight) in query.weights.iter().enumerate() {
            accumulate(&mut means, &block.means[part], weight);
            accumulate(&mut variances, &block.variances[part], weight * weight);
        }

        for track in 0..TRACKS {
            let cosines = Cosines {
                any_tempo: greater(any_tempo[track], same_tempo[track]),
                same_tempo: same_tempo[track],
                cycles: cycles[track],
                vectors: f32::from(vectors[track]) * probe.vectors.scale * block.vectors.scales[track],
            };
            let gist = Gist { has_pulse: block.has_pulse[track], bar: block.bar[track], lilt: block.lilt[track] };
            let similarity = probe.similarity(cosines, gist);
            distances[track] = (query.mean - similarity) / query.deviation
                + (means[track] - similarity) / greater(variances[track], 1e-8).sqrt();
        }
    }
}
