//! Six views of how the music recurs after a delay. Each hears something that the others miss.

use std::ops::Range;

use crate::dsp::lags::Correlator;
use crate::dsp::{Matrix, filter, filterbank, kernels, stats};
use crate::methods::Signal;
use crate::methods::signal::FRAME_RATE_HZ;

/// Roughly the kick, the snare and chords, and the cymbals. The gap keeps the last two apart.
const MEL_REGISTERS: [Range<usize>; 3] = [0..2, 2..22, 28..40];
/// The bass line, the accompaniment and the tune.
const SEMITONE_REGISTERS: [Range<usize>; 3] = [0..14, 14..30, 30..60];
const TREND_REACH_FRAMES: usize = FRAME_RATE_HZ as usize;
const LEVELLING_REACH_FRAMES: usize = 130;
const SHORT_LAGS: usize = (4.0 * FRAME_RATE_HZ) as usize + 2;
const LONG_LAGS: usize = (8.0 * FRAME_RATE_HZ) as usize + 2;

/// One column for each frame of delay. Nine rows are the pairs of three registers, the earlier one first.
pub struct Correlations {
    /// Strokes, sharply placed: nine rows to 4 s.
    pub onsets: Matrix,
    /// The same strokes blurred into accents, which forgives loose timing.
    pub accents: Matrix,
    /// Loudness itself, which tells long notes from short.
    pub loudness: Matrix,
    /// The starts of notes by pitch, for music without drums.
    pub notes: Matrix,
    /// Onsets in each of 20 bands against that band alone, summed: one row to 8 s.
    pub flux: Matrix,
    /// Pitch classes likewise, which recur with the bar and the phrase.
    pub harmony: Matrix,
}

fn compressed(bands: &Matrix, exponent: f32) -> Matrix {
    let mut bands = bands.clone();
    kernels::power_law(bands.values_mut(), 1.0, exponent);
    bands
}

fn registers(bands: &Matrix, ranges: [Range<usize>; 3]) -> Matrix {
    Matrix::from_rows(ranges.map(|range| bands.sum_of_rows(range)))
}

/// Smoothed, freed of its trend, and levelled so that a loud passage counts no more than a quiet one.
fn conditioned(series: &[f32], sigma_frames: f32, least_rms: f32) -> Vec<f32> {
    let mut series = filter::gaussian(series, sigma_frames);
    filter::remove_moving_mean(&mut series, TREND_REACH_FRAMES);
    let rms = stats::rms(&series).max(least_rms);
    stats::scale(&mut series, rms.recip());
    let squares: Vec<f32> = series.iter().map(|value| value * value).collect();
    let local_power = filter::moving_mean(&squares, LEVELLING_REACH_FRAMES);
    series.iter().zip(local_power).map(|(value, power)| value / (power + 0.1).sqrt()).collect()
}

fn between_registers(registers: &Matrix, sigma_frames: f32) -> Matrix {
    // A register that holds next to nothing must not have its rounding noise raised to the level of the others.
    let least_rms = 0.003 * stats::deviation(registers.values()) + 1e-6;
    let series = Matrix::from_rows(registers.rows().map(|row| conditioned(row, sigma_frames, least_rms)));
    let correlator = Correlator::new(&series, SHORT_LAGS);
    Matrix::from_rows((0..9).map(|pair| correlator.between(pair / 3, pair % 3)))
}

fn within_bands(mut bands: Matrix) -> Matrix {
    bands.rows_mut().for_each(|band| filter::remove_moving_mean(band, TREND_REACH_FRAMES));
    let mut correlation = Correlator::new(&bands, LONG_LAGS).summed_autocorrelation();
    let at_zero = correlation[0].max(1e-12);
    stats::scale(&mut correlation, at_zero.recip());
    Matrix::from_rows([correlation])
}

impl Correlations {
    pub fn new(signal: &Signal) -> Self {
        let mel = &signal.short_spectra().mel;
        let strokes = registers(&filter::rises(&compressed(mel, 0.8), 4), MEL_REGISTERS);
        let mut levels = mel.clone().map(|level| 1.0 + 10.0 * level);
        kernels::scaled_log(levels.values_mut(), 1.0, 1.0);
        let rises = filter::rises(&mel.clone().map(f32::sqrt), 2);
        let paired =
            (0..mel.height() / 2).map(|pair| filter::gaussian(&rises.sum_of_rows(2 * pair..2 * pair + 2), 1.5));
        let semitones = signal.long_spectra().semitones.clone().map(f32::sqrt);
        Self {
            onsets: between_registers(&strokes, 1.2),
            accents: between_registers(&strokes, 5.0),
            loudness: between_registers(&registers(&levels, MEL_REGISTERS), 1.5),
            notes: between_registers(&registers(&filter::rises(&semitones, 3), SEMITONE_REGISTERS), 2.0),
            flux: within_bands(Matrix::from_rows(paired)),
            harmony: within_bands(filterbank::chroma(&semitones)),
        }
    }
}

/// Resamples each row at `points` delays that rise by equal ratios, averaging over the gaps between them.
pub fn on_log_axis(correlations: &Matrix, first_s: f32, points_per_octave: usize, points: usize) -> Matrix {
    let step = std::f32::consts::LN_2 / points_per_octave as f32;
    let mut out = Matrix::zeros(correlations.height(), points);
    for point in 0..points {
        let centre = first_s * FRAME_RATE_HZ * (step * point as f32).exp();
        let sigma = (0.5 * centre * step).max(0.5);
        let lags = (centre - 4.0 * sigma) as usize..((centre + 4.0 * sigma) as usize + 2).min(correlations.width());
        let weights: Vec<f32> =
            lags.clone().map(|lag| kernels::exp(-0.5 * ((lag as f32 - centre) / sigma).powi(2))).collect();
        for (row, values) in correlations.rows().enumerate() {
            out[[row, point]] = kernels::dot(&values[lags.clone()], &weights) / kernels::sum(&weights);
        }
    }
    out
}
