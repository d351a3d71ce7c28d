//! The two spectral models, and the likelihood that compares them.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::dsp::mixture::{self, Mixture};
use crate::dsp::stft::{self, Level};
use crate::dsp::{Matrix, filterbank, kernels, stats};
use crate::methods::compact::{Bytes, Halves};
use crate::methods::metric::Metric;
use crate::methods::{Array, Axis, Balance, Feature, Signal};

const CEPSTRA: Range<usize> = 1..20;
const DIMENSIONS: usize = CEPSTRA.end - CEPSTRA.start;
const CENTRES: usize = 30;
const MERGING_SHARE: f32 = 0.25;
/// In dB². Without it a cluster of a few frames would make every other track infinitely unlikely.
const LEAST_VARIANCE: f32 = 1.0;
const EM_ROUNDS: usize = 20;
const SAMPLES: usize = 2000;

#[derive(Clone, Serialize, Deserialize)]
pub struct Clusters {
    weights: Vec<f32>,
    means: Halves,
    variances: Halves,
}

impl Clusters {
    fn new(Mixture { weights, means, variances }: Mixture) -> Self {
        Self { weights, means: Halves::new(means.values()), variances: Halves::new(variances.values()) }
    }

    pub fn by_k_means(signal: &Signal) -> Self {
        let frames = filterbank::dct(&super::decibels_2005(signal), CEPSTRA);
        let first = Mixture::from_k_means(&frames, mixture::spread_centres(&frames, CENTRES), LEAST_VARIANCE);
        let nearest = MERGING_SHARE.powi(2) * frames.rows().map(|row| stats::deviation(row).powi(2)).sum::<f32>();
        let mut heaviest_first: Vec<usize> = (0..first.weights.len()).collect();
        heaviest_first.sort_by(|&a, &b| first.weights[b].total_cmp(&first.weights[a]));
        let mut kept: Vec<&[f32]> = Vec::new();
        for centre in heaviest_first.into_iter().map(|cluster| first.means.row(cluster)) {
            if kept.iter().all(|other| kernels::squared_distance(centre, other) >= nearest) {
                kept.push(centre);
            }
        }
        if kept.len() == first.weights.len() {
            return Self::new(first);
        }
        Self::new(Mixture::from_k_means(&frames, Matrix::from_rows(kept), LEAST_VARIANCE))
    }

    pub fn mixture(&self) -> Mixture {
        let [means, variances] = [&self.means, &self.variances].map(|values| values.to_matrix(DIMENSIONS));
        Mixture { weights: self.weights.clone(), means, variances }
    }

    pub fn arrays(&self) -> Vec<Array> {
        let (cluster, cepstrum) = (Axis::numbered("cluster", "cluster"), Axis::numbered("coefficient", "MFCC"));
        let Mixture { weights, means, variances } = self.mixture();
        vec![
            Array::curve("cluster_weights", &weights, cluster),
            Array::table("cluster_means", means, cluster, cepstrum),
            Array::table("cluster_variances", variances, cluster, cepstrum),
        ]
    }
}

/// A mixture whose centres, weighted by their priors, stand in for samples of it.
pub struct Centres {
    weights: Vec<f32>,
    /// The logarithm of each component's weighted density at its own centre, less a constant.
    log_heights: Vec<f32>,
    means: Matrix,
    /// −1 / (2σ²).
    scales: Matrix,
    /// The means again, one column each, padded to whole vectors.
    points: Matrix,
    own_likelihood: f32,
}

impl Centres {
    pub fn new(Mixture { weights, means, variances }: Mixture) -> Self {
        let logs = variances.clone().map(kernels::ln);
        let log_heights =
            weights.iter().zip(logs.rows()).map(|(weight, logs)| weight.max(1e-9).ln() - 0.5 * kernels::sum(logs));
        let log_heights = log_heights.collect();
        let centres = Self::assemble(weights, log_heights, means, variances.map(|variance| -0.5 / variance), 0.0);
        Self { own_likelihood: centres.likelihood_of(&centres), ..centres }
    }

    fn assemble(weights: Vec<f32>, log_heights: Vec<f32>, means: Matrix, scales: Matrix, own_likelihood: f32) -> Self {
        let mut points = Matrix::zeros(DIMENSIONS, weights.len().next_multiple_of(kernels::LANES));
        for (cluster, mean) in means.rows().enumerate() {
            mean.iter().enumerate().for_each(|(dimension, &value)| points[[dimension, cluster]] = value);
        }
        Self { weights, log_heights, means, scales, points, own_likelihood }
    }

    /// L(other | self).
    fn likelihood_of(&self, other: &Self) -> f32 {
        let mut logs = Matrix::zeros(self.weights.len(), other.points.width());
        for (cluster, row) in logs.rows_mut().enumerate() {
            mixture::scaled_squared_distances(&other.points, self.means.row(cluster), self.scales.row(cluster), row);
            row.iter_mut().for_each(|log| *log += self.log_heights[cluster]);
        }
        kernels::dot(&other.weights, &mixture::normalise_columns(&mut logs))
    }

    pub fn distance(&self, other: &Self) -> f32 {
        (self.own_likelihood + other.own_likelihood - (self.likelihood_of(other) + other.likelihood_of(self))).max(0.0)
    }

    /// The clusters that fill one vector, the heaviest first.
    fn heaviest(&self) -> Self {
        let mut kept: Vec<usize> = (0..self.weights.len()).collect();
        kept.sort_by(|&a, &b| self.weights[b].total_cmp(&self.weights[a]));
        kept.truncate(kernels::LANES);
        let total: f32 = kept.iter().map(|&cluster| self.weights[cluster]).sum();
        let rows = |values: &Matrix| Matrix::from_rows(kept.iter().map(|&cluster| values.row(cluster)));
        let weights = kept.iter().map(|&cluster| self.weights[cluster] / total).collect();
        Self::new(Mixture {
            weights,
            means: rows(&self.means),
            variances: rows(&self.scales).map(|scale| -0.5 / scale),
        })
    }

    pub fn sketch(&self) -> CentresSketch {
        let Self { weights, log_heights, means, scales, own_likelihood, .. } = self.heaviest();
        let [means, roots] = [means, scales.map(|scale| (-scale).sqrt())].map(|values| Bytes::new(values.values()));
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
            (self.means.to_matrix(DIMENSIONS), self.roots.to_matrix(DIMENSIONS).map(|root| -root * root));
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
        let bank = super::filter_bank(FRAME);
        let power = stft::band_spectrogram(signal.samples(), &stft::hann(FRAME), FRAME / 2, &bank, Level::Power);
        let frames = filterbank::dct(&super::decibels(power, FRAME), CEPSTRA);
        Self(Clusters::new(Mixture::fit(&frames, CENTRES, EM_ROUNDS, LEAST_VARIANCE)))
    }

    fn describe(&self) -> Vec<Array> {
        self.0.arrays()
    }
}

/// The 2004 distance. Each comparison turns one table of normal deviates into the samples, which are too large to keep.
pub struct MonteCarlo {
    deviates: Matrix,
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

    fn model(&self, feature: FittedMixture, _digest: Option<&[u8]>) -> Sampled {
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

    fn rough_distance(&self, query: &Sampled, _balance: Balance) -> impl Fn(&CentresSketch) -> f32 + Sync {
        let query = Centres::new(query.mixture.clone());
        move |sketch| query.distance(&sketch.expand())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{signal, tone};

    fn gaussian(mean: f32) -> Mixture {
        let filled = |value| Matrix::from_fn(1, DIMENSIONS, |_, _| value);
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
    fn close_centres_merge_until_two_sounds_leave_few() {
        let clusters = Clusters::by_k_means(&signal([tone(440.0, 6.0), tone(3000.0, 2.0)].concat()));
        let heaviest = stats::max(&clusters.weights);
        assert!(clusters.weights.len() <= 4 && (heaviest - 0.75).abs() < 0.02, "{:?}", clusters.weights);
    }
}
