//! The short-time Fourier transform, reduced to bands as it goes so that no whole spectrogram is ever held.

use std::f32::consts::TAU;
use std::sync::Arc;

use multiversion::multiversion;
use ndarray::Array2;
use realfft::num_complex::Complex32;
use rustfft::FftDirection;

use super::aligned::Aligned;
use super::fft;
use super::filterbank::{FilterBank, GROUP};
use super::kernels::{self, LANES};
use super::{Rows, SAMPLE_RATE_HZ};

/// The symmetric Hann window.
pub fn hann(length: usize) -> Vec<f32> {
    (0..length).map(|n| 0.5 - 0.5 * (TAU * n as f32 / (length - 1).max(1) as f32).cos()).collect()
}

/// The periodic Hamming window.
pub fn hamming(length: usize) -> Vec<f32> {
    (0..length).map(|n| 0.54 - 0.46 * (TAU * n as f32 / length as f32).cos()).collect()
}

pub fn frame_rate_hz(hop: usize) -> f32 {
    SAMPLE_RATE_HZ / hop as f32
}

#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Magnitude,
    Power,
}

/// The power spectrum of real frames, from a complex FFT of half their length. `realfft` does the same, but untangles
/// every bin and one at a time, which takes longer than the transform.
struct PowerSpectrum {
    plan: Arc<dyn rustfft::Fft<f32>>,
    window: Aligned<f32>,
    /// Even samples in the real parts and odd ones in the imaginary.
    packed: Aligned<Complex32>,
    /// With room to repeat the first bin at the end.
    bins: Aligned<Complex32>,
    scratch: Aligned<Complex32>,
    turns: [Aligned<f32>; 2],
}

impl PowerSpectrum {
    fn new(window: &[f32]) -> Self {
        let (size, half) = (window.len(), window.len() / 2);
        let plan = fft::complex_plan(half, FftDirection::Forward);
        let turns = [f32::cos, f32::sin].map(|wave| {
            Aligned::copy_of(&(0..=half).map(|bin| wave(TAU * bin as f32 / size as f32)).collect::<Vec<_>>())
        });
        let [packed, bins, scratch] = [half, half + 1, plan.get_outofplace_scratch_len()].map(Aligned::zeros);
        Self { plan, window: Aligned::copy_of(window), packed, bins, scratch, turns }
    }

    fn of(&mut self, samples: &[f32], power: &mut [f32]) {
        let half = self.packed.len();
        pack(samples, &self.window, &mut self.packed);
        self.packed[half.min(samples.len() / 2)..].fill(Complex32::ZERO);
        self.plan.process_outofplace_with_scratch(&mut self.packed, &mut self.bins[..half], &mut self.scratch);
        self.bins[half] = self.bins[0];
        untangle(&self.bins, &self.turns[0], &self.turns[1], power);
    }
}

#[multiversion(targets = "simd")]
fn pack(samples: &[f32], window: &[f32], packed: &mut [Complex32]) {
    for ((packed, samples), window) in packed.iter_mut().zip(samples.as_chunks::<2>().0).zip(window.as_chunks::<2>().0)
    {
        *packed = Complex32::new(samples[0] * window[0], samples[1] * window[1]);
    }
}

#[multiversion(targets = "simd")]
fn untangle(packed: &[Complex32], cosines: &[f32], sines: &[f32], power: &mut [f32]) {
    let pairs = packed.iter().zip(packed.iter().rev());
    for ((power, (own, mirror)), (cosine, sine)) in power.iter_mut().zip(pairs).zip(cosines.iter().zip(sines)) {
        let (odd_re, odd_im) = (own.im + mirror.im, mirror.re - own.re);
        let re = own.re + mirror.re + cosine * odd_re + sine * odd_im;
        let im = own.im - mirror.im + cosine * odd_im - sine * odd_re;
        *power = 0.25 * (re * re + im * im);
    }
}

#[multiversion(targets = "simd")]
fn levels(power: &[f32], level: Level, out: &mut [f32]) {
    for (out, &power) in out.iter_mut().zip(power) {
        *out = if level == Level::Power { power } else { power.sqrt() };
    }
}

/// One band spectrogram wanted from a pass over the signal.
pub struct Reduction<'a> {
    pub bank: &'a FilterBank,
    pub level: Level,
    /// Takes every so many of the pass's frames.
    pub frame_step: usize,
}

/// Several band spectrograms, each `(bands, frames)`, from one transform. Only whole frames count, but there is always
/// at least one.
pub fn band_spectrograms<const N: usize>(
    samples: &[f32],
    window: &[f32],
    hop: usize,
    reductions: [Reduction; N],
) -> [Array2<f32>; N] {
    let frames = samples.len().saturating_sub(window.len()) / hop + 1;
    let mut spectrum = PowerSpectrum::new(window);
    let mut power = Aligned::zeros(reductions.iter().map(|reduction| reduction.bank.bins_read()).max().unwrap_or(0));
    let mut tiles = reductions.each_ref().map(|r| Aligned::zeros(GROUP * r.bank.bins_read().next_multiple_of(LANES)));
    let mut outputs = reductions.each_ref().map(|r| Array2::zeros((r.bank.len(), frames.div_ceil(r.frame_step))));
    let mut sums = Vec::new();
    for frame in 0..frames {
        kernels::prefetch_from(samples, (frame + 1) * hop + window.len(), hop);
        spectrum.of(&samples[frame * hop..], &mut power);
        for ((reduction, tile), output) in reductions.iter().zip(&mut tiles).zip(&mut outputs) {
            if frame % reduction.frame_step != 0 {
                continue;
            }
            let column = frame / reduction.frame_step;
            let (row, bins) = (column % GROUP, tile.len() / GROUP);
            levels(&power, reduction.level, &mut tile[row * bins..][..bins]);
            let (first, columns) = (column - row, output.ncols());
            if row + 1 == GROUP || column + 1 == columns {
                let bands = output.values_mut().chunks_exact_mut(columns).zip(reduction.bank.apply(tile, &mut sums));
                for (band, values) in bands {
                    match band[first..].first_chunk_mut() {
                        Some(group) => *group = *values,
                        None => band[first..].copy_from_slice(&values[..=row]),
                    }
                }
            }
        }
    }
    outputs
}

/// `(bands, frames)`.
pub fn band_spectrogram(samples: &[f32], window: &[f32], hop: usize, bank: &FilterBank, level: Level) -> Array2<f32> {
    let [bands] = band_spectrograms(samples, window, hop, [Reduction { bank, level, frame_step: 1 }]);
    bands
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::stats;
    use crate::testing::tone;

    #[test]
    fn the_quick_power_spectrum_matches_the_plain_one() {
        let (samples, window, mut power) = (crate::testing::noise(1, 0.1), hamming(512), vec![0.0; 257]);
        PowerSpectrum::new(&window).of(&samples, &mut power);
        let mut fft = fft::Fft::new(512);
        assert!(
            fft.windowed_spectrum(&samples, &window)
                .iter()
                .zip(power)
                .all(|(bin, power)| (bin.norm_sqr() - power).abs() < 1e-3)
        );
    }

    #[test]
    fn a_tone_lands_in_its_band_with_its_amplitude() {
        let bank = FilterBank::rectangles(&[0.0, 500.0, 1500.0, 5000.0], 1024);
        let window = hann(1024);
        let bands = band_spectrogram(&tone(1000.0, 1.0), &window, 512, &bank, Level::Power);
        assert_eq!(bands.ncols(), 42);
        assert_eq!(stats::argmax(&bands.column(7).to_vec()), 1);
        let parseval = 0.25 * 1024.0 * kernels::dot(&window, &window) * 0.25;
        assert!((bands[[1, 7]] / parseval - 1.0).abs() < 1e-3);
    }
}
