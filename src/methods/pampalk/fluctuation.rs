//! The fluctuation pattern: how strongly each of 12 bands pulses at each of 60 rates.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::decibels::Decibels;
use crate::analysis::{Axis, Feature, NamedArray, Shared, Signal};
use crate::dsp::fft::Fft;
use crate::dsp::filterbank::fluctuation_strength;
use crate::dsp::stft;
use crate::dsp::{Rows, kernels, stack_rows, stats};
use crate::methods::Balance;
use crate::methods::compact::{Bytes, Magnitudes};
use crate::methods::metric::{Metric, measure_each};

const BAND_WIDTHS: [usize; 12] = [1, 1, 2, 2, 2, 2, 2, 2, 4, 5, 6, 7];
const SEGMENT_FRAMES: usize = 128;
const RATES: usize = 60;
const BLUR: [f32; 5] = [1.0, 0.5, 0.25, 0.1, 0.05];

fn bin_hz() -> f32 {
    stft::frame_rate_hz(1024) / SEGMENT_FRAMES as f32
}

/// `(size, size)`: blurs along an axis when multiplied from the left.
fn blur(size: usize) -> Array2<f32> {
    let mut blur = Array2::from_shape_fn((size, size), |(i, j)| BLUR.get(i.abs_diff(j)).copied().unwrap_or(0.0));
    blur.row_slices_mut().for_each(|row| stats::scale(row, kernels::sum(row).recip()));
    blur
}

#[derive(Clone, Serialize, Deserialize)]
pub struct FluctuationPattern(Magnitudes);

impl Shared for FluctuationPattern {
    fn derive(signal: &Signal) -> Self {
        let decibels = &signal.shared::<Decibels>().0;
        let margin = vec![0.0; SEGMENT_FRAMES.saturating_sub(decibels.ncols()).div_ceil(2)];
        let mut end = 0;
        let bands = stack_rows(BAND_WIDTHS.map(|width| {
            end += width;
            [&margin[..], &decibels.sum_of_rows(end - width..end), &margin].concat()
        }));
        let (across_bands, across_rates) = (blur(BAND_WIDTHS.len()), blur(RATES).transposed());
        let mut fft = Fft::new(SEGMENT_FRAMES);
        let segments = (0..=bands.ncols() - SEGMENT_FRAMES).step_by(SEGMENT_FRAMES / 2).map(|start| {
            let gradients = stack_rows(bands.row_slices().map(|band| {
                let spectrum = fft.spectrum(&band[start..start + SEGMENT_FRAMES]);
                let weighted =
                    |bin: usize| spectrum[bin].norm_sqr().sqrt() * fluctuation_strength(bin as f32 * bin_hz());
                (1..=RATES).map(|bin| (weighted(bin + 1) - weighted(bin)).abs()).collect::<Vec<f32>>()
            }));
            across_bands.times(&gradients).times(&across_rates)
        });
        let segments: Vec<Array2<f32>> = segments.collect();
        Self(Magnitudes::new(&stack_rows(segments.iter().map(|segment| segment.values())).median_of_rows()))
    }
}

impl FluctuationPattern {
    pub fn values(&self) -> Vec<f32> {
        self.0.to_vec()
    }
}

/// Low where the pulsing is concentrated at a few rates.
pub fn focus(pattern: &[f32]) -> f32 {
    stats::mean(pattern) / stats::max(pattern).max(f32::EPSILON)
}

/// The centre of the pattern along its rates, in bins from their middle: low is slow.
pub fn gravity(pattern: &[f32]) -> f32 {
    let bins: [f32; RATES] = std::array::from_fn(|bin| (bin + 1) as f32);
    let moment: f32 = pattern.chunks(RATES).map(|band| kernels::dot(band, &bins)).sum();
    moment / kernels::sum(pattern).max(f32::EPSILON) - (RATES + 1) as f32 / 2.0
}

impl Feature for FluctuationPattern {
    const KEY: &'static str = "fluctuation";
    const VERSION: u32 = 1;

    fn extract(signal: &Signal) -> Self {
        Self::clone(&signal.shared())
    }

    fn describe(&self) -> Vec<NamedArray> {
        // Each value is the difference of two neighbouring bins, so it lies between them.
        let rates = Axis { first: 1.5 * bin_hz(), ..Axis::modulation(bin_hz()) };
        vec![NamedArray::table("pattern", self.0.to_rows_of(RATES), Axis::numbered("band", "band, low to high"), rates)]
    }
}

pub struct PatternDistance;

impl Metric for PatternDistance {
    type Feature = FluctuationPattern;
    type Model = Vec<f32>;
    type Sketch = Bytes;

    fn fit(_sample: &[FluctuationPattern]) -> Self {
        Self
    }

    fn model(&self, feature: FluctuationPattern, _packed: Option<&[u8]>) -> Vec<f32> {
        feature.values()
    }

    fn distance(&self, a: &Vec<f32>, b: &Vec<f32>, _balance: Balance) -> f32 {
        kernels::squared_distance(a, b).sqrt()
    }

    fn sketch(&self, model: &Vec<f32>) -> Bytes {
        Bytes::new(model)
    }

    fn rough_distances(&self, query: &Vec<f32>, _balance: Balance, sketches: &[&Bytes]) -> Vec<f32> {
        measure_each(sketches, |sketch| kernels::squared_distance(query, &sketch.to_vec()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{noise, signal, tremolo};

    #[test]
    fn a_tremolo_shows_at_its_rate_and_moves_the_gravity() {
        let [slow, fast] =
            [2.02, 6.06].map(|hz| FluctuationPattern::extract(&signal(tremolo(1000.0, hz, 13.0))).values());
        assert_eq!(slow.len(), 12 * 60);
        assert!(
            [10, 11].contains(&(stats::argmax(&slow) % RATES)) && [34, 35].contains(&(stats::argmax(&fast) % RATES))
        );
        assert!(gravity(&slow) < gravity(&fast));
        assert!(focus(&fast) < 0.5 * focus(&FluctuationPattern::extract(&signal(noise(1, 13.0))).values()));
    }
}
