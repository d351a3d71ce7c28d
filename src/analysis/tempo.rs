//! Tempo: the beat whose first four multiples all recur, leaning towards the rates at which people tap.

use std::f32::consts::{FRAC_PI_2, TAU};

use super::Correlations;
use super::Signal;
use super::spectra::{FRAME_RATE_HZ, ShortSpectra};
use crate::dsp::{Rows, kernels, stats};

const SLOWEST_BPM: f32 = 40.0;
const STEPS_PER_OCTAVE: f32 = 240.0;
/// Up to 260 BPM.
const STEPS: usize = 648;
const PREFERRED_BPM: f32 = 115.0;
const PREFERENCE_OCTAVES: f32 = 0.9;
/// The spectrum peaks at multiples of the beat's rate and the correlation at its fractions; a little of the first
/// keeps the second from choosing too slow a level.
const SPECTRUM_EXPONENT: f32 = 0.15;
const MOST_CANDIDATES: usize = 4;
const LEAST_CANDIDATE_SHARE: f32 = 0.3;
/// A pulse must recur this strongly, plus what chance alone gives over the square root of the seconds heard.
const LEAST_PULSE: f32 = 0.02;
const CHANCE_PULSE: f32 = 0.2;
/// A drone's flicker is perfectly regular, but far too faint against its level to be a beat.
const LEAST_FLICKER: f32 = 0.02;

/// How onsets of every kind recur, one at no delay.
pub fn recurrence(correlations: &Correlations) -> Vec<f32> {
    let mut total = correlations.flux.row_slice(0)[..correlations.onsets.ncols()].to_vec();
    for pairs in [&correlations.onsets, &correlations.notes] {
        let own_pairs = [0, 4, 8].map(|pair| pairs.row_slice(pair));
        let at_zero: f32 = own_pairs.iter().map(|row| row[0]).sum();
        own_pairs.iter().for_each(|row| kernels::add_scaled(&mut total, row, at_zero.max(1e-6).recip()));
    }
    stats::scale(&mut total, 1.0 / 3.0);
    total
}

fn bpm_at(step: f32) -> f32 {
    SLOWEST_BPM * (step / STEPS_PER_OCTAVE).exp2()
}

fn period_frames(bpm: f32) -> f32 {
    60.0 * FRAME_RATE_HZ / bpm
}

fn comb(recurrence: &[f32], period: f32) -> f32 {
    let lags = (1..=4).map(|multiple| multiple as f32 * period).filter(|&lag| lag < recurrence.len() as f32);
    lags.map(|lag| stats::interpolate(recurrence, lag)).sum::<f32>() / 4.0
}

/// The likeliest tempo first, each to a tenth of a BPM.
pub fn candidates(recurrence: &[f32], signal: &Signal) -> Vec<f32> {
    let periods: Vec<f32> = (0..STEPS).map(|step| period_frames(bpm_at(step as f32))).collect();
    let combs: Vec<f32> = periods.iter().map(|&period| comb(recurrence, period).max(0.0)).collect();
    let mel = &signal.shared::<ShortSpectra>().mel;
    let level = mel.sum_of_rows(0..mel.nrows());
    let flicker = kernels::city_block(&level, &level[8..]) / kernels::sum(&level).max(1e-9);
    if stats::max(&combs) < LEAST_PULSE + CHANCE_PULSE / signal.duration_s().sqrt() || flicker < LEAST_FLICKER {
        return Vec::new();
    }

    let taper = |(lag, value): (usize, &f32)| value * (FRAC_PI_2 * lag as f32 / recurrence.len() as f32).cos().powi(2);
    let tapered: Vec<f32> = recurrence.iter().enumerate().map(taper).collect();
    let mut spectrum: Vec<f32> = periods.iter().map(|period| cosine_sum(&tapered, TAU / period).max(0.0)).collect();
    stats::to_unit_peak(&mut spectrum);
    let score = |step: usize| {
        let octaves = (bpm_at(step as f32) / PREFERRED_BPM).log2() / PREFERENCE_OCTAVES;
        combs[step] * (spectrum[step] + 0.02).powf(SPECTRUM_EXPONENT) * (-0.5 * octaves * octaves).exp()
    };
    let mut peaks = stats::peaks(&(0..STEPS).map(score).collect::<Vec<f32>>());
    peaks.sort_by(|a, b| b.height.total_cmp(&a.height));

    let mut tempi: Vec<f32> = Vec::new();
    for peak in peaks.iter().filter(|peak| peak.prominence >= LEAST_CANDIDATE_SHARE * peaks[0].prominence) {
        let bpm = refined(signal.shared::<Correlations>().flux.row_slice(0), bpm_at(peak.position));
        if tempi.len() < MOST_CANDIDATES && tempi.iter().all(|known| (bpm / known).ln().abs() > 0.08) {
            tempi.push((10.0 * bpm).round() / 10.0);
        }
    }
    tempi
}

/// Σ values[n] · cos(n · angle), by Clenshaw's recurrence.
fn cosine_sum(values: &[f32], angle: f32) -> f32 {
    let cosine = f64::from(angle).cos();
    let step = |(next, after): (f64, f64), &value: &f32| (f64::from(value) + 2.0 * cosine * next - after, next);
    let (first, second) = values.iter().rev().fold((0.0, 0.0), step);
    (first - cosine * second) as f32
}

/// Fits the period to the peaks at all its multiples up to 8 s, each of which pins it down more closely.
fn refined(correlation: &[f32], bpm: f32) -> f32 {
    const REACH_FRAMES: usize = 2;
    let (mut lags, mut beats) = (0.5 * period_frames(bpm), 0.5);
    for multiple in (1..).map(|multiple| multiple as f32) {
        let expected = (multiple * lags / beats).round() as usize;
        let Some(around) = correlation.get(expected - REACH_FRAMES..=expected + REACH_FRAMES) else { break };
        let best = stats::argmax(around);
        if (1..2 * REACH_FRAMES).contains(&best) {
            let weight = multiple * around[best].max(0.0);
            lags += weight * ((expected - REACH_FRAMES) as f32 + stats::refine_peak(around, best));
            beats += weight * multiple;
        }
    }
    60.0 * FRAME_RATE_HZ * beats / lags
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{drums, noise, signal, tone};

    fn tempi(samples: Vec<f32>) -> Vec<f32> {
        let signal = signal(samples);
        candidates(&recurrence(&signal.shared::<Correlations>()), &signal)
    }

    #[test]
    fn a_steady_tempo_is_found_to_a_tenth_with_its_half_on_offer() {
        for bpm in [96.3, 120.0, 137.7] {
            let found = tempi(drums("k.h.s.h.", bpm, 30.0));
            assert!((found[0] - bpm).abs() < 0.11, "{found:?} for {bpm}");
            assert!(found.iter().any(|other| (other - bpm / 2.0).abs() < 0.2), "{found:?} for {bpm}");
        }
    }

    #[test]
    fn noise_a_drone_and_random_strokes_have_no_tempo() {
        let mut random = fastrand::Rng::with_seed(3);
        let strokes = (0..150).flat_map(|_| drums("s...", 30.0, 0.05 + random.f32().powi(2))).collect();
        for samples in [noise(1, 8.0), noise(2, 60.0), tone(220.0, 20.0), strokes] {
            assert_eq!(tempi(samples), [0.0; 0]);
        }
    }
}
