//! Weights that gather FFT bins into bands, and the cosine transform that turns bands into cepstra.

use std::f32::consts::PI;
use std::ops::{Range, RangeInclusive};

use multiversion::multiversion;
use ndarray::{Array2, ArrayRef2};

use super::kernels;
use super::{Rows, SAMPLE_RATE_HZ};

/// Spectra that are filtered at once, so that each weight is fetched once for all of them.
pub const GROUP: usize = 4;
/// Bins that are weighted at once. Most filters have no more.
const RUN: usize = 8;

struct Filter {
    first_bin: usize,
    /// Padded with zeros to whole vectors.
    weights: Vec<[f32; RUN]>,
}

pub struct FilterBank {
    filters: Vec<Filter>,
}

#[derive(Clone, Copy)]
pub enum Height {
    Unit,
    /// `2 / (upper − lower)` in Hz, so that every triangle has the same area.
    UnitArea,
}

pub fn mel_from_hz(hz: f32) -> f32 {
    1127.0 * (hz / 700.0).ln_1p()
}

pub fn hz_from_mel(mel: f32) -> f32 {
    700.0 * (mel / 1127.0).exp_m1()
}

/// The corners of `bands` triangles, evenly spaced in mel.
pub fn mel_corners_hz(bands: usize, range_hz: RangeInclusive<f32>) -> Vec<f32> {
    let [low, high] = [range_hz.start(), range_hz.end()].map(|hz| (hz / 700.0).ln_1p());
    (0..bands + 2).map(|corner| 700.0 * (low + (high - low) * corner as f32 / (bands + 1) as f32).exp_m1()).collect()
}

/// The corners of `bands` triangles, evenly spaced in pitch.
pub fn pitch_corners_hz(bands: usize, first_centre_hz: f32, per_octave: f32) -> Vec<f32> {
    (0..bands + 2).map(|corner| first_centre_hz * ((corner as f32 - 1.0) / per_octave).exp2()).collect()
}

pub fn triangle(x: f32, [lower, centre, upper]: [f32; 3]) -> f32 {
    ((x - lower) / (centre - lower)).min((upper - x) / (upper - centre)).max(0.0)
}

/// Fastl's model of how strongly a modulation of loudness is felt. It peaks at 4 Hz.
pub fn fluctuation_strength(rate_hz: f32) -> f32 {
    (rate_hz / 4.0 + 4.0 / rate_hz).recip()
}

impl FilterBank {
    fn new(bands: usize, fft_size: usize, weight: impl Fn(usize, f32) -> f32) -> Self {
        let filter = |band| {
            let bin_hz = SAMPLE_RATE_HZ / fft_size as f32;
            let all: Vec<f32> = (0..=fft_size / 2).map(|bin| weight(band, bin as f32 * bin_hz)).collect();
            let first_bin = all.iter().position(|&weight| weight > 0.0).unwrap_or(0);
            let last_bin = all.iter().rposition(|&weight| weight > 0.0).unwrap_or(0);
            let mut weights = all[first_bin..=last_bin].to_vec();
            weights.resize(weights.len().next_multiple_of(RUN), 0.0);
            Filter { first_bin, weights: weights.as_chunks().0.to_vec() }
        };
        Self { filters: (0..bands).map(filter).collect() }
    }

    /// One triangle for every three neighbouring corners.
    pub fn triangles(corners_hz: &[f32], fft_size: usize, height: Height) -> Self {
        Self::new(corners_hz.len() - 2, fft_size, |band, hz| {
            let corners = *kernels::load::<3>(corners_hz, band);
            triangle(hz, corners)
                * match height {
                    Height::Unit => 1.0,
                    Height::UnitArea => 2.0 / (corners[2] - corners[0]),
                }
        })
    }

    /// Sums the bins from each edge up to the next. The constant bin counts half, as in a one-sided power spectrum.
    pub fn rectangles(edges_hz: &[f32], fft_size: usize) -> Self {
        Self::new(edges_hz.len() - 1, fft_size, |band, hz| {
            let inside = (edges_hz[band]..edges_hz[band + 1]).contains(&hz) && hz < SAMPLE_RATE_HZ / 2.0;
            f32::from(inside) * if hz == 0.0 { 0.5 } else { 1.0 }
        })
    }

    pub fn len(&self) -> usize {
        self.filters.len()
    }

    /// How many bins [`Self::apply`] reads, padding included.
    pub fn bins_read(&self) -> usize {
        self.filters.iter().rev().take(4).map(|filter| filter.first_bin + RUN * filter.weights.len()).max().unwrap_or(0)
    }

    /// From some spectra of one length, one after the other, to their values in each band.
    pub fn apply<'a>(&self, spectra: &[f32], sums: &'a mut Vec<f32>) -> &'a [[f32; GROUP]] {
        // The lanes of all bands are summed together, by halves, which is faster than band by band.
        let lanes = self.len() * GROUP * RUN;
        sums.resize(sums.len().max(2 * lanes), 0.0);
        let (mut sums, mut room) = sums.split_at_mut(lanes);
        apply_filters(&self.filters, spectra, sums);
        for _ in 0..RUN.ilog2() {
            let (halved, rest) = room.split_at_mut(sums.len() / 2);
            add_pairs(sums.as_chunks().0, halved);
            (sums, room) = (halved, rest);
        }
        sums.as_chunks().0
    }
}

#[multiversion(targets = "simd")]
fn apply_filters(filters: &[Filter], spectra: &[f32], sums: &mut [f32]) {
    let bins = spectra.len() / GROUP;
    for (Filter { first_bin, weights }, sums) in filters.iter().zip(sums.as_chunks_mut().0.as_chunks_mut().0) {
        let runs = |spectrum: usize| &spectra[spectrum * bins + first_bin..].as_chunks::<RUN>().0[..weights.len()];
        let (runs, mut lanes) = ([runs(0), runs(1), runs(2), runs(3)], [[0.0; RUN]; GROUP]);
        for (run, weights) in weights.iter().enumerate() {
            for spectrum in 0..GROUP {
                for lane in 0..RUN {
                    lanes[spectrum][lane] += weights[lane] * runs[spectrum][run][lane];
                }
            }
        }
        *sums = lanes;
    }
}

#[multiversion(targets = "simd")]
fn add_pairs(pairs: &[[f32; 2]], sums: &mut [f32]) {
    for (sum, [a, b]) in sums.iter_mut().zip(pairs) {
        *sum = a + b;
    }
}

/// From `(semitones, frames)` to `(12, frames)`: folded into one octave, each frame of unit length.
pub fn chroma(semitones: &ArrayRef2<f32>) -> Array2<f32> {
    let mut chroma = Array2::zeros((12, semitones.ncols()));
    for (semitone, row) in semitones.row_slices().enumerate() {
        kernels::add_scaled(chroma.row_slice_mut(semitone % 12), row, 1.0);
    }
    chroma.normalise_columns();
    chroma
}

/// From `(bands, frames)` to `(coefficients, frames)`, by the orthonormal DCT-II.
pub fn dct(bands: &Array2<f32>, coefficients: Range<usize>) -> Array2<f32> {
    let count = bands.nrows() as f32;
    let basis = Array2::from_shape_fn((coefficients.len(), bands.nrows()), |(row, band)| {
        let order = (coefficients.start + row) as f32;
        let scale = if order == 0.0 { 1.0 } else { 2.0 };
        (scale / count).sqrt() * (PI * order * (band as f32 + 0.5) / count).cos()
    });
    basis.times(bands)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_full_dct_keeps_distances() {
        let bands = Array2::from_shape_fn((12, 2), |(band, frame)| ((band * 7 + frame * 3) % 5) as f32);
        let distance = |frames: &Array2<f32>| (&frames.column(0) - &frames.column(1)).pow2().sum();
        assert!((distance(&dct(&bands, 0..12)) - distance(&bands)).abs() < 1e-3);
    }

    #[test]
    fn a_thousand_hertz_is_a_thousand_mel() {
        let two_thousand_mel_hz = 3428.7;
        assert!((mel_corners_hz(1, 0.0..=two_thousand_mel_hz)[1] - 1000.0).abs() < 0.5);
    }
}
