//! Antonopoulos, Pikrakis, Theodoridis, Cornelis, Moelants and Leman, "Music retrieval by rhythmic similarity applied
//! on Greek and African traditional music", ISMIR 2007.
//!
//! Thirty-six cepstra from filters tuned to the scale; the mean of each diagonal of their self-similarity matrix, in
//! windows of 4 s every second; the mean of those, scaled to a peak of one. Signatures are compared by dynamic time
//! warping. The thumbnail is the passage that recurs most exactly in the first six singular vectors of the cepstra.
//!
//! Departures from the paper:
//! - The filters are a whole tone apart, the only spacing at which 36 of them run from 110 Hz to 6.3 kHz.
//! - The thumbnail's two occurrences may not overlap or be silent; as written, the best match is a passage with itself.
//! - The paper leaves the thumbnail's length open. It is 10 s, or half of a shorter clip, and the first occurrence is
//!   used. A clip too short for two signature windows is its own thumbnail.
//! - The thumbnail is sought in the analysed two minutes. The repeat that the window marks is sought in the whole
//!   track.
//! - For speed, a whole excerpt's diagonals are averaged over every second cell. A thumbnail's have all of theirs.
//! - The warping cost is divided by the length of its path, as in Pikrakis's code.

use std::marker::PhantomData;

use ndarray::{Array2, ArrayRef2, s};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Balance;
use super::compact::HalfFloats;
use super::metric::Metric;
use crate::analysis::spectra::{FRAME_RATE_HZ, LongSpectra, WHOLE_TONES, whole_tone_bank};
use crate::analysis::{Axis, Feature, NamedArray, Shared, Signal};
use crate::dsp::filterbank;
use crate::dsp::lags::{self, Windows};
use crate::dsp::stft::{self, Level};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, dtw, eigen, kernels, mixture, stats};

pub const SOURCE: &str = "Antonopoulos, Pikrakis et al. 2007";
const THUMBNAIL_FFT_SIZE: usize = 4096;

const WINDOWS: Windows = Windows { hop_frames: 86, length_hops: 4, step_frames: 1 };
const WINDOW_FRAMES: usize = WINDOWS.hop_frames * WINDOWS.length_hops;
const LAG_AXIS: Axis = Axis::lags(1.0 / FRAME_RATE_HZ);
const THUMBNAIL_S: f32 = 10.0;
const SINGULAR_VECTORS: usize = 6;
/// Frames 40 dB below the mean count as silence.
const SILENCE_SHARE: f32 = 0.01;

/// From `(filters, frames)` to `(coefficients, frames)`.
fn cepstra(mut magnitudes: Array2<f32>) -> Array2<f32> {
    let floor = 1e-4 * stats::mean(magnitudes.values()).max(1e-20);
    kernels::scaled_log(magnitudes.values_mut(), floor, std::f32::consts::LOG10_E);
    filterbank::dct(&magnitudes, 0..WHOLE_TONES)
}

/// `(coefficients, frames)`, of 93 ms frames.
struct Cepstra(Array2<f32>);

impl Shared for Cepstra {
    fn derive(signal: &Signal) -> Self {
        Self(cepstra(signal.shared::<LongSpectra>().whole_tones.clone()))
    }
}

fn signature(cepstra: &ArrayRef2<f32>, windows: Windows) -> HalfFloats {
    let mut signature = lags::diagonal_means(cepstra, windows, WINDOW_FRAMES - 1).mean_of_rows();
    stats::to_unit_peak(&mut signature);
    HalfFloats::new(&signature)
}

/// The passage that recurs most exactly. Within the analysed excerpt, this is the paper's thumbnail.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repeat {
    pub start_s: f32,
    pub repeat_s: f32,
    pub length_s: f32,
}

impl Repeat {
    /// `magnitudes` is `(filters, frames)` from the [`whole_tone_bank`]. None if nothing that sounds can repeat.
    pub fn find(magnitudes: Array2<f32>, frame_s: f32) -> Option<Self> {
        let frames = magnitudes.ncols();
        let length = ((THUMBNAIL_S / frame_s).round() as usize).max(2).min(frames / 2);
        let levels = magnitudes.sum_of_rows(0..WHOLE_TONES);
        let silence = SILENCE_SHARE * stats::mean(&levels);
        let vectors = left_singular_vectors(&cepstra(magnitudes));
        let by_frame = vectors.transposed();

        // Each lag's sum along its diagonal slides one step for each row of the matrix, which is never held whole.
        let (mut sums, mut recent) = (vec![0.0f64; frames], Array2::zeros((length.max(1), frames)));
        let (mut squares, mut best) = (vec![0.0; frames], None::<(f64, usize, usize)>);
        for frame in 0..frames - length {
            mixture::scaled_squared_distances(
                &vectors,
                by_frame.row_slice(frame),
                &[1.0; SINGULAR_VECTORS],
                &mut squares,
            );
            let oldest = recent.row_slice_mut(frame % length.max(1));
            for lag in length..frames - frame {
                // No two rows of an orthonormal matrix are further apart than 2.
                let is_silent = levels[frame].min(levels[frame + lag]) <= silence;
                let cost = if is_silent { 2.0 } else { squares[frame + lag].sqrt() };
                sums[lag] += f64::from(cost) - f64::from(std::mem::replace(&mut oldest[lag], cost));
                if frame + 1 >= length && best.is_none_or(|(least, ..)| sums[lag] < least) {
                    best = Some((sums[lag], frame + 1 - length, lag));
                }
            }
        }
        let (_, start, lag) = best.filter(|&(sum, ..)| sum < 1.9 * length as f64)?;
        let [start_s, repeat_s, length_s] = [start, start + lag, length].map(|frames| frames as f32 * frame_s);
        Some(Self { start_s, repeat_s, length_s })
    }
}

/// `(vectors, frames)`: the first rows of Uᵀ in Cᵀ = UΣVᵀ, by way of the small matrix CCᵀ = VΣ²Vᵀ.
fn left_singular_vectors(cepstra: &Array2<f32>) -> Array2<f32> {
    let product = |a: usize, b: usize| {
        cepstra.row_slice(a).iter().zip(cepstra.row_slice(b)).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum::<f64>()
    };
    let pairs = eigen::leading(WHOLE_TONES, SINGULAR_VECTORS, product);
    let projection = Array2::from_shape_fn((SINGULAR_VECTORS, WHOLE_TONES), |(vector, filter)| {
        pairs[vector].vector[filter] / pairs[vector].value.max(1e-6).sqrt()
    });
    projection.times(cepstra)
}

/// A feature that is a rhythmic signature.
pub trait Curve: Feature {
    fn curve(&self) -> Vec<f32>;
}

#[derive(Serialize, Deserialize)]
pub struct Signature(HalfFloats);

impl Feature for Signature {
    const KEY: &'static str = "signature";
    const VERSION: u32 = 2;
    const OLDEST_USABLE_VERSION: u32 = 1;
    const IS_WORTH_UPDATING: bool = false;

    fn extract(signal: &Signal) -> Self {
        Self(signature(&signal.shared::<Cepstra>().0, Windows { step_frames: 2, ..WINDOWS }))
    }

    fn describe(&self) -> Vec<NamedArray> {
        vec![NamedArray::curve("signature", &self.curve(), LAG_AXIS)]
    }
}

impl Curve for Signature {
    fn curve(&self) -> Vec<f32> {
        self.0.to_vec()
    }
}

#[derive(Serialize, Deserialize)]
pub struct ThumbnailSignature {
    signature: HalfFloats,
    thumbnail: Option<Repeat>,
}

impl Feature for ThumbnailSignature {
    const KEY: &'static str = "signature-thumbnail";
    const VERSION: u32 = 1;

    fn extract(signal: &Signal) -> Self {
        let (window, bank) = (stft::hamming(THUMBNAIL_FFT_SIZE), whole_tone_bank(THUMBNAIL_FFT_SIZE));
        let magnitudes = stft::band_spectrogram(signal.samples(), &window, window.len(), &bank, Level::Magnitude);
        let frames = |seconds: f32| (seconds * FRAME_RATE_HZ) as usize;
        let found = Repeat::find(magnitudes, THUMBNAIL_FFT_SIZE as f32 / SAMPLE_RATE_HZ)
            .filter(|thumbnail| frames(thumbnail.length_s) >= WINDOW_FRAMES);
        let cepstra = &signal.shared::<Cepstra>().0;
        let Some(Repeat { start_s, repeat_s, length_s }) = found else {
            return Self { signature: signature(cepstra, WINDOWS), thumbnail: None };
        };
        Self {
            signature: signature(&cepstra.slice(s![.., frames(start_s)..frames(start_s) + frames(length_s)]), WINDOWS),
            thumbnail: Some(Repeat {
                start_s: signal.start_s + start_s,
                repeat_s: signal.start_s + repeat_s,
                length_s,
            }),
        }
    }

    fn describe(&self) -> Vec<NamedArray> {
        let mut arrays = vec![NamedArray::curve("signature", &self.curve(), LAG_AXIS)];
        if let Some(Repeat { start_s, repeat_s, length_s }) = self.thumbnail {
            let occurrence = Axis::numbered("occurrence", "occurrence");
            arrays.push(NamedArray::curve("thumbnail_start_s", &[start_s, repeat_s], occurrence));
            arrays.push(NamedArray::curve("thumbnail_end_s", &[start_s + length_s, repeat_s + length_s], occurrence));
        }
        arrays
    }
}

impl ThumbnailSignature {
    /// None if the whole excerpt stood in for it.
    pub fn thumbnail(&self) -> Option<Repeat> {
        self.thumbnail
    }
}

impl Curve for ThumbnailSignature {
    fn curve(&self) -> Vec<f32> {
        self.signature.to_vec()
    }
}

pub struct Warping<F>(PhantomData<F>);

const SKETCH_POOLING: usize = 2;

impl<F: Curve> Metric for Warping<F> {
    type Feature = F;
    type Model = Vec<f32>;
    type Sketch = Vec<f32>;

    fn fit(_sample: &[F]) -> Self {
        Self(PhantomData)
    }

    fn model(&self, feature: F, _packed: Option<&[u8]>) -> Vec<f32> {
        feature.curve()
    }

    fn distance(&self, a: &Vec<f32>, b: &Vec<f32>, _balance: Balance) -> f32 {
        // Equally cheap paths can differ in length, so a fixed order keeps the result symmetric.
        if a <= b { dtw::mean_cost(a, b) } else { dtw::mean_cost(b, a) }
    }

    fn sketch(&self, model: &Vec<f32>) -> Vec<f32> {
        model.iter().copied().step_by(SKETCH_POOLING).collect()
    }

    fn rough_distances(&self, query: &Vec<f32>, _balance: Balance, sketches: &[&Vec<f32>]) -> Vec<f32> {
        let query = self.sketch(query);
        let costs = |group: &[&Vec<f32>]| {
            let mut lanes = vec![[0.0; kernels::LANES]; query.len()];
            for (lane, sketch) in group.iter().enumerate() {
                lanes.iter_mut().zip(*sketch).for_each(|(point, &value)| point[lane] = value);
            }
            dtw::mean_costs(&query, &lanes).into_iter().take(group.len())
        };
        sketches.par_chunks(kernels::LANES).flat_map_iter(costs).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{drums, melody, signal};

    #[test]
    fn the_deepest_valley_lies_at_the_length_of_the_bar() {
        let signature = Signature::extract(&signal(drums("k.h.s.h.k.k.s...", 100.0, 20.0))).curve();
        let inverted: Vec<f32> = signature[20..].iter().map(|value| -value).collect();
        assert!((LAG_AXIS.at(20.0 + stats::argmax(&inverted) as f32) - 2.4).abs() < 0.02);
    }

    #[test]
    fn the_thumbnail_is_the_passage_that_returns_and_not_the_silence() {
        let silence = vec![0.0; 22 * 22_050];
        let samples = [melody(1, 7.0), melody(2, 12.0), silence, melody(3, 5.0), melody(2, 12.0)].concat();
        let thumbnail = ThumbnailSignature::extract(&signal(samples)).thumbnail.unwrap();
        assert!((6.8..9.3).contains(&thumbnail.start_s), "{thumbnail:?}");
        assert!((thumbnail.repeat_s - thumbnail.start_s - 39.0).abs() < 0.2);
    }
}
