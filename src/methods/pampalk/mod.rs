//! Pampalk, "Speeding up music similarity", MIREX 2005.
//!
//! Both versions describe timbre by a mixture of 30 Gaussians over 19 cepstra. That of 2004 fits it by EM and compares
//! 2000 random samples. That of 2005 takes a quarter of the frames, clusters them by k-means, uses the centres as
//! samples, and mixes in the fluctuation pattern and its Focus and Gravity.
//!
//! Departures from the paper:
//! - Its equation 1 is negated, which makes it a distance, and is held at zero or more.
//! - It gives no rule for merging centres. One is merged into a heavier one nearer than a quarter of the frames' spread.
//! - Its normalising variances are not published. They come from a sample of pairs in the library.
//! - The filter bank, the 12 bands and the pattern's weighting, gradient and blur follow the author's toolbox.
//! - Variances have a floor, and the 2004 samples are seeded.

mod fluctuation;
mod mix;
mod spectral;

pub use fluctuation::{FluctuationPattern, PatternDistance};
pub use mix::Mix;
pub use spectral::MonteCarlo;

use crate::dsp::filterbank::{self, FilterBank, Height};
use crate::dsp::{Matrix, SAMPLE_RATE_HZ, kernels, stats};

pub const SOURCE: &str = "Pampalk 2005";

const BANDS: usize = 36;
/// Full scale counts as 96 dB.
const GAIN: f32 = 63_095.734;

/// Mel triangles with their corners moved to the nearest bin.
pub fn filter_bank(fft_size: usize) -> FilterBank {
    let bin_hz = SAMPLE_RATE_HZ / fft_size as f32;
    let corners_hz = filterbank::mel_corners_hz(BANDS, 0.0..=SAMPLE_RATE_HZ / 2.0);
    let corners_hz: Vec<f32> = corners_hz.iter().map(|hz| (hz / bin_hz).round() * bin_hz).collect();
    FilterBank::triangles(&corners_hz, fft_size, Height::UnitArea)
}

/// From the unscaled band power of Hann windows of `fft_size`.
fn decibels(mut power: Matrix, fft_size: usize) -> Matrix {
    let window_sum = (fft_size - 1) as f32 / 2.0;
    stats::scale(power.values_mut(), (2.0 * GAIN / window_sum).powi(2));
    kernels::scaled_log(power.values_mut(), 1.0, 10.0 * std::f32::consts::LOG10_E);
    power
}

fn decibels_2005(signal: &super::Signal) -> Matrix {
    decibels(signal.short_spectra().pampalk_power.clone(), 1024)
}
