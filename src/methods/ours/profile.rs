//! How far a track usually is from the library, for any position of the sliders.

use bytemuck::{Pod, Zeroable};
use half::f16;
use half::slice::HalfFloatSliceExt;
use ndarray::Array2;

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
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Profile {
    means: Parts,
    covariances: Pairs,
}

const NUMBERS: usize = size_of::<Profile>() / size_of::<f32>();
/// A profile in floats of half the size.
pub type ProfileBytes = [u8; NUMBERS * size_of::<f16>()];

/// One value for each pair of parts, a part with itself included.
type Pairs = [f32; PARTS * (PARTS + 1) / 2];

fn of_each_pair(value: impl Fn(usize, usize) -> f32) -> Pairs {
    let (mut values, pairs) = (Pairs::zeroed(), (0..PARTS).flat_map(|a| (0..=a).map(move |b| (a, b))));
    values.iter_mut().zip(pairs).for_each(|(slot, (a, b))| *slot = value(a, b));
    values
}

/// How much each part counts in a mix, and so each covariance in the mix's variance.
pub struct Weights {
    pub parts: Parts,
    pairs: Pairs,
}

impl Weights {
    pub fn new(parts: Parts) -> Self {
        Self { parts, pairs: of_each_pair(|a, b| parts[a] * parts[b] * if a == b { 1.0 } else { 2.0 }) }
    }

    #[inline(always)]
    pub fn mix(&self, parts: &Parts) -> f32 {
        parts.iter().zip(self.parts).map(|(part, weight)| part * weight).sum()
    }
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
        // A ranking is then the same whether or not its profiles were stored.
        Self::from_bytes(&Self { means, covariances: of_each_pair(covariance) }.to_bytes())
    }

    pub fn to_bytes(self) -> ProfileBytes {
        bytemuck::cast(bytemuck::cast::<_, [f32; NUMBERS]>(self).map(f16::from_f32))
    }

    pub fn from_bytes(bytes: &ProfileBytes) -> Self {
        let mut numbers = [0.0; NUMBERS];
        bytemuck::pod_read_unaligned::<[f16; NUMBERS]>(bytes).convert_to_f32_slice(&mut numbers);
        bytemuck::cast(numbers)
    }

    pub fn means(&self) -> &Parts {
        &self.means
    }

    pub fn variances(&self) -> Parts {
        std::array::from_fn(|part| self.covariances[part * (part + 3) / 2])
    }

    #[inline(always)]
    pub fn scale(&self, weights: &Weights) -> Scale {
        let variance = kernels::sum_pairs(&self.covariances, &weights.pairs, |covariance, weight| covariance * weight);
        Scale { mean: weights.mix(&self.means), deviation: kernels::greater(variance, 1e-8).sqrt() }
    }
}
