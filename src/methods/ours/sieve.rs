//! The rough distances from one track to some of a library's sketches, by all of each.

use multiversion::multiversion;
use rayon::prelude::*;

use super::cycles::Gist;
use super::point::Point;
use super::probe::{self, Cosines, Probe};
use super::profile::{Profile, Scale, Weights};
use super::sketch::{ALL_VECTOR_AXES, Axes, CYCLE_AXES, PATTERN_AXES, Sketch};
use crate::dsp::kernels::{self, greater};

/// How many sketches ahead of the one in hand to fetch.
const FORESIGHT: usize = 2;

pub struct Sieve {
    probe: Probe<PATTERN_AXES, CYCLE_AXES, ALL_VECTOR_AXES>,
    weights: Weights,
    own_scale: Scale,
}

impl Sieve {
    pub fn new(axes: &Axes, query: &Point, profile: &Profile, weights: Weights) -> Self {
        Self { probe: Probe::new(axes, query, weights.parts), own_scale: profile.scale(&weights), weights }
    }

    pub fn distances(&self, sketches: &[&Sketch]) -> Vec<f32> {
        const BATCH: usize = 256;
        let mut distances = vec![0.0; sketches.len()];
        distances.par_chunks_mut(BATCH).zip(sketches.par_chunks(BATCH)).for_each(|(out, batch)| sift(self, batch, out));
        distances
    }
}

#[inline(always)]
fn widened<const AXES: usize>(bytes: &[i8; AXES]) -> [i16; AXES] {
    let mut wide = [0; AXES];
    kernels::widen(&mut wide, bytes);
    wide
}

#[inline(always)]
fn product<const AXES: usize>(own: &[i16; AXES], theirs: &[i16; AXES]) -> i32 {
    let mut sum = 0i32;
    for axis in 0..AXES {
        sum = sum.wrapping_add(i32::from(own[axis]).wrapping_mul(theirs[axis].into()));
    }
    sum
}

#[multiversion(targets = "simd")]
fn sift(sieve: &Sieve, sketches: &[&Sketch], distances: &mut [f32]) {
    let Sieve { probe, weights, own_scale } = sieve;
    for (place, (Sketch { profile, scales, components, kind }, distance)) in sketches.iter().zip(distances).enumerate()
    {
        kernels::prefetch_share(sketches.get(place + FORESIGHT).copied(), 0, 1);
        let vectors = product(&probe.vectors.all[0], &widened(&components.vectors)) as f32;
        let vectors = vectors * probe.vectors.scale * scales.vectors;
        let mut cosines = Cosines { any_tempo: f32::MIN, same_tempo: f32::MIN, cycles: 0.0, vectors };

        let (pattern, scale) = (widened(&components.pattern), probe.shifts.scale * scales.pattern);
        for (shift, version) in probe.shifts.all.iter().enumerate() {
            let cosine = product(version, &pattern) as f32 * scale - probe::penalty(shift);
            cosines.any_tempo = greater(cosines.any_tempo, cosine);
            if probe::is_same_tempo(shift) {
                cosines.same_tempo = greater(cosines.same_tempo, cosine);
            }
        }
        for (turns, cycle) in probe.turns.iter().zip(&components.cycles) {
            let (cycle, scale) = (widened(cycle), turns.scale * scales.cycles);
            for turn in &turns.all {
                cosines.cycles = greater(cosines.cycles, product(turn, &cycle) as f32 * scale);
            }
        }

        let similarity = probe.similarity(cosines, Gist::of(*kind));
        *distance = -own_scale.standard_score(similarity) - profile.scale(weights).standard_score(similarity);
    }
}
