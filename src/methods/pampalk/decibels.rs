//! The mel spectrogram in decibels, from which both the timbre and the fluctuation are taken.

use ndarray::Array2;

use crate::analysis::spectra::{SHORT_FFT, ShortSpectra};
use crate::analysis::{Shared, Signal};
use crate::dsp::{Rows, kernels};

/// Full scale counts as 96 dB.
const GAIN: f32 = 63_095.734;

/// `(36, frames)`. The shared one is that of 2005.
pub struct Decibels(pub Array2<f32>);

impl Decibels {
    /// From the unscaled band power of Hann windows of `fft_size`, in the same shape.
    pub fn new(mut power: Array2<f32>, fft_size: usize) -> Self {
        let window_sum = (fft_size - 1) as f32 / 2.0;
        power *= (2.0 * GAIN / window_sum).powi(2);
        kernels::scaled_log(power.values_mut(), 1.0, 10.0 * std::f32::consts::LOG10_E);
        Self(power)
    }
}

impl Shared for Decibels {
    fn derive(signal: &Signal) -> Self {
        Self::new(signal.shared::<ShortSpectra>().snapped_mel_power.clone(), SHORT_FFT)
    }
}
