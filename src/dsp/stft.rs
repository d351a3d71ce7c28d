//! The short-time Fourier transform, reduced to bands as it goes so that no whole spectrogram is ever held.

use std::cell::RefCell;
use std::f32::consts::TAU;
use std::sync::Arc;

use multiversion::multiversion;
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::filterbank::FilterBank;
use super::{Matrix, SAMPLE_RATE_HZ, kernels};

thread_local! {
    static PLANNER: RefCell<RealFftPlanner<f32>> = RefCell::new(RealFftPlanner::new());
}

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

/// A real FFT of one size with its buffers.
pub struct Fft {
    plan: Arc<dyn RealToComplex<f32>>,
    input: Vec<f32>,
    output: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Fft {
    pub fn new(size: usize) -> Self {
        let plan = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(size));
        Self { input: plan.make_input_vec(), output: plan.make_output_vec(), scratch: plan.make_scratch_vec(), plan }
    }

    /// The spectrum of `values`, padded with zeros to the FFT's size.
    pub fn spectrum(&mut self, values: &[f32]) -> &[Complex32] {
        self.input[..values.len()].copy_from_slice(values);
        self.run(values.len())
    }

    pub fn windowed_spectrum(&mut self, values: &[f32], window: &[f32]) -> &[Complex32] {
        multiply(values, window, &mut self.input);
        self.run(values.len().min(window.len()))
    }

    fn run(&mut self, filled: usize) -> &[Complex32] {
        self.input[filled..].fill(0.0);
        let done = self.plan.process_with_scratch(&mut self.input, &mut self.output, &mut self.scratch);
        done.expect("the buffers come from the plan");
        &self.output
    }
}

/// The series of even length whose spectrum this is.
pub fn inverse(spectrum: &mut [Complex32]) -> Vec<f32> {
    let size = 2 * (spectrum.len() - 1);
    let plan = PLANNER.with_borrow_mut(|planner| planner.plan_fft_inverse(size));
    let mut values = plan.make_output_vec();
    spectrum[0].im = 0.0;
    spectrum[size / 2].im = 0.0;
    plan.process(spectrum, &mut values).expect("the end bins are real");
    super::stats::scale(&mut values, (size as f32).recip());
    values
}

#[multiversion(targets = "simd")]
fn multiply(a: &[f32], b: &[f32], out: &mut [f32]) {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        *out = a * b;
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Magnitude,
    Power,
}

#[multiversion(targets = "simd")]
fn levels(spectrum: &[Complex32], level: Level, out: &mut [f32]) {
    for (out, bin) in out.iter_mut().zip(spectrum) {
        let power = bin.re * bin.re + bin.im * bin.im;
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

/// Several band spectrograms from one transform. Only whole frames count, but there is always at least one.
pub fn band_spectrograms<const N: usize>(
    samples: &[f32],
    window: &[f32],
    hop: usize,
    reductions: [Reduction; N],
) -> [Matrix; N] {
    let frames = samples.len().saturating_sub(window.len()) / hop + 1;
    let mut fft = Fft::new(window.len());
    let mut bins = vec![0.0; window.len() / 2 + 1 + kernels::LANES];
    let mut outputs = reductions.each_ref().map(|r| Matrix::zeros(r.bank.len(), frames.div_ceil(r.frame_step)));
    for frame in 0..frames {
        let spectrum = fft.windowed_spectrum(&samples[frame * hop..], window);
        for (reduction, output) in reductions.iter().zip(&mut outputs) {
            if frame % reduction.frame_step == 0 {
                levels(spectrum, reduction.level, &mut bins[..reduction.bank.bins_read()]);
                reduction.bank.apply(&bins, output, frame / reduction.frame_step);
            }
        }
    }
    outputs
}

pub fn band_spectrogram(samples: &[f32], window: &[f32], hop: usize, bank: &FilterBank, level: Level) -> Matrix {
    let [bands] = band_spectrograms(samples, window, hop, [Reduction { bank, level, frame_step: 1 }]);
    bands
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::stats;
    use crate::testing::tone;

    #[test]
    fn a_tone_lands_in_its_band_with_its_amplitude() {
        let bank = FilterBank::rectangles(&[0.0, 500.0, 1500.0, 5000.0], 1024);
        let window = hann(1024);
        let bands = band_spectrogram(&tone(1000.0, 1.0), &window, 512, &bank, Level::Power);
        assert_eq!(bands.width(), 42);
        assert_eq!(stats::argmax(&bands.column(7)), 1);
        let parseval = 0.25 * 1024.0 * kernels::dot(&window, &window) * 0.25;
        assert!((bands[[1, 7]] / parseval - 1.0).abs() < 1e-3);
    }
}
