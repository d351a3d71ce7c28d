//! Lidy and Rauber, "Computing statistical spectrum descriptors for audio music similarity and retrieval", MIREX 2006.
//!
//! Every third segment of six seconds becomes loudness in sone over 23 Bark bands. Seven statistics of each band make
//! the descriptor (SSD). The spectrum of each band's loudness makes the rhythm pattern, and its sum over the bands
//! the rhythm histogram. Each is the median over the segments, and is compared by city-block distance.
//!
//! Departures from the paper:
//! - Decibels become sone with no step through phon, as the text has it. The gain is that of the authors' later code.
//! - The first and last segments, which the paper skips, are those of the analysed two minutes, not of the whole track.
//! - Under 45 s no segment is skipped, as in that code, and under six seconds the one segment is shorter.
//! - The paper only names the rhythm pattern and histogram. They follow the authors' ISMIR 2005 paper and that code,
//!   where the pattern is weighted by fluctuation strength but neither differentiated nor blurred.

use std::f32::consts::{LN_2, LOG10_E, TAU};
use std::marker::PhantomData;

use ndarray::{Array2, ArrayRef2};
use serde::{Deserialize, Serialize};

use super::Balance;
use super::compact::{Bytes, HalfFloats, Magnitudes};
use super::metric::{Metric, measure_each};
use crate::analysis::spectra::{FRAME_RATE_HZ, HOP};
use crate::analysis::{Axis, Feature, NamedArray, Shared, Signal};
use crate::dsp::fft::Fft;
use crate::dsp::filterbank::{FilterBank, fluctuation_strength};
use crate::dsp::stft::{self, Level};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, kernels, stack_rows, stats};

pub const SOURCE: &str = "Lidy and Rauber 2006";
pub const STATISTICS: [&str; 7] = ["mean", "variance", "skewness", "kurtosis", "median", "min", "max"];

const BARK_EDGES_HZ: [f32; 24] = [
    0.0, 100.0, 200.0, 300.0, 400.0, 510.0, 630.0, 770.0, 920.0, 1080.0, 1270.0, 1480.0, 1720.0, 2000.0, 2320.0,
    2700.0, 3150.0, 3700.0, 4400.0, 5300.0, 6400.0, 7700.0, 9500.0, 12_000.0,
];
const BANDS: usize = BARK_EDGES_HZ.len() - 1;
const BAND_AXIS: Axis = Axis::numbered("bark_band", "Bark band");
const GAIN: f32 = 0.0875 * 32_768.0;
const FFT_SIZE: usize = 512;
const SEGMENT_SAMPLES: usize = 1 << 17;
const SKIPPING_FROM_S: f32 = 45.0;
const MODULATION_FFT_SIZE: usize = 512;
const MODULATION_BINS: usize = 60;
const MODULATION_AXIS: Axis = Axis::modulation(FRAME_RATE_HZ / MODULATION_FFT_SIZE as f32);

/// Loudness in sone, as `(bands, frames)`, of each analysed segment.
struct Segments(Vec<Array2<f32>>);

impl Shared for Segments {
    fn derive(signal: &Signal) -> Self {
        let samples = signal.samples();
        let window = stft::hann(FFT_SIZE);
        let bank = FilterBank::rectangles(&BARK_EDGES_HZ, FFT_SIZE);
        let power_scale = 2.0 * GAIN * GAIN / (TAU * kernels::dot(&window, &window));
        let all: Vec<&[f32]> = samples.chunks_exact(SEGMENT_SAMPLES.min(samples.len())).collect();
        let (skip, step) = if (samples.len() as f32) < SKIPPING_FROM_S * SAMPLE_RATE_HZ { (0, 1) } else { (1, 3) };
        let sones = |segment: &&[f32]| {
            let power = stft::band_spectrogram(segment, &window, HOP, &bank, Level::Power);
            power.mapv_into(|power| sone(10.0 * LOG10_E * kernels::ln(kernels::greater(power * power_scale, 1.0))))
        };
        Self(all[skip..all.len() - skip].iter().step_by(step).map(sones).collect())
    }
}

impl Segments {
    /// The median over the segments of each value of their descriptions, row after row.
    fn median(&self, describe: impl Fn(&Array2<f32>) -> Array2<f32>) -> Vec<f32> {
        let descriptions: Vec<Array2<f32>> = self.0.iter().map(describe).collect();
        stack_rows(descriptions.iter().map(|description| description.values())).median_of_rows()
    }
}

fn sone(decibels: f32) -> f32 {
    let loud = LN_2 * (decibels - 40.0) / 10.0;
    let quiet = 2.642 * kernels::ln(kernels::greater(decibels / 40.0, 1e-20));
    f32::from(decibels > 0.0) * kernels::exp(if decibels >= 40.0 { loud } else { quiet })
}

/// In the order of [`STATISTICS`].
fn statistics(loudness: &[f32]) -> [f32; 7] {
    let mean = stats::mean(loudness);
    let moment =
        |order| loudness.iter().map(|&value| f64::from(value - mean).powi(order)).sum::<f64>() / loudness.len() as f64;
    let variance = moment(2);
    let shape = |order: i32| if variance > 1e-12 { (moment(order) / variance.sqrt().powi(order)) as f32 } else { 0.0 };
    let median = stats::median(&mut loudness.to_vec());
    [mean, variance as f32, shape(3), shape(4), median, stats::min(loudness), stats::max(loudness)]
}

/// From `(bands, frames)` to `(bands, rates)`.
fn modulation_spectra(sones: &ArrayRef2<f32>) -> Array2<f32> {
    let mut fft = Fft::new(MODULATION_FFT_SIZE);
    stack_rows(sones.row_slices().map(|band| {
        let magnitudes = fft.spectrum(band)[1..=MODULATION_BINS].iter().map(|bin| bin.norm_sqr().sqrt());
        magnitudes.map(|magnitude| magnitude / (MODULATION_FFT_SIZE / 2) as f32).collect::<Vec<f32>>()
    }))
}

/// A feature that is compared value by value.
pub trait Vector: Feature {
    fn vector(self) -> Vec<f32>;
}

/// All the means, then all the variances, and so on.
#[derive(Serialize, Deserialize)]
pub struct Ssd(Vec<f32>);

impl Feature for Ssd {
    const KEY: &'static str = "ssd";
    const VERSION: u32 = 1;

    fn extract(signal: &Signal) -> Self {
        Self(signal.shared::<Segments>().median(|sones| stack_rows(sones.row_slices().map(statistics)).transposed()))
    }

    fn describe(&self) -> Vec<NamedArray> {
        STATISTICS
            .iter()
            .zip(self.0.chunks(BANDS))
            .map(|(key, values)| NamedArray::curve(key, values, BAND_AXIS))
            .collect()
    }
}

impl Vector for Ssd {
    fn vector(self) -> Vec<f32> {
        self.0
    }
}

#[derive(Serialize, Deserialize)]
pub struct RhythmPattern(Magnitudes);

impl Feature for RhythmPattern {
    const KEY: &'static str = "rhythm-pattern";
    const VERSION: u32 = 1;

    fn extract(signal: &Signal) -> Self {
        let mut pattern = signal.shared::<Segments>().median(|sones| modulation_spectra(sones));
        for (index, value) in pattern.iter_mut().enumerate() {
            *value *= fluctuation_strength(MODULATION_AXIS.at((index % MODULATION_BINS) as f32));
        }
        Self(Magnitudes::new(&pattern))
    }

    fn describe(&self) -> Vec<NamedArray> {
        vec![NamedArray::table("pattern", self.0.to_rows_of(MODULATION_BINS), BAND_AXIS, MODULATION_AXIS)]
    }
}

impl Vector for RhythmPattern {
    fn vector(self) -> Vec<f32> {
        self.0.to_vec()
    }
}

#[derive(Serialize, Deserialize)]
pub struct RhythmHistogram(HalfFloats);

impl Feature for RhythmHistogram {
    const KEY: &'static str = "rhythm-histogram";
    const VERSION: u32 = 1;

    fn extract(signal: &Signal) -> Self {
        Self(HalfFloats::new(
            &signal.shared::<Segments>().median(|sones| stack_rows([modulation_spectra(sones).sum_of_rows(0..BANDS)])),
        ))
    }

    fn describe(&self) -> Vec<NamedArray> {
        vec![NamedArray::curve("histogram", &self.0.to_vec(), MODULATION_AXIS)]
    }
}

impl Vector for RhythmHistogram {
    fn vector(self) -> Vec<f32> {
        self.0.to_vec()
    }
}

pub struct CityBlock<F>(PhantomData<F>);

impl<F: Vector> Metric for CityBlock<F> {
    type Feature = F;
    type Model = Vec<f32>;
    type Sketch = Bytes;

    fn fit(_sample: &[F]) -> Self {
        Self(PhantomData)
    }

    fn model(&self, feature: F, _packed: Option<&[u8]>) -> Vec<f32> {
        feature.vector()
    }

    fn distance(&self, a: &Vec<f32>, b: &Vec<f32>, _balance: Balance) -> f32 {
        kernels::city_block(a, b)
    }

    fn sketch(&self, model: &Vec<f32>) -> Bytes {
        Bytes::new(model)
    }

    fn rough_distances(&self, query: &Vec<f32>, _balance: Balance, sketches: &[&Bytes]) -> Vec<f32> {
        measure_each(sketches, |sketch| kernels::city_block(query, &sketch.to_vec()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{signal, tone, tremolo};

    #[test]
    fn ten_decibels_double_the_loudness_above_forty() {
        for (decibels, expected) in [(0.0, 0.0), (20.0, 0.1602), (40.0, 1.0), (50.0, 2.0), (70.0, 8.0)] {
            assert!((sone(decibels) - expected).abs() < 1e-3);
        }
    }

    #[test]
    fn statistics_match_a_worked_example_and_a_constant_has_no_shape() {
        let expected = [1.0, 3.0, 1.1547, 2.3333, 0.0, 0.0, 4.0];
        assert!(statistics(&[0.0, 0.0, 0.0, 4.0]).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3));
        assert_eq!(statistics(&[2.0; 9]), [2.0, 0.0, 0.0, 0.0, 2.0, 2.0, 2.0]);
    }

    #[test]
    fn a_tone_is_loudest_in_its_bark_band() {
        assert_eq!(stats::argmax(&Ssd::extract(&signal(tone(1000.0, 7.0))).0[..BANDS]), 8);
    }

    #[test]
    fn a_tremolo_shows_at_its_band_and_rate() {
        let signal = signal(tremolo(1000.0, 3.03, 13.0));
        let peak = stats::argmax(&RhythmPattern::extract(&signal).vector());
        assert_eq!((peak / MODULATION_BINS, peak % MODULATION_BINS), (8, 17));
        assert_eq!(stats::argmax(&RhythmHistogram::extract(&signal).vector()), 17);
    }
}
