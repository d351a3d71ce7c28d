//! A bank of pulse-train resonators, one for each tempo (Gkiokas et al.).
//!
//! A resonator is eight equal pulses, so it factors into one pulse and a comb of eight taps. Neighbouring tempi have
//! almost the same pulse: they share one smoothed copy of the input, with its gain interpolated to their own width.

use std::f32::consts::TAU;
use std::ops::RangeInclusive;

use multiversion::multiversion;
use ndarray::ArrayRef2;

use super::filter::{self, HalfBand};
use super::kernels::{self, LANES, greater, load};
use super::{Rows, stats};

const PULSES: usize = 8;
/// γ in `1 + tanh(γ (cos θ − 1))`.
const SHARPNESS: f32 = 8.0;
const SEGMENT_HOP_PERIODS: usize = 2;
const PULSE_WIDTHS_PER_OCTAVE: f32 = 4.0;

/// For each tempo, the greatest response within each segment of eight periods, summed over `features`, which is
/// `(features, frames)`. Segments are two periods apart, so slower tempi have fewer. The input is taken to be circular.
pub fn segment_responses(
    features: &ArrayRef2<f32>,
    frame_rate_hz: f32,
    tempi_bpm: RangeInclusive<usize>,
) -> Vec<Vec<f32>> {
    // The differentiator and the pulses leave nothing that needs the full rate.
    let half_band = HalfBand::new(3);
    let period = |bpm: f32| 60.0 * frame_rate_hz / 2.0 / bpm;
    let slowest_bpm = *tempi_bpm.start() as f32;
    let width_index = |bpm: usize| (bpm as f32 / slowest_bpm).log2() * PULSE_WIDTHS_PER_OCTAVE;
    let shapes: Vec<Vec<f32>> = (0..=width_index(*tempi_bpm.end()).ceil() as usize)
        .map(|index| slowest_bpm * (index as f32 / PULSE_WIDTHS_PER_OCTAVE).exp2())
        .map(|bpm| differentiated_pulse(bpm, period(bpm), &half_band))
        .collect();

    let mut responses = vec![Vec::new(); tempi_bpm.clone().count()];
    let history = (PULSES as f32 * period(slowest_bpm)) as usize;
    let mut block_peaks = Vec::new();
    for row in features.row_slices() {
        let mut row = row.to_vec();
        stats::remove_mean(&mut row);
        let row = half_band.halve(&row);
        let smoothed: Vec<Vec<f32>> = shapes.iter().map(|shape| circular(&row, shape, history)).collect();
        let gains: Vec<f32> = smoothed.iter().map(|series| stats::rms(&series[history..]).max(1e-20).ln()).collect();
        for (bpm, response) in tempi_bpm.clone().zip(&mut responses) {
            let nearest = width_index(bpm).round() as usize;
            let gain = (stats::interpolate(&gains, width_index(bpm)) - gains[nearest]).exp() / PULSES as f32;
            comb_peaks(&smoothed[nearest], history, period(bpm as f32), &mut block_peaks);
            let segments = block_peaks.windows((PULSES / SEGMENT_HOP_PERIODS).min(block_peaks.len()));
            response.resize(segments.len(), 0.0);
            for (sum, blocks) in response.iter_mut().zip(segments) {
                *sum += gain * blocks.iter().fold(0.0, |a, &b| greater(a, b));
            }
        }
    }
    responses
}

/// One pulse of the resonator convolved with the ramp that differentiates the features, at half their frame rate.
fn differentiated_pulse(bpm: f32, period: f32, half_band: &HalfBand) -> Vec<f32> {
    let ramp_reach = (20.0 - 0.019 * (bpm - 20.0)).round() as usize / 2;
    let ramp_total = (ramp_reach * (ramp_reach + 1)) as f32;
    let ramp: Vec<f32> = (0..=2 * ramp_reach).map(|tap| (tap as f32 - ramp_reach as f32) / ramp_total).collect();
    let reach = ((0.3 * period) as usize + ramp_reach).next_multiple_of(2);
    let pulse: Vec<f32> = (0..2 * reach + 2)
        .map(|tap| TAU * ((tap as f32 - reach as f32) / (2.0 * period)).clamp(-0.5, 0.5))
        .map(|angle| (1.0 + (SHARPNESS * (angle.cos() - 1.0)).tanh()) / period)
        .collect();
    half_band.halve(&filter::centred(&pulse, &ramp))
}

/// Filters a circular series, and repeats `history` outputs from its end before its start.
fn circular(values: &[f32], taps: &[f32], history: usize) -> Vec<f32> {
    let mut out = vec![0.0; history + values.len()];
    let before = history + taps.len() / 2;
    let mut unrolled = Vec::with_capacity(out.len() + taps.len() + values.len());
    unrolled.extend_from_slice(&values[values.len() - before % values.len()..]);
    while unrolled.len() < out.len() + taps.len() {
        unrolled.extend_from_slice(&values[..values.len().min(out.len() + taps.len() - unrolled.len())]);
    }
    kernels::weighted_sum_of_rows(taps, &unrolled, 1, &mut out);
    out
}

/// The greatest magnitude of the comb's output in each block of two periods.
#[multiversion(targets = "simd")]
fn comb_peaks(series: &[f32], history: usize, period: f32, peaks: &mut Vec<f32>) {
    let length = series.len() - history;
    let taps: [&[f32]; PULSES] =
        std::array::from_fn(|pulse| &series[history - (pulse as f32 * period).round() as usize..][..length]);
    let block = (SEGMENT_HOP_PERIODS as f32 * period).min(length as f32);
    peaks.clear();
    for index in 0..(length as f32 / block) as usize {
        let end = (((index + 1) as f32 * block) as usize).min(length);
        let mut highest = [0.0; LANES];
        for start in ((index as f32 * block) as usize..end).step_by(LANES) {
            // The last vector overlaps the one before it, which a maximum does not mind.
            let start = start.min(end - LANES);
            let mut sums = *load::<LANES>(taps[0], start);
            for tap in &taps[1..] {
                let values = load::<LANES>(tap, start);
                for lane in 0..LANES {
                    sums[lane] += values[lane];
                }
            }
            for lane in 0..LANES {
                highest[lane] = greater(highest[lane], sums[lane].abs());
            }
        }
        peaks.push(kernels::fold_lanes(std::hint::black_box(highest), greater));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The resonator as published: one long convolution at the full frame rate.
    fn plain_response(row: &[f32], bpm: usize) -> f32 {
        let period = 12_000.0 / bpm as f32;
        let length = (8.0 * period).round() as usize;
        let reach = (20.0 - 0.019 * (bpm as f32 - 20.0)).round() as isize / 2;
        let at = |series: &[f32], index: isize| series[index.rem_euclid(series.len() as isize) as usize];
        let ramp = |n: isize| (-reach..=reach).map(|k| k as f32 * at(row, n + k)).sum::<f32>();
        let slope: Vec<f32> = (0..row.len() as isize).map(|n| ramp(n) / (reach * (reach + 1)) as f32).collect();
        let pulses: Vec<f32> =
            (1..=length).map(|n| 1.0 + (8.0 * ((TAU * n as f32 / period).sin() - 1.0)).tanh()).collect();
        let response = |n: isize| pulses.iter().zip(0..).map(|(tap, k)| tap * at(&slope, n - k)).sum::<f32>();
        let output: Vec<f32> = (0..row.len() as isize).map(|n| response(n).abs() / length as f32).collect();
        stats::mean(&output.windows(length).step_by(length / 4).map(stats::max).collect::<Vec<_>>())
    }

    #[test]
    fn the_combs_match_the_plain_resonators() {
        let row: Vec<f32> = (0..6000).map(|frame| (-((frame % 100) as f32) / 12.0).exp()).collect();
        let fast = segment_responses(&crate::dsp::stack_rows([&row]), 200.0, 40..=250);
        for bpm in [40, 60, 120, 131, 240] {
            let (fast, plain) = (stats::mean(&fast[bpm - 40]), plain_response(&row, bpm));
            assert!((fast / plain - 1.0).abs() < 0.06, "{bpm} BPM: {fast} is not {plain}");
        }
    }
}
