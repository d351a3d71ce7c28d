//! Battenberg, "Calculating musical rhythm similarity", a poster from CNMAT, Berkeley.
//!
//! Cepstra of 23 ms frames; their self-similarity under Euclidean distance; the mean of each diagonal, which is Foote's
//! beat spectrum, in windows of 7 s; a mixture of five Gaussians over those spectra. Mixtures are compared by
//! Goldberger's approximation of the Kullback-Leibler divergence, after a transform that makes nearby tempi alike.
//!
//! Departures from the poster, which gives few parameters:
//! - Thirteen cepstra, windows every 0.5 s, lags up to 4 s, and each spectrum negated and standardised.
//! - Each diagonal gives its mean, where the poster has its sum, which would fall as the diagonals shorten.
//! - Variances have a floor, and a clip with few windows gets fewer components.
//! - The tempo-similarity matrix is a triangle in log lag, which is symmetric and positive definite where the poster's
//!   rows of triangles are not.
//! - The divergence is summed over both directions, less each mixture's from itself, and held at zero or more.
//! - The onset baseline simplifies Klapuri's accent signals to the rises of 40 compressed and smoothed mel bands, with
//!   none of the level mixed back in. It sums the modulation spectra of their four registers.

mod distance;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::compact::{HalfFloats, Magnitudes};
use crate::analysis::spectra::{FRAME_RATE_HZ, MEL_BANDS, ShortSpectra};
use crate::analysis::{Axis, Feature, NamedArray, Signal};
use crate::dsp::fft::Fft;
use crate::dsp::filterbank::{self, FilterBank, Height};
use crate::dsp::lags::{self, Windows};
use crate::dsp::mixture::Mixture;
use crate::dsp::stft::{self, Level};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, filter, kernels, stack_rows, stats};
pub use distance::{Goldberger, TempoSimilarity};

pub const SOURCE: &str = "Battenberg, after Foote 2002";

const FRAME: usize = 512;
const BANDS: usize = 26;
const CEPSTRA: usize = 13;
const WINDOWS: Windows = Windows { hop_frames: 22, length_hops: 14, step_frames: 1 };
const POINTS: usize = 172;
const LAG_AXIS: Axis = Axis::lags(FRAME as f32 / SAMPLE_RATE_HZ);
const MOST_COMPONENTS: usize = 5;
const WINDOWS_PER_COMPONENT: usize = 12;
const EM_ROUNDS: usize = 10;
/// Overlapping windows are nearly alike, so a component's own variance understates the music's.
const LEAST_VARIANCE: f32 = 0.1;
const ONSET_FFT_SIZE: usize = 1024;
const ONSET_REGISTERS: usize = 4;
const ONSET_COMPRESSION: f32 = 100.0;

/// A mixture of Gaussians over the windows' spectra.
#[derive(Serialize, Deserialize)]
pub struct Clusters {
    weights: Vec<f32>,
    means: HalfFloats,
    variances: Magnitudes,
}

impl Clusters {
    /// `spectra` is `(windows, points)`.
    fn fit(mut spectra: Array2<f32>) -> Self {
        spectra.row_slices_mut().for_each(stats::standardise);
        let components = (spectra.nrows() / WINDOWS_PER_COMPONENT).clamp(1, MOST_COMPONENTS);
        let mixture = Mixture::fit(&spectra.transposed(), components, EM_ROUNDS, LEAST_VARIANCE);
        let (means, variances) = (HalfFloats::new(mixture.means.values()), Magnitudes::new(mixture.variances.values()));
        Self { weights: mixture.weights, means, variances }
    }

    /// EM keeps the weighted mean of its components at the mean of the data.
    fn mean(&self) -> Vec<f32> {
        self.means.to_rows_of(POINTS).mixed_by(&self.weights)
    }
}

/// A feature that is a mixture over spectra whose points are proportional to a period or to a rate.
pub trait Spectra: Feature {
    const AXIS: Axis;

    fn clusters(&self) -> &Clusters;

    fn mean(&self) -> NamedArray {
        NamedArray::curve("mean", &self.clusters().mean(), Self::AXIS)
    }

    fn cluster_weights(&self) -> &[f32] {
        &self.clusters().weights
    }

    fn cluster_means(&self) -> NamedArray {
        NamedArray::table("cluster_means", self.clusters().means.to_rows_of(POINTS), CLUSTER_AXIS, Self::AXIS)
    }
}

const CLUSTER_AXIS: Axis = Axis::numbered("cluster", "cluster");

fn describe<F: Spectra>(feature: &F) -> Vec<NamedArray> {
    let variances = feature.clusters().variances.to_rows_of(POINTS);
    let variances = NamedArray::table("cluster_variances", variances, CLUSTER_AXIS, F::AXIS);
    let weights = NamedArray::curve("cluster_weights", feature.cluster_weights(), CLUSTER_AXIS);
    vec![feature.mean(), weights, feature.cluster_means(), variances]
}

#[derive(Serialize, Deserialize)]
pub struct BeatSpectra(Clusters);

impl Feature for BeatSpectra {
    const KEY: &'static str = "beat-spectrum";
    const VERSION: u32 = 1;

    fn extract(signal: &Signal) -> Self {
        let corners_hz = filterbank::mel_corners_hz(BANDS, 0.0..=SAMPLE_RATE_HZ / 2.0);
        let bank = FilterBank::triangles(&corners_hz, FRAME, Height::Unit);
        let mut bands = stft::band_spectrogram(signal.samples(), &stft::hann(FRAME), FRAME, &bank, Level::Power);
        let floor = 1e-6 * stats::mean(bands.values()).max(1e-20);
        kernels::scaled_log(bands.values_mut(), floor, 1.0);
        let distances = lags::diagonal_means(&filterbank::dct(&bands, 0..CEPSTRA), WINDOWS, POINTS);
        Self(Clusters::fit(-distances))
    }

    fn describe(&self) -> Vec<NamedArray> {
        describe(self)
    }
}

impl Spectra for BeatSpectra {
    const AXIS: Axis = LAG_AXIS;

    fn clusters(&self) -> &Clusters {
        &self.0
    }
}

#[derive(Serialize, Deserialize)]
pub struct OnsetSpectra(Clusters);

impl Feature for OnsetSpectra {
    const KEY: &'static str = "beat-spectrum-onsets";
    const VERSION: u32 = 1;

    fn extract(signal: &Signal) -> Self {
        let levels =
            signal.shared::<ShortSpectra>().mel.mapv(|level| kernels::ln(1.0 + ONSET_COMPRESSION * level * level));
        let rises = filter::rises(&stack_rows(levels.row_slices().map(|band| filter::gaussian(band, 1.0))), 1);
        let width = MEL_BANDS / ONSET_REGISTERS;
        let accents = (0..ONSET_REGISTERS).map(|register| rises.sum_of_rows(register * width..(register + 1) * width));
        let accents = stack_rows(accents);

        let hop = 2 * WINDOWS.hop_frames;
        let window = stft::hann((hop * WINDOWS.length_hops).min(accents.ncols()));
        let mut fft = Fft::new(ONSET_FFT_SIZE);
        let spectra = (0..=accents.ncols() - window.len()).step_by(hop).map(|start| {
            let mut sum = vec![0.0; POINTS];
            for accent in accents.row_slices() {
                let mut piece = accent[start..start + window.len()].to_vec();
                stats::remove_mean(&mut piece);
                let bins = &fft.windowed_spectrum(&piece, &window)[1..];
                sum.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += bin.norm_sqr().sqrt());
            }
            sum
        });
        Self(Clusters::fit(stack_rows(spectra)))
    }

    fn describe(&self) -> Vec<NamedArray> {
        describe(self)
    }
}

impl Spectra for OnsetSpectra {
    const AXIS: Axis = Axis::modulation(FRAME_RATE_HZ / ONSET_FFT_SIZE as f32);

    fn clusters(&self) -> &Clusters {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{drums, signal};

    #[test]
    fn the_beat_spectrum_peaks_at_the_length_of_the_pattern() {
        let mean = BeatSpectra::extract(&signal(drums("k.h.s.h.k.k.s...", 100.0, 20.0))).0.mean();
        assert!((LAG_AXIS.at(5.0 + stats::argmax(&mean[5..]) as f32) - 2.4).abs() < 0.03);
    }

    #[test]
    fn clusters_keep_two_rhythms_apart() {
        let samples = [drums("k...", 60.0, 40.0), drums("k...", 86.0, 40.0)].concat();
        let means = BeatSpectra::extract(&signal(samples)).cluster_means().values;
        let first_peaks_s: Vec<f32> =
            means.row_slices().map(|mean| LAG_AXIS.at(20.0 + stats::argmax(&mean[20..50]) as f32)).collect();
        assert!([1.0, 0.7].iter().all(|beat_s| first_peaks_s.iter().any(|peak_s| (peak_s - beat_s).abs() < 0.03)));
    }

    #[test]
    fn the_onset_spectrum_peaks_at_the_rate_of_the_onsets() {
        let mean = OnsetSpectra::extract(&signal(drums("s.", 120.0, 12.0))).0.mean();
        assert!((OnsetSpectra::AXIS.at(stats::argmax(&mean) as f32) - 4.0).abs() < 0.1);
    }
}
