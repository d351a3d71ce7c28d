//! A constant-Q transform whose bins each have their own window, resized to one frame rate.
//!
//! Each bin is measured at the lowest of a ladder of halved sample rates that still holds it, so all windows are
//! about equally short. A bin's windows overlap by half. On the high rungs they come faster than the frames and are
//! averaged anyway, so there the bins share one hop, which is several times quicker.

use std::f32::consts::{PI, TAU};

use multiversion::multiversion;
use ndarray::Array2;

use super::half_band::HalfBand;
use super::kernels::{self, LANES, load};
use super::resize::resize;
use super::{Rows, SAMPLE_RATE_HZ};

pub const BINS_PER_OCTAVE: usize = 12;

/// A bin must lie this far below a sample rate for the half-band filter to leave it untouched.
const HIGHEST_SHARE_OF_RATE: f32 = 0.35;
const HALF_BAND_PAIRS: usize = 10;
const LOWEST_SHARING_RATE_HZ: f32 = 2000.0;
/// In samples at a rung's own rate, where windows are from 48 to 96 long.
const HOP: usize = 32;
/// From the middle of the longest window to its end, in whole hops.
const REACH: usize = 2 * HOP;
/// Frames that are measured at once.
const TILE: usize = 2 * LANES;
const TILE_HOPS: usize = TILE + 2 * REACH / HOP;

/// The later half of a Hann window times a cosine and a sine. The earlier half mirrors it.
struct Kernel {
    taps: Vec<[f32; 2]>,
    length: f32,
}

impl Kernel {
    fn new(cycles_per_sample: f32) -> Self {
        let length = (((BINS_PER_OCTAVE as f32).recip()).exp2() - 1.0).recip() / cycles_per_sample;
        let taps = (0..=((length - 1.0) / 2.0) as usize).map(|offset| {
            // The middle sample is its own mirror image, and so comes twice.
            let weight =
                (PI * offset as f32 / (length - 1.0)).cos().powi(2) / length / if offset == 0 { 2.0 } else { 1.0 };
            [f32::cos, f32::sin].map(|wave| weight * wave(TAU * cycles_per_sample * offset as f32))
        });
        Self { taps: taps.collect(), length }
    }

    /// Of windows that are half their length apart.
    fn magnitudes(&self, padded: &[f32], length: usize) -> Vec<f32> {
        let reach = self.taps.len() - 1;
        let [mut cosine, mut sine] = [(); 2].map(|()| vec![0.0; (2 * reach + 1).next_multiple_of(LANES)]);
        for (offset, [even, odd]) in self.taps.iter().enumerate() {
            for (place, sign) in [(reach + offset, 1.0), (reach - offset, -1.0)] {
                (cosine[place], sine[place]) = (cosine[place] + even, sine[place] + sign * odd);
            }
        }
        let hop = f64::from(self.length) / 2.0;
        let magnitude = |window: usize| {
            let samples = &padded[REACH - reach + (window as f64 * hop + 0.5) as usize..][..cosine.len()];
            (kernels::dot(&cosine, samples).powi(2) + kernels::dot(&sine, samples).powi(2)).sqrt()
        };
        (0..=(length as f64 / hop) as usize).map(magnitude).collect()
    }
}

/// For each frame of a tile, of the two samples that are equally far from its middle.
#[derive(Clone, Default)]
#[repr(align(64))]
struct Folded {
    sums: [f32; TILE],
    differences: [f32; TILE],
}

/// With silence before and after, as far as any window of any tile reaches.
fn padded(capacity: usize, fill: impl FnOnce(&mut Vec<f32>)) -> Vec<f32> {
    let mut samples = Vec::with_capacity(REACH + capacity + TILE_HOPS * HOP);
    samples.resize(REACH, 0.0);
    fill(&mut samples);
    samples.resize(samples.len() + TILE_HOPS * HOP, 0.0);
    samples
}

/// Magnitudes as `(bins, frames)`, a semitone apart from `lowest_hz`.
pub fn magnitudes(
    samples: impl ExactSizeIterator<Item = f32>,
    lowest_hz: f32,
    bins: usize,
    frame_rate_hz: f32,
) -> Array2<f32> {
    let (mut length, mut rate_hz, half_band) = (samples.len(), SAMPLE_RATE_HZ, HalfBand::new(HALF_BAND_PAIRS));
    let frames = (length as f32 / rate_hz * frame_rate_hz) as usize;
    let mut rung = padded(length, |rung| rung.extend(samples));
    let (mut out, mut end) = (Array2::zeros((bins, frames)), bins);
    let hz = |bin: usize| lowest_hz * (bin as f32 / BINS_PER_OCTAVE as f32).exp2();
    while end > 0 {
        let start = (0..end).take_while(|&bin| hz(bin) <= HIGHEST_SHARE_OF_RATE * rate_hz / 2.0).count();
        let kernels: Vec<Kernel> = (start..end).map(|bin| Kernel::new(hz(bin) / rate_hz)).collect();
        let mut set = |bin: usize, series: &[f32], hop: f64| {
            let step = f64::from(rate_hz) / hop / f64::from(frame_rate_hz);
            out.row_slice_mut(bin).copy_from_slice(&resize(series, step, frames));
        };
        if rate_hz >= LOWEST_SHARING_RATE_HZ {
            let count = length / HOP + 1;
            let all = shared_magnitudes(&rung, &kernels, count);
            (start..).zip(all.row_slices()).for_each(|(bin, series)| set(bin, &series[..count], HOP as f64));
        } else {
            for (bin, kernel) in (start..).zip(&kernels) {
                set(bin, &kernel.magnitudes(&rung, length), f64::from(kernel.length) / 2.0);
            }
        }
        let heard = &rung[REACH - half_band.reach()..REACH + length + half_band.reach()];
        rung = padded(length / 2, |halved| _ = half_band.halve_inner(heard, halved));
        (length, rate_hz, end) = (length / 2, rate_hz / 2.0, start);
    }
    out
}

/// `(kernels, frames)`, with at least `count` frames.
#[multiversion(targets = "simd")]
fn shared_magnitudes(padded: &[f32], kernels: &[Kernel], count: usize) -> Array2<f32> {
    let mut out = Array2::zeros((kernels.len(), count.next_multiple_of(TILE)));
    let reach = kernels.iter().map(|kernel| kernel.taps.len()).max().unwrap_or(0);
    let (mut by_phase, mut folded) = ([[0.0; TILE_HOPS]; HOP], vec![Folded::default(); reach]);
    for first in (0..count).step_by(TILE) {
        kernels::prefetch_from(padded, (first + TILE_HOPS) * HOP, TILE * HOP);
        // Turned on its side, the signal has the same sample of successive frames in one vector.
        for (hop, samples) in load::<{ TILE_HOPS * HOP }>(padded, first * HOP).as_chunks::<HOP>().0.iter().enumerate() {
            for phase in 0..HOP {
                by_phase[phase][hop] = samples[phase];
            }
        }
        for (offset, Folded { sums, differences }) in folded.iter_mut().enumerate() {
            let (later, earlier) = (REACH + offset, REACH - offset);
            let later = *load::<TILE>(&by_phase[later % HOP], later / HOP);
            let earlier = *load::<TILE>(&by_phase[earlier % HOP], earlier / HOP);
            for frame in 0..TILE {
                sums[frame] = later[frame] + earlier[frame];
            }
            for frame in 0..TILE {
                differences[frame] = later[frame] - earlier[frame];
            }
        }
        for (kernel, row) in kernels.iter().zip(out.values_mut().chunks_exact_mut(count.next_multiple_of(TILE))) {
            let [mut real, mut imaginary] = [[0.0; TILE]; 2];
            for (&[cosine, sine], folded) in kernel.taps.iter().zip(&folded) {
                kernels::accumulate(&mut real, &folded.sums, cosine);
                kernels::accumulate(&mut imaginary, &folded.differences, sine);
            }
            let row = &mut row[first..first + TILE];
            for frame in 0..TILE {
                row[frame] = (real[frame] * real[frame] + imaginary[frame] * imaginary[frame]).sqrt();
            }
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::stats;
    use crate::testing::tone;

    #[test]
    fn a_tone_in_any_octave_peaks_in_its_bin_at_a_quarter_of_its_amplitude() {
        for bin in [5, 30, 47, 66, 80, 91] {
            let spectrum = magnitudes(tone(25.0 * (bin as f32 / 12.0).exp2(), 4.0).into_iter(), 25.0, 92, 200.0)
                .column(400)
                .to_vec();
            assert_eq!(stats::argmax(&spectrum), bin);
            assert!((spectrum[bin] / 0.125 - 1.0).abs() < 0.04, "bin {bin} has {}", spectrum[bin]);
        }
    }
}
