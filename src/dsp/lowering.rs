//! Lowers a sample rate by a ratio of small whole numbers, by cutting short the spectra of overlapping blocks.
//!
//! Two blocks go through each transform, as its real and its imaginary part. That and a small overlap make it several
//! times as quick as a general resampler.

use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

use multiversion::multiversion;
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftDirection};

use super::aligned::Aligned;
use super::fft;

/// A block has at least about so many outputs.
const LEAST_OUTPUTS: usize = 2048;
/// One in so many of them is dropped at either end.
const MARGIN_DIVISOR: usize = 16;
const MOST_INPUTS: usize = 1 << 15;
/// As shares of the highest frequency that the new rate holds: where the level is halved, and how far either way it
/// falls.
const CUTOFF: f32 = 0.987;
const FALL: f32 = 0.011;

pub struct Lowering {
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    /// For each bin of the outputs' spectrum.
    gains: Vec<f32>,
    block: Aligned<Complex32>,
    spectrum: Aligned<Complex32>,
    scratch: Aligned<Complex32>,
}

impl Lowering {
    /// None if the ratio is not that of small numbers.
    pub fn new(from_hz: usize, to_hz: usize) -> Option<Self> {
        let least_outputs = (1..=to_hz).find(|outputs| (outputs * from_hz).is_multiple_of(to_hz))?;
        let outputs = least_outputs * (LEAST_OUTPUTS / least_outputs).next_power_of_two().max(MARGIN_DIVISOR);
        let inputs = Some(outputs * from_hz / to_hz).filter(|&inputs| inputs <= MOST_INPUTS)?;
        let gain = |bin: usize| {
            let share = 2.0 * bin.min(outputs - bin) as f32 / outputs as f32;
            (0.5 - 0.5 * (FRAC_PI_2 * ((share - CUTOFF) / FALL).clamp(-1.0, 1.0)).sin()) / inputs as f32
        };
        let (forward, inverse) =
            (fft::complex_plan(inputs, FftDirection::Forward), fft::complex_plan(outputs, FftDirection::Inverse));
        let room = forward.get_outofplace_scratch_len().max(inverse.get_outofplace_scratch_len());
        let [block, spectrum, scratch] = [inputs, inputs, room].map(Aligned::zeros);
        Some(Self { forward, inverse, gains: (0..outputs).map(gain).collect(), block, spectrum, scratch })
    }

    /// How many inputs must come before the one at which the first output lies.
    pub fn reach(&self) -> usize {
        self.block.len() / MARGIN_DIVISOR
    }

    /// Appends the outputs of as many whole pairs of blocks as there are, and returns how many inputs that uses up.
    pub fn run(&mut self, input: &[f32], out: &mut Vec<f32>) -> usize {
        let (inputs, outputs) = (self.block.len(), self.gains.len());
        let (hop, margin, half) = (inputs - 2 * self.reach(), outputs / MARGIN_DIVISOR, outputs / 2);
        let pairs = input.len().saturating_sub(2 * self.reach()) / (2 * hop);
        for both in (0..pairs).map(|pair| &input[2 * pair * hop..]) {
            join(both, &both[hop..], &mut self.block);
            self.forward.process_outofplace_with_scratch(&mut self.block, &mut self.spectrum, &mut self.scratch);
            self.spectrum.copy_within(inputs - half.., half);
            let (spectrum, block) = (&mut self.spectrum[..outputs], &mut self.block[..outputs]);
            spectrum.iter_mut().zip(&self.gains).for_each(|(bin, gain)| *bin *= gain);

            self.inverse.process_outofplace_with_scratch(spectrum, block, &mut self.scratch);
            part(&block[margin..outputs - margin], out);
        }
        2 * pairs * hop
    }
}

#[multiversion(targets = "simd")]
fn join(earlier: &[f32], later: &[f32], both: &mut [Complex32]) {
    for ((both, &earlier), &later) in both.iter_mut().zip(earlier).zip(later) {
        *both = Complex32::new(earlier, later);
    }
}

#[multiversion(targets = "simd")]
fn part(both: &[Complex32], out: &mut Vec<f32>) {
    let written = out.len();
    out.resize(written + 2 * both.len(), 0.0);
    let (earlier, later) = out[written..].split_at_mut(both.len());
    for ((both, earlier), later) in both.iter().zip(earlier).zip(later) {
        (*earlier, *later) = (both.re, both.im);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::stats;

    #[test]
    fn a_high_tone_stays_in_place_and_one_that_would_fold_over_is_stopped() {
        let tone = |hz: f64, rate_hz: usize| {
            (0..2 * rate_hz).map(move |n| (std::f64::consts::TAU * hz * n as f64 / rate_hz as f64).sin() as f32)
        };
        for from_hz in [48_000, 64_000, 88_200, 96_000, 192_000] {
            let lowered = |hz| {
                let (mut filter, mut out) = (Lowering::new(from_hz, 22_050).unwrap(), Vec::new());
                let input: Vec<f32> = vec![0.0; filter.reach()].into_iter().chain(tone(hz, from_hz)).collect();
                filter.run(&input, &mut out);
                out
            };
            let errors = lowered(10_001.0).into_iter().zip(tone(10_001.0, 22_050)).map(|(a, b)| (a - b).abs());
            assert!(errors.skip(300).fold(0.0, f32::max) < 1e-3, "{from_hz}");
            assert!(lowered(11_200.0).len() > 30_000 && stats::rms(&lowered(11_200.0)[300..]) < 1e-3, "{from_hz}");
        }
        assert!(Lowering::new(48_001, 22_050).is_none());
    }
}
