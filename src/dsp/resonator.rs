//! A bank of pulse-train resonators, one for each tempo (Gkiokas et al.).
//!
//! A resonator is eight equal pulses, so it factors into one pulse and a comb of eight taps. Neighbouring tempi have
//! almost the same pulse: they share one smoothed copy of the input, with its gain interpolated to their own width.

use std::f32::consts::TAU;
use std::ops::RangeInclusive;

use multiversion::multiversion;
use ndarray::ArrayRef2;

use super::aligned::Aligned;
use super::filter;
use super::half_band::HalfBand;
use super::kernels::{self, greater, greatest_of, load};
use super::{Rows, stats};

/// Half the paper's: the differentiator and the pulses leave nothing that needs more.
pub const FRAME_RATE_HZ: f32 = 100.0;

const PULSES: usize = 8;
/// γ in `1 + tanh(γ (cos θ − 1))`.
const SHARPNESS: f32 = 8.0;
const SEGMENT_HOP_PERIODS: usize = 2;
const PULSE_WIDTHS_PER_OCTAVE: f32 = 4.0;
/// Values that are worked on at once. The features of a frame lie side by side, and their number must divide this.
const RUN: usize = 48;

fn period_frames(bpm: f32) -> f32 {
    60.0 * FRAME_RATE_HZ / bpm
}

/// For each tempo, the greatest response within each segment of eight periods, summed over `features`, which is
/// `(FEATURES, frames)`. Segments are two periods apart, so slower tempi have fewer. The input is taken to be circular.
pub fn segment_responses<const FEATURES: usize>(
    features: &ArrayRef2<f32>,
    tempi_bpm: RangeInclusive<usize>,
) -> Vec<Vec<f32>> {
    assert!(features.nrows() == FEATURES && RUN.is_multiple_of(FEATURES));
    let slowest_bpm = *tempi_bpm.start() as f32;
    let width_index = |bpm: usize| (bpm as f32 / slowest_bpm).log2() * PULSE_WIDTHS_PER_OCTAVE;
    let shapes: Vec<Vec<f32>> = (0..=width_index(*tempi_bpm.end()).ceil() as usize)
        .map(|index| differentiated_pulse(slowest_bpm * (index as f32 / PULSE_WIDTHS_PER_OCTAVE).exp2()))
        .collect();

    let (frames, history) = (features.ncols(), (PULSES as f32 * period_frames(slowest_bpm)).ceil() as usize);
    let (reach, length) = (shapes[0].len() / 2, history + frames + RUN);
    let unrolled = unrolled::<FEATURES>(features, history + reach, length + 2 * reach + 1);
    let (mut smoothed, mut levels, mut peaks) = (Aligned::zeros(length * FEATURES), Vec::new(), Vec::new());
    let nearest_shape = |bpm: usize| width_index(bpm).round() as usize;
    for (index, shape) in shapes.iter().enumerate() {
        kernels::weighted_sum_of_rows(
            shape,
            unrolled[reach - shape.len() / 2..].as_flattened(),
            FEATURES,
            &mut smoothed,
        );
        levels.push(log_levels::<FEATURES>(&smoothed[history * FEATURES..][..frames * FEATURES]));
        for bpm in tempi_bpm.clone().filter(|&bpm| nearest_shape(bpm) == index) {
            let comb = Comb { history, frames, period_frames: period_frames(bpm as f32) };
            peaks.push(block_peaks::<FEATURES>(&smoothed, comb));
        }
    }

    let levels = super::stack_rows(levels).transposed();
    let response = |(bpm, peaks): (usize, Vec<[f32; FEATURES]>)| {
        let gains = std::array::from_fn(|feature| {
            let levels = levels.row_slice(feature);
            (stats::interpolate(levels, width_index(bpm)) - levels[nearest_shape(bpm)]).exp() / PULSES as f32
        });
        weighted_segments(&peaks, &gains)
    };
    tempi_bpm.clone().zip(peaks).map(response).collect()
}

/// `length` frames without their mean, round and round from `before` frames before the first.
fn unrolled<const FEATURES: usize>(features: &ArrayRef2<f32>, before: usize, length: usize) -> Vec<[f32; FEATURES]> {
    let mut frames = vec![[0.0; FEATURES]; features.ncols()];
    for (feature, row) in features.row_slices().enumerate() {
        let mean = stats::mean(row);
        frames.iter_mut().zip(row).for_each(|(frame, value)| frame[feature] = value - mean);
    }
    frames.iter().cycle().skip(frames.len() - before % frames.len()).take(length).copied().collect()
}

/// The logarithm of each feature's root sum of squares.
#[multiversion(targets = "simd")]
fn log_levels<const FEATURES: usize>(series: &[f32]) -> [f32; FEATURES] {
    let mut squares = [0.0; RUN];
    for run in series.as_chunks::<RUN>().0 {
        for lane in 0..RUN {
            squares[lane] += run[lane] * run[lane];
        }
    }
    let squares = std::hint::black_box(squares);
    std::array::from_fn(|feature| 0.5 * squares[feature..].iter().step_by(FEATURES).sum::<f32>().max(1e-36).ln())
}

/// One pulse of the resonator convolved with the ramp that differentiates the features, both at the paper's frame rate,
/// and then halved.
fn differentiated_pulse(bpm: f32) -> Vec<f32> {
    let period = period_frames(bpm);
    let ramp_reach = (20.0 - 0.019 * (bpm - 20.0)).round() as usize / 2;
    let ramp_total = (ramp_reach * (ramp_reach + 1)) as f32;
    let ramp: Vec<f32> = (0..=2 * ramp_reach).map(|tap| (tap as f32 - ramp_reach as f32) / ramp_total).collect();
    let reach = ((0.3 * period) as usize + ramp_reach).next_multiple_of(2);
    let pulse: Vec<f32> = (0..2 * reach + 2)
        .map(|tap| TAU * ((tap as f32 - reach as f32) / (2.0 * period)).clamp(-0.5, 0.5))
        .map(|angle| (1.0 + (SHARPNESS * (angle.cos() - 1.0)).tanh()) / period)
        .collect();
    HalfBand::new(3).halve(&filter::centred(&pulse, &ramp))
}

#[derive(Clone, Copy)]
struct Comb {
    /// How many frames the series has before its first.
    history: usize,
    frames: usize,
    period_frames: f32,
}

/// The greatest magnitude of the comb's output in each block of two periods. From one period to the next the comb
/// gains a period and loses one, which takes two steps in place of eight.
#[multiversion(targets = "simd")]
fn block_peaks<const FEATURES: usize>(series: &[f32], comb: Comb) -> Vec<[f32; FEATURES]> {
    // The last run reaches into the next period, which a maximum does not mind.
    let mut sums = vec![[0.0; RUN]; (comb.period_frames.ceil() as usize * FEATURES).div_ceil(RUN)];
    let values = sums.len() * RUN;
    let period = |number: isize| {
        let start = comb.history.saturating_add_signed((number as f32 * comb.period_frames).round() as isize);
        &series[start * FEATURES..][..values]
    };
    (-(PULSES as isize)..0).for_each(|number| kernels::add_scaled(sums.as_flattened_mut(), period(number), 1.0));
    let blocks = (comb.frames as f32 / comb.period_frames) as usize / SEGMENT_HOP_PERIODS;
    let mut peaks = Vec::with_capacity(blocks);
    for block in 0..blocks {
        let mut highest = [0.0; RUN];
        for number in (block * SEGMENT_HOP_PERIODS) as isize..((block + 1) * SEGMENT_HOP_PERIODS) as isize {
            let (gained, lost) = (period(number), period(number - PULSES as isize));
            for (run, sums) in sums.iter_mut().enumerate() {
                let (gained, lost, mut sum) = (*load::<RUN>(gained, run * RUN), *load::<RUN>(lost, run * RUN), *sums);
                for lane in 0..RUN {
                    sum[lane] += gained[lane] - lost[lane];
                    highest[lane] = greater(highest[lane], sum[lane].abs());
                }
                *sums = sum;
            }
        }
        peaks.push(greatest_of(std::hint::black_box(highest).as_chunks().0));
    }
    peaks
}

fn weighted_segments<const FEATURES: usize>(block_peaks: &[[f32; FEATURES]], gains: &[f32; FEATURES]) -> Vec<f32> {
    let segments = block_peaks.windows((PULSES / SEGMENT_HOP_PERIODS).min(block_peaks.len()));
    segments.map(|blocks| greatest_of(blocks).iter().zip(gains).map(|(peak, gain)| peak * gain).sum()).collect()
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
        let fast = segment_responses::<1>(&crate::dsp::stack_rows([HalfBand::new(3).halve(&row)]), 40..=250);
        for bpm in [40, 60, 120, 131, 240] {
            let (fast, plain) = (stats::mean(&fast[bpm - 40]), plain_response(&row, bpm));
            assert!((fast / plain - 1.0).abs() < 0.06, "{bpm} BPM: {fast} is not {plain}");
        }
    }
}
