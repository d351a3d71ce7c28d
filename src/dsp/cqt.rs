//! A constant-Q transform whose bins each have their own window and hop, resized to one frame rate.
//!
//! Each bin is measured at the lowest of a ladder of halved sample rates that still holds it, so all windows are
//! about equally short.

use std::f32::consts::TAU;

use multiversion::multiversion;
use ndarray::Array2;

use super::filter::{self, HalfBand};
use super::kernels::{self, LANES, TILE};
use super::{Rows, SAMPLE_RATE_HZ, stft};

pub const BINS_PER_OCTAVE: usize = 12;

/// A bin must lie this far below a sample rate for the half-band filter to leave it untouched.
const HIGHEST_SHARE_OF_RATE: f32 = 0.35;
const HALF_BAND_PAIRS: usize = 10;
/// The longest window, in samples at its own rate: Q divided by half the share above.
const MARGIN: usize = 7 * LANES;

/// Magnitudes as `(bins, frames)`, a semitone apart from `lowest_hz`. Windows are Hann with half overlap.
pub fn magnitudes(samples: &[f32], lowest_hz: f32, bins: usize, frame_rate_hz: f32) -> Array2<f32> {
    let q = (((BINS_PER_OCTAVE as f32).recip()).exp2() - 1.0).recip();
    let frames = (samples.len() as f32 / SAMPLE_RATE_HZ * frame_rate_hz) as usize;
    let half_band = HalfBand::new(HALF_BAND_PAIRS);
    let mut out = Array2::zeros((bins, frames));
    let mut rate_hz = SAMPLE_RATE_HZ;
    let mut padded = [&[0.0; MARGIN], samples, &[0.0; 2 * MARGIN]].concat();
    for bin in (0..bins).rev() {
        let hz = lowest_hz * (bin as f32 / BINS_PER_OCTAVE as f32).exp2();
        while hz <= HIGHEST_SHARE_OF_RATE * rate_hz / 2.0 {
            let mut halved = Vec::with_capacity(padded.len() / 2 + 3 * MARGIN);
            halved.resize(MARGIN, 0.0);
            let reach = half_band.reach();
            half_band.halve_inner(&padded[MARGIN - reach..padded.len() - 2 * MARGIN + reach], &mut halved);
            halved.resize(halved.len() + 2 * MARGIN, 0.0);
            padded = halved;
            rate_hz /= 2.0;
        }
        let length = (q * rate_hz / hz).round() as usize;
        let hop = f64::from(q * rate_hz / hz) / 2.0;
        let window = stft::hann(length);
        let [cosine, sine] = [f32::cos, f32::sin].map(|wave| {
            let tap = |n: usize| window[n] * wave(TAU * hz / rate_hz * n as f32) / length as f32;
            let mut taps: Vec<f32> = (0..length).map(tap).collect();
            taps.resize(length.next_multiple_of(LANES), 0.0);
            taps
        });
        let count = ((padded.len() - 3 * MARGIN) as f64 / hop) as usize + 1;
        let series = sliding_magnitudes(&padded[MARGIN - length / 2..], &cosine, &sine, hop, count);
        let step = f64::from(rate_hz) / hop / f64::from(frame_rate_hz);
        out.row_slice_mut(bin).copy_from_slice(&filter::resize(&series, step, frames));
    }
    out
}

#[multiversion(targets = "simd")]
fn sliding_magnitudes(samples: &[f32], cosine: &[f32], sine: &[f32], hop: f64, count: usize) -> Vec<f32> {
    const ONE: u64 = 1 << 32;
    let (mut magnitudes, fixed_hop) = (vec![0.0; count], (hop * ONE as f64) as u64);
    let (mut position, mut reals, mut imaginaries) = (ONE / 2, [[0.0; LANES]; TILE], [[0.0; LANES]; TILE]);
    for magnitudes in magnitudes.chunks_mut(TILE) {
        for (real, imaginary) in reals.iter_mut().zip(&mut imaginaries).take(magnitudes.len()) {
            let window = &samples[(position / ONE) as usize..][..cosine.len()];
            *real = kernels::lane_sums(cosine, window, |tap, sample| tap * sample);
            *imaginary = kernels::lane_sums(sine, window, |tap, sample| tap * sample);
            position += fixed_hop;
        }
        let (reals, imaginaries) = (kernels::fold_tile(&reals), kernels::fold_tile(&imaginaries));
        for ((magnitude, real), imaginary) in magnitudes.iter_mut().zip(reals).zip(imaginaries) {
            *magnitude = (real * real + imaginary * imaginary).sqrt();
        }
    }
    magnitudes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::stats;
    use crate::testing::tone;

    #[test]
    fn a_tone_in_any_octave_peaks_in_its_bin_at_a_quarter_of_its_amplitude() {
        for bin in [5, 30, 47, 66, 80, 91] {
            let spectrum =
                magnitudes(&tone(25.0 * (bin as f32 / 12.0).exp2(), 4.0), 25.0, 92, 200.0).column(400).to_vec();
            assert_eq!(stats::argmax(&spectrum), bin);
            assert!((spectrum[bin] / 0.125 - 1.0).abs() < 0.04, "bin {bin} has {}", spectrum[bin]);
        }
    }
}
