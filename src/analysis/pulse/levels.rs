//! The levels of the pulse that might be its beat: periods whose first four multiples all recur.

use std::f32::consts::{FRAC_PI_2, TAU};

use crate::analysis::Correlations;
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::dsp::{Rows, kernels, stats};

const SLOWEST_BPM: f32 = 45.0;
const STEPS_PER_OCTAVE: usize = 240;
/// Up to 300 BPM, for the eighths of 7/8.
const STEPS: usize = 657;
const CENTRE_BPM: f32 = 125.0;
const WIDTH_OCTAVES: f32 = 1.3;
/// The spectrum peaks at multiples of the beat's rate and the correlation at its fractions; a little of the first
/// keeps the second from choosing too slow a level.
const SPECTRUM_EXPONENT: f32 = 0.15;
const MOST_LEVELS: usize = 5;
const LEAST_SHARE: f32 = 0.25;

#[derive(Clone, Copy)]
pub struct Level {
    pub period_frames: f32,
    /// The mean correlation at its multiples.
    pub recurrence: f32,
    /// The spectrum at its rate, as a share of the highest.
    pub spectrum: f32,
}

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
    SLOWEST_BPM * (step / STEPS_PER_OCTAVE as f32).exp2()
}

fn period_frames(bpm: f32) -> f32 {
    60.0 * FRAME_RATE_HZ / bpm
}

fn comb(recurrence: &[f32], period: f32) -> f32 {
    let lags = (1..=4).map(|multiple| multiple as f32 * period).filter(|&lag| lag < recurrence.len() as f32);
    lags.map(|lag| stats::interpolate(recurrence, lag)).sum::<f32>() / 4.0
}

/// Σ values[n] · cos(n · angle) for each angle, by Clenshaw's recurrence.
fn cosine_sums(values: &[f32], angles: impl Iterator<Item = f32>) -> Vec<f32> {
    let cosines: Vec<f64> = angles.map(|angle| f64::from(angle).cos()).collect();
    let [mut nexts, mut afters] = [(); 2].map(|()| vec![0.0; cosines.len()]);
    for &value in values.iter().rev() {
        for ((after, next), cosine) in afters.iter_mut().zip(&nexts).zip(&cosines) {
            *after = f64::from(value) + 2.0 * cosine * next - *after;
        }
        std::mem::swap(&mut nexts, &mut afters);
    }
    nexts.iter().zip(afters).zip(cosines).map(|((first, second), cosine)| (first - cosine * second) as f32).collect()
}

/// The likeliest first. `recurrence` is one at no delay.
pub fn levels(recurrence: &[f32]) -> Vec<Level> {
    let periods: Vec<f32> = (0..STEPS).map(|step| period_frames(bpm_at(step as f32))).collect();
    let combs: Vec<f32> = periods.iter().map(|&period| comb(recurrence, period).max(0.0)).collect();
    let taper = |(lag, value): (usize, &f32)| value * (FRAC_PI_2 * lag as f32 / recurrence.len() as f32).cos().powi(2);
    let tapered: Vec<f32> = recurrence.iter().enumerate().map(taper).collect();
    let mut spectrum = cosine_sums(&tapered, periods.iter().map(|period| TAU / period));
    spectrum.iter_mut().for_each(|level| *level = level.max(0.0));
    stats::to_unit_peak(&mut spectrum);
    let score = |step: usize| {
        let octaves = (bpm_at(step as f32) / CENTRE_BPM).log2() / WIDTH_OCTAVES;
        combs[step] * (spectrum[step] + 0.02).powf(SPECTRUM_EXPONENT) * (-0.5 * octaves * octaves).exp()
    };
    let mut peaks = stats::peaks(&(0..STEPS).map(score).collect::<Vec<f32>>());
    stats::sort_by_number(&mut peaks, |peak| -peak.height);
    let mut levels: Vec<Level> = Vec::new();
    for peak in peaks.iter().filter(|peak| peak.prominence >= LEAST_SHARE * peaks[0].height) {
        let period = period_frames(bpm_at(peak.position));
        if levels.len() < MOST_LEVELS && levels.iter().all(|known| (period / known.period_frames).ln().abs() > 0.08) {
            let [recurrence, spectrum] = [&combs, &spectrum].map(|curve| stats::interpolate(curve, peak.position));
            levels.push(Level { period_frames: period, recurrence, spectrum });
        }
    }
    levels
}
