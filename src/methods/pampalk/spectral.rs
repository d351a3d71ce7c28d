//! The two spectral models, and the likelihood that compares them.

use std::ops::Range;

use ndarray::{Array2, ArrayRef2, s};
use serde::{Deserialize, Serialize};

use super::decibels::Decibels;
use crate::analysis::spectra;
use crate::analysis::{Axis, Feature, NamedArray, Signal};
use crate::dsp::mixture::{self, Mixture};
use crate::dsp::stft::{self, Level};
use crate::dsp::{Rows, filterbank, kernels, stack_rows, stats};
use crate::methods::Balance;
use crate::methods::compact::{Bytes, HalfFloats};
use crate::methods::metric::{Metric, measure_each};

const CEPSTRA: Range<usize> = 1..20;
const DIMENSIONS: usize = CEPSTRA.end - CEPSTRA.start;
const CENTRES: usize = 30;
/// Of the frames' spread. As the paper sets its own, most music keeps all its centres and very little has under 20.
const MERGING_SHARE: f32 = 0.25;
/// In dB². Without it a cluster of a few frames would make every other track infinitely unlikely.
const LEAST_VARIANCE: f32 = 1.0;
const EM_ROUNDS: usize = 20;
const SAMPLES: usize = 2000;

#[derive(Clone, Serialize, Deserialize)]
pub struct Clusters {
    weights: Vec<f32>,
    means: HalfFloats,
    variances: HalfFloats,
}

impl Clusters {
    fn new(Mixture { weights, means, variances }: Mixture) -> Self {
        Self { weights, means: HalfFloats::new(means.values()), variances: HalfFloats::new(variances.values()) }
    }

    pub fn by_k_means(signal: &Signal) -> Self {
        let frames = filterbank::dct(&signal.shared::<Decibels>().0, CEPSTRA);
        let spread = frames.row_slices().map(|row| stats::deviation(row).powi(2)).sum::<f32>().sqrt();
        Self::new(merged(&frames, mixture::spread_centres(&frames, CENTRES), MERGING_SHARE * spread))
    }

    pub fn mixture(&self) -> Mixture {
        let [means, variances] = [&self.means, &self.variances].map(|values| values.to_rows_of(DIMENSIONS));
        Mixture { weights: self.weights.clone(), means, variances }
    }

    pub fn arrays(&self) -> Vec<NamedArray> {
        let (cluster, cepstrum) = (Axis::numbered("cluster", "cluster"), Axis::numbered("coefficient", "MFCC"));
        let Mixture { weights, means, variances } = self.mixture();
        vec![
            NamedArray::curve("cluster_weights", &weights, cluster),
            NamedArray::table("cluster_means", means, cluster, cepstrum),
            NamedArray::table("cluster_variances", variances, cluster, cepstrum),
        ]
    }
}

/// Section 2.3.1: k-means, and again with the two nearest centres as one, until all are `least_gap` apart. `frames` is
/// `(dimensions, frames)` and `centres` is `(centres, dimensions)`.
fn merged(frames: &ArrayRef2<f32>, mut centres: Array2<f32>, least_gap: f32) -> Mixture {
    loop {
        let mixture = Mixture::from_k_means(frames, centres, LEAST_VARIANCE);
        let Mixture { weights, means, .. } = &mixture;
        let pairs = (0..weights.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
        let gap = |&[a, b]: &[usize; 2]| kernels::squared_distance(means.row_slice(a), means.row_slice(b)).sqrt();
        let Some([a, b]) = pairs.min_by(|x, y| gap(x).total_cmp(&gap(y))).filter(|pair| gap(pair) < least_gap) else {
            return mixture;
        };
        let joint = (&means.row(a) * weights[a] + &means.row(b) * weights[b]) / (weights[a] + weights[b]);
        centres = mixture.means;
        centres.row_mut(a).assign(&joint);
        centres = stack_rows(centres.row_slices().enumerate().filter(|&(row, _)| row != b).map(|(_, centre)| centre));
    }
}

/// A mixture whose centres, weighted by their priors, stand in for samples of it.
pub struct Centres {
    weights: Vec<f32>,
    /// The logarithm of each component's weighted density at its own centre, less a constant.
    log_heights: Vec<f32>,
    /// `(clusters, dimensions)`.
    means: Array2<f32>,
    /// `(clusters, dimensions)`: −1 / (2σ²).
    scales: Array2<f32>,
    /// `(dimensions, clusters)`: the means again, padded to whole vectors.
    points: Array2<f32>,
    own_likelihood: f32,
}

impl Centres {
    pub fn new(Mixture { weights, means, variances }: Mixture) -> Self {
        let logs = variances.mapv(kernels::ln);
        let log_heights = weights
            .iter()
            .zip(logs.row_slices())
            .map(|(weight, logs)| weight.max(1e-9).ln() - 0.5 * kernels::sum(logs));
        let log_heights = log_heights.collect();
        let centres = Self::assemble(weights, log_heights, means, -0.5 / variances, 0.0);
        Self { own_likelihood: centres.likelihood_of(&centres), ..centres }
    }

    fn assemble(
        weights: Vec<f32>,
        log_heights: Vec<f32>,
        means: Array2<f32>,
        scales: Array2<f32>,
        own_likelihood: f32,
    ) -> Self {
        let mut points = Array2::zeros((DIMENSIONS, weights.len().next_multiple_of(kernels::LANES)));
        points.slice_mut(s![.., ..weights.len()]).assign(&means.t());
        Self { weights, log_heights, means, scales, points, own_likelihood }
    }

    /// L(other | self).
    fn likelihood_of(&self, other: &Self) -> f32 {
        let mut logs = Array2::zeros((self.weights.len(), other.points.ncols()));
        for (cluster, row) in logs.row_slices_mut().enumerate() {
            mixture::scaled_squared_distances(
                &other.points,
                self.means.row_slice(cluster),
                self.scales.row_slice(cluster),
                row,
            );
            row.iter_mut().for_each(|log| *log += self.log_heights[cluster]);
        }
        kernels::dot(&other.weights, &mixture::to_shares(&mut logs))
    }

    pub fn distance(&self, other: &Self) -> f32 {
        (self.own_likelihood + other.own_likelihood - (self.likelihood_of(other) + other.likelihood_of(self))).max(0.0)
    }

    /// The clusters that fill one vector, the heaviest first.
    fn heaviest(&self) -> Self {
        let mut kept: Vec<usize> = (0..self.weights.len()).collect();
        stats::sort_by_number(&mut kept, |&cluster| -self.weights[cluster]);
        kept.truncate(kernels::LANES);
        let total: f32 = kept.iter().map(|&cluster| self.weights[cluster]).sum();
        let rows = |values: &Array2<f32>| values.select(ndarray::Axis(0), &kept);
        let weights = kept.iter().map(|&cluster| self.weights[cluster] / total).collect();
        Self::new(Mixture { weights, means: rows(&self.means), variances: -0.5 / rows(&self.scales) })
    }

    pub fn sketch(&self) -> CentresSketch {
        let Self { weights, log_heights, means, scales, own_likelihood, .. } = self.heaviest();
        let [means, roots] =
            [means, scales.mapv_into(|scale| (-scale).sqrt())].map(|values| Bytes::new(values.values()));
        CentresSketch { weights, log_heights, means, roots, own_likelihood }
    }
}

/// The heaviest of some [`Centres`], at one byte a value.
pub struct CentresSketch {
    weights: Vec<f32>,
    log_heights: Vec<f32>,
    means: Bytes,
    roots: Bytes,
    own_likelihood: f32,
}

impl CentresSketch {
    pub fn expand(&self) -> Centres {
        let (means, scales) =
            (self.means.to_rows_of(DIMENSIONS), self.roots.to_rows_of(DIMENSIONS).mapv_into(|root| -root * root));
        Centres::assemble(self.weights.clone(), self.log_heights.clone(), means, scales, self.own_likelihood)
    }
}

#[derive(Serialize, Deserialize)]
pub struct FittedMixture(Clusters);

impl Feature for FittedMixture {
    const KEY: &'static str = "pampalk-2004";
    const VERSION: u32 = 1;

    fn extract(signal: &Signal) -> Self {
        const FRAME: usize = 512;
        let bank = spectra::snapped_mel_bank(FRAME);
        let power = stft::band_spectrogram(signal.samples(), &stft::hann(FRAME), FRAME / 2, &bank, Level::Power);
        let frames = filterbank::dct(&Decibels::new(power, FRAME).0, CEPSTRA);
        Self(Clusters::new(Mixture::fit(&frames, CENTRES, EM_ROUNDS, LEAST_VARIANCE)))
    }

    fn describe(&self) -> Vec<NamedArray> {
        self.0.arrays()
    }
}

/// The 2004 distance. Each comparison turns one table of normal deviates into the samples, which are too large to keep.
pub struct MonteCarlo {
    /// `(dimensions, samples)`.
    deviates: Array2<f32>,
}

pub struct Sampled {
    mixture: Mixture,
    own_likelihood: std::sync::OnceLock<f32>,
}

impl Metric for MonteCarlo {
    type Feature = FittedMixture;
    type Model = Sampled;
    type Sketch = CentresSketch;

    fn fit(_sample: &[FittedMixture]) -> Self {
        Self { deviates: mixture::normal_deviates(DIMENSIONS, SAMPLES) }
    }

    fn model(&self, feature: FittedMixture, _packed: Option<&[u8]>) -> Sampled {
        Sampled { mixture: feature.0.mixture(), own_likelihood: Default::default() }
    }

    fn distance(&self, a: &Sampled, b: &Sampled, _balance: Balance) -> f32 {
        let loss = |source: &Sampled, other: &Sampled| {
            let samples = source.mixture.sample(&self.deviates);
            source.own_likelihood.get_or_init(|| source.mixture.mean_log_likelihood(&samples))
                - other.mixture.mean_log_likelihood(&samples)
        };
        (loss(a, b) + loss(b, a)).max(0.0)
    }

    fn sketch(&self, model: &Sampled) -> CentresSketch {
        Centres::new(model.mixture.clone()).sketch()
    }

    fn rough_distances(&self, query: &Sampled, _balance: Balance, sketches: &[&CentresSketch]) -> Vec<f32> {
        let query = Centres::new(query.mixture.clone());
        measure_each(sketches, |sketch| query.distance(&sketch.expand()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{signal, tone};

    fn gaussian(mean: f32) -> Mixture {
        let filled = |value| Array2::from_elem((1, DIMENSIONS), value);
        Mixture { weights: vec![1.0], means: filled(mean), variances: filled(4.0) }
    }

    #[test]
    fn both_distances_between_two_gaussians_are_the_squared_gap_in_deviations() {
        assert!((Centres::new(gaussian(0.0)).distance(&Centres::new(gaussian(2.0))) - 19.0).abs() < 1e-3);
        let metric = MonteCarlo::fit(&[]);
        let [a, b] = [0.0, 2.0].map(|mean| metric.model(FittedMixture(Clusters::new(gaussian(mean))), None));
        assert!((metric.distance(&a, &b, Balance::default()) - 19.0).abs() < 0.5);
    }

    #[test]
    fn merging_goes_on_until_the_centres_that_k_means_has_moved_are_apart_too() {
        // 0 and 2 merge into 1, which lies too near to 4.1 although 0 did not. 20 stays apart.
        let frames = ndarray::array![[0.0, 2.0, 4.1, 20.0]];
        let Mixture { weights, means, .. } = merged(&frames, frames.transposed(), 3.5);
        assert_eq!(weights, [0.75, 0.25]);
        assert!((means[[0, 0]] - 6.1 / 3.0).abs() < 1e-6 && means[[1, 0]] == 20.0, "{means}");
    }

    #[test]
    fn close_centres_merge_until_two_sounds_leave_few() {
        let clusters = Clusters::by_k_means(&signal([tone(440.0, 6.0), tone(3000.0, 2.0)].concat()));
        let heaviest = stats::max(&clusters.weights);
        assert!(clusters.weights.len() <= 4 && (heaviest - 0.75).abs() < 0.02, "{:?}", clusters.weights);
    }
}
