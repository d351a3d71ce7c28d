//! Six views of how the music recurs after a delay. Each hears something that the others miss.

use std::ops::Range;

use ndarray::{Array2, ArrayRef2};

use super::spectra::{FRAME_RATE_HZ, Rises, ShortSpectra};
use super::{Shared, Signal};
use crate::dsp::lags::Correlator;
use crate::dsp::{Rows, filter, filterbank, kernels, stack_rows, stats};

/// Roughly the kick, the snare and chords, and the cymbals. The gap keeps the last two apart.
const MEL_REGISTERS: [Range<usize>; 3] = [0..2, 2..22, 28..40];
/// The bass line, the accompaniment and the tune.
const SEMITONE_REGISTERS: [Range<usize>; 3] = [0..14, 14..30, 30..60];
const TREND_REACH_FRAMES: usize = FRAME_RATE_HZ as usize;
const LEVELLING_REACH_FRAMES: usize = 130;
const SHORT_LAGS: usize = (4.0 * FRAME_RATE_HZ) as usize + 2;
const LONG_LAGS: usize = (8.0 * FRAME_RATE_HZ) as usize + 2;

/// Each is `(rows, lags)`, with a lag for each frame from zero. Nine rows are the pairs of three registers, the earlier
/// one first.
pub struct Correlations {
    /// Onsets, sharply placed: nine rows to 4 s.
    pub onsets: Array2<f32>,
    /// The same onsets blurred into accents, which forgives loose timing.
    pub accents: Array2<f32>,
    /// Loudness itself, which tells long notes from short.
    pub loudness: Array2<f32>,
    /// The starts of notes by pitch, for music without drums.
    pub notes: Array2<f32>,
    /// Onsets in each of 20 bands against that band alone, summed: one row to 8 s.
    pub flux: Array2<f32>,
    /// Pitch classes likewise, which recur with the bar and the phrase.
    pub harmony: Array2<f32>,
}

fn compressed(bands: &ArrayRef2<f32>, exponent: f32) -> Array2<f32> {
    let mut bands = bands.to_owned();
    kernels::power_law(bands.values_mut(), 1.0, exponent);
    bands
}

/// From `(bands, frames)` to `(3, frames)`.
fn registers(bands: &ArrayRef2<f32>, ranges: [Range<usize>; 3]) -> Array2<f32> {
    stack_rows(ranges.map(|range| bands.sum_of_rows(range)))
}

/// Smoothed, freed of its trend, and levelled so that a loud passage counts no more than a quiet one.
pub fn conditioned(series: &[f32], sigma_frames: f32, least_rms: f32) -> Vec<f32> {
    let mut series = filter::gaussian(series, sigma_frames);
    filter::remove_moving_mean(&mut series, TREND_REACH_FRAMES);
    let rms = stats::rms(&series).max(least_rms);
    stats::scale(&mut series, rms.recip());
    let squares: Vec<f32> = series.iter().map(|value| value * value).collect();
    let local_power = filter::moving_mean(&squares, LEVELLING_REACH_FRAMES);
    series.iter().zip(local_power).map(|(value, power)| value / (power + 0.1).sqrt()).collect()
}

/// From `(3, frames)` to `(9, lags)`.
fn between_registers(registers: &ArrayRef2<f32>, sigma_frames: f32) -> Array2<f32> {
    // A register that holds next to nothing must not have its rounding noise raised to the level of the others.
    let least_rms = 0.003 * stats::deviation(registers.values()) + 1e-6;
    let series = stack_rows(registers.row_slices().map(|row| conditioned(row, sigma_frames, least_rms)));
    let correlator = Correlator::new(&series, SHORT_LAGS);
    stack_rows((0..9).map(|pair| correlator.between(pair / 3, pair % 3)))
}

/// From `(bands, frames)` to `(1, lags)`.
fn within_bands(mut bands: Array2<f32>) -> Array2<f32> {
    bands.row_slices_mut().for_each(|band| filter::remove_moving_mean(band, TREND_REACH_FRAMES));
    let mut correlation = Correlator::new(&bands, LONG_LAGS).summed_autocorrelation();
    let at_zero = correlation[0].max(1e-12);
    stats::scale(&mut correlation, at_zero.recip());
    stack_rows([correlation])
}

impl Shared for Correlations {
    fn derive(signal: &Signal) -> Self {
        let mel = &signal.shared::<ShortSpectra>().mel;
        let onsets = registers(&filter::rises(&compressed(mel, 0.8), 4), MEL_REGISTERS);
        let mut levels = mel.mapv(|level| 1.0 + 10.0 * level);
        kernels::scaled_log(levels.values_mut(), 1.0, 1.0);
        let Rises { onsets: rises, notes, semitones } = &*signal.shared::<Rises>();
        let paired = (0..mel.nrows() / 2).map(|pair| filter::gaussian(&rises.sum_of_rows(2 * pair..2 * pair + 2), 1.5));
        Self {
            onsets: between_registers(&onsets, 1.2),
            accents: between_registers(&onsets, 5.0),
            loudness: between_registers(&registers(&levels, MEL_REGISTERS), 1.5),
            notes: between_registers(&registers(notes, SEMITONE_REGISTERS), 2.0),
            flux: within_bands(stack_rows(paired)),
            harmony: within_bands(filterbank::chroma(semitones)),
        }
    }
}

impl Correlations {
    /// How onsets of every kind recur, one at no delay.
    pub fn recurrence(&self) -> Vec<f32> {
        let mut total = self.flux.row_slice(0)[..self.onsets.ncols()].to_vec();
        for pairs in [&self.onsets, &self.notes] {
            let own_pairs = [0, 4, 8].map(|pair| pairs.row_slice(pair));
            let at_zero: f32 = own_pairs.iter().map(|row| row[0]).sum();
            own_pairs.iter().for_each(|row| kernels::add_scaled(&mut total, row, at_zero.max(1e-6).recip()));
        }
        stats::scale(&mut total, 1.0 / 3.0);
        total
    }
}

/// From `(rows, lags)` to `(rows, points)`: delays that rise by equal ratios, averaging over the gaps between them.
pub fn on_log_axis(
    correlations: &ArrayRef2<f32>,
    first_s: f32,
    points_per_octave: usize,
    points: usize,
) -> Array2<f32> {
    let step = std::f32::consts::LN_2 / points_per_octave as f32;
    let mut out = Array2::zeros((correlations.nrows(), points));
    for point in 0..points {
        let centre = first_s * FRAME_RATE_HZ * (step * point as f32).exp();
        let sigma = (0.5 * centre * step).max(0.5);
        let lags = (centre - 4.0 * sigma) as usize..((centre + 4.0 * sigma) as usize + 2).min(correlations.ncols());
        let weights: Vec<f32> =
            lags.clone().map(|lag| kernels::exp(-0.5 * ((lag as f32 - centre) / sigma).powi(2))).collect();
        for (row, values) in correlations.row_slices().enumerate() {
            out[[row, point]] = kernels::dot(&values[lags.clone()], &weights) / kernels::sum(&weights);
        }
    }
    out
}
