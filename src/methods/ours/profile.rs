//! How far a track usually is from the library, for any position of the sliders.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::dsp::{Rows, kernels, stats};

pub const PARTS: usize = 10;
/// One value for each part of the ranking: the pattern at any tempo and at the same, the cycles, the metre and swing,
/// then the six vectors.
pub type Parts = [f32; PARTS];

/// What a track's cosines are taken to be before any are seen, and how many tracks that belief is worth.
pub const USUAL_MEANS: Parts = [0.35, 0.2, 0.45, 0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
const USUAL_DEVIATIONS: Parts = [0.12, 0.14, 0.12, 0.4, 0.2, 0.3, 0.25, 0.25, 0.3, 0.25];
const USUAL_WORTH: f32 = 3.0;

/// The means of a track's cosines with the library's sample, then their covariances. The mean and variance of any
/// weighted sum follow from these, so moving a slider compares nothing again.
#[derive(Clone, Serialize, Deserialize)]
pub struct Profile {
    means: Parts,
    covariances: [Parts; PARTS],
}

/// Turns a mixed similarity into standard deviations above a track's usual.
#[derive(Clone, Copy)]
pub struct Scale {
    mean: f32,
    deviation: f32,
}

impl Scale {
    pub fn standard_score(self, similarity: f32) -> f32 {
        (similarity - self.mean) / self.deviation
    }
}

impl Profile {
    pub fn new(cosines: &[Parts]) -> Self {
        let count = cosines.len() as f32 + USUAL_WORTH;
        let mut parts = Array2::from_shape_fn((PARTS, cosines.len()), |(part, track)| cosines[track][part]);
        let means =
            std::array::from_fn(|part| (kernels::sum(parts.row_slice(part)) + USUAL_WORTH * USUAL_MEANS[part]) / count);
        parts.row_slices_mut().for_each(stats::remove_mean);
        let covariance = |a: usize, b: usize| {
            let usual = f32::from(a == b) * USUAL_DEVIATIONS[a].powi(2);
            (kernels::dot(parts.row_slice(a), parts.row_slice(b)) + USUAL_WORTH * usual) / count
        };
        Self { means, covariances: std::array::from_fn(|a| std::array::from_fn(|b| covariance(a, b))) }
    }

    pub fn scale(&self, weights: &Parts) -> Scale {
        let mut with_mix = [0.0; PARTS];
        for (row, weight) in self.covariances.iter().zip(weights) {
            with_mix = std::array::from_fn(|part| with_mix[part] + weight * row[part]);
        }
        Scale { mean: mix(&self.means, weights), deviation: mix(&with_mix, weights).max(1e-8).sqrt() }
    }
}

pub fn mix(parts: &Parts, weights: &Parts) -> f32 {
    parts.iter().zip(weights).map(|(part, weight)| part * weight).sum()
}
