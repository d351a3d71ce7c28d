//! K-means, and mixtures of Gaussians with diagonal covariances. Points come as `(dimensions, points)`.

use std::f32::consts::TAU;

use multiversion::multiversion;
use ndarray::{Array2, ArrayRef2, Axis};

use super::kernels::{self, LANES, greater, load};
use super::{Rows, stack_rows, stats};

const SEED: u64 = 2005;
const K_MEANS_ROUNDS: usize = 12;

/// Means and variances are `(components, dimensions)`.
#[derive(Clone, Debug)]
pub struct Mixture {
    pub weights: Vec<f32>,
    pub means: Array2<f32>,
    pub variances: Array2<f32>,
}

/// `out[t] = Σ_d scales[d] · (points[d][t] − centre[d])²`.
#[multiversion(targets = "simd")]
pub fn scaled_squared_distances(points: &ArrayRef2<f32>, centre: &[f32], scales: &[f32], out: &mut [f32]) {
    #[inline(always)]
    fn run<const N: usize>(
        points: &ArrayRef2<f32>,
        centre: &[f32],
        scales: &[f32],
        out: &mut [f32],
        from: usize,
    ) -> usize {
        let mut start = from;
        while start + N <= out.len() {
            let mut sums = [0.0; N];
            for ((row, centre), scale) in points.values().chunks_exact(points.ncols()).zip(centre).zip(scales) {
                let values = load::<N>(row, start);
                for lane in 0..N {
                    sums[lane] += (values[lane] - centre) * (values[lane] - centre) * scale;
                }
            }
            out[start..start + N].copy_from_slice(&sums);
            start += N;
        }
        start
    }
    let done = run::<{ 4 * LANES }>(points, centre, scales, out, 0);
    let done = run::<LANES>(points, centre, scales, out, done);
    run::<1>(points, centre, scales, out, done);
}

#[multiversion(targets = "simd")]
fn keep_nearer(distances: &[f32], cluster: u32, least: &mut [f32], nearest: &mut [u32]) {
    for ((&distance, least), nearest) in distances.iter().zip(least).zip(nearest) {
        *nearest = if distance < *least { cluster } else { *nearest };
        *least = kernels::lesser(distance, *least);
    }
}

/// Up to `count` starting centres by k-means++, as `(centres, dimensions)`; fewer if there are fewer distinct points.
pub fn spread_centres(points: &ArrayRef2<f32>, count: usize) -> Array2<f32> {
    let mut random = fastrand::Rng::with_seed(SEED);
    let mut centres = vec![points.column(random.usize(..points.ncols())).to_vec()];
    let ones = vec![1.0; points.nrows()];
    let mut least = vec![f32::INFINITY; points.ncols()];
    let (mut distances, mut nearest) = (least.clone(), vec![0; points.ncols()]);
    while centres.len() < count {
        scaled_squared_distances(points, &centres[centres.len() - 1], &ones, &mut distances);
        keep_nearer(&distances, 0, &mut least, &mut nearest);
        let mut remaining = random.f32() * kernels::sum(&least);
        let Some(chosen) = least.iter().position(|distance| {
            remaining -= distance;
            remaining < 0.0
        }) else {
            break;
        };
        centres.push(points.column(chosen).to_vec());
    }
    stack_rows(centres)
}

impl Mixture {
    /// Lloyd's k-means from centres that are `(centres, dimensions)`, read as a mixture. Empty clusters are dropped.
    pub fn from_k_means(points: &ArrayRef2<f32>, mut centres: Array2<f32>, least_variance: f32) -> Self {
        let by_point = points.transposed();
        let ones = vec![1.0; points.nrows()];
        let mut nearest = vec![0; points.ncols()];
        let mut distances = vec![0.0; points.ncols()];
        let mut counts = Vec::new();
        for _ in 0..K_MEANS_ROUNDS {
            let (mut least, before) = (vec![f32::INFINITY; points.ncols()], nearest.clone());
            for (cluster, centre) in (0..).zip(centres.row_slices()) {
                scaled_squared_distances(points, centre, &ones, &mut distances);
                keep_nearer(&distances, cluster, &mut least, &mut nearest);
            }
            if nearest == before && !counts.is_empty() {
                break;
            }
            let mut sums = Array2::zeros((centres.nrows(), centres.ncols()));
            counts = vec![0.0f32; centres.nrows()];
            for (point, &cluster) in by_point.row_slices().zip(&nearest) {
                sums.row_slice_mut(cluster as usize).iter_mut().zip(point).for_each(|(sum, value)| *sum += value);
                counts[cluster as usize] += 1.0;
            }
            for (cluster, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0.0) {
                centres
                    .row_slice_mut(cluster)
                    .iter_mut()
                    .zip(sums.row_slice(cluster))
                    .for_each(|(mean, sum)| *mean = sum / count);
            }
        }
        let mut variances: Array2<f32> = Array2::zeros((centres.nrows(), centres.ncols()));
        for (point, &cluster) in by_point.row_slices().zip(&nearest) {
            let cluster = cluster as usize;
            for ((variance, value), mean) in
                variances.row_slice_mut(cluster).iter_mut().zip(point).zip(centres.row_slice(cluster))
            {
                *variance += (value - mean).powi(2) / counts[cluster];
            }
        }
        let weights = counts.iter().map(|count| count / points.ncols() as f32).collect();
        Self { weights, means: centres, variances: variances.mapv_into(|variance| variance.max(least_variance)) }
            .tidied()
    }

    /// Expectation-maximisation, started from k-means.
    pub fn fit(points: &ArrayRef2<f32>, components: usize, rounds: usize, least_variance: f32) -> Self {
        let squares = points.mapv(|value| value * value);
        let mut mixture = Self::from_k_means(points, spread_centres(points, components), least_variance);
        for _ in 0..rounds {
            let mut shares = mixture.joint_log_densities(points);
            to_shares(&mut shares);
            for (component, shares) in shares.row_slices().enumerate() {
                let total = kernels::sum(shares).max(1e-10);
                mixture.weights[component] = total / points.ncols() as f32;
                for dimension in 0..points.nrows() {
                    let mean = kernels::dot(shares, points.row_slice(dimension)) / total;
                    let variance = kernels::dot(shares, squares.row_slice(dimension)) / total - mean * mean;
                    mixture.means[[component, dimension]] = mean;
                    mixture.variances[[component, dimension]] = variance.max(least_variance);
                }
            }
        }
        mixture.tidied()
    }

    /// Heaviest component first, without those that no point belongs to.
    fn tidied(self) -> Self {
        let mut kept: Vec<usize> =
            (0..self.weights.len()).filter(|&component| self.weights[component] > 1e-6).collect();
        stats::sort_by_number(&mut kept, |&component| -self.weights[component]);
        Self {
            weights: kept.iter().map(|&component| self.weights[component]).collect(),
            means: self.means.select(Axis(0), &kept),
            variances: self.variances.select(Axis(0), &kept),
        }
    }

    /// `ln(weight · density)`, as `(components, points)`.
    fn joint_log_densities(&self, points: &ArrayRef2<f32>) -> Array2<f32> {
        let mut logs = Array2::zeros((self.weights.len(), points.ncols()));
        for (component, row) in logs.row_slices_mut().enumerate() {
            let variances = self.variances.row_slice(component);
            let scales: Vec<f32> = variances.iter().map(|variance| -0.5 / variance).collect();
            let log_volume: f32 = variances.iter().map(|variance| kernels::ln(TAU * variance)).sum();
            let offset = self.weights[component].max(1e-30).ln() - 0.5 * log_volume;
            scaled_squared_distances(points, self.means.row_slice(component), &scales, row);
            row.iter_mut().for_each(|log| *log += offset);
        }
        logs
    }

    pub fn mean_log_likelihood(&self, points: &ArrayRef2<f32>) -> f32 {
        stats::mean(&to_shares(&mut self.joint_log_densities(points)))
    }

    /// One point for each of the [`normal_deviates`], in their shape, shared among the components by their weights.
    pub fn sample(&self, deviates: &ArrayRef2<f32>) -> Array2<f32> {
        let mut points = deviates.to_owned();
        let (count, mut start, mut reached) = (points.ncols(), 0, 0.0);
        for (component, weight) in self.weights.iter().enumerate() {
            reached += weight;
            let is_last = component + 1 == self.weights.len();
            let end = if is_last { count } else { ((reached * count as f32).round() as usize).min(count) };
            for (dimension, row) in points.row_slices_mut().enumerate() {
                let (mean, deviation) =
                    (self.means[[component, dimension]], self.variances[[component, dimension]].sqrt());
                row[start..end].iter_mut().for_each(|value| *value = mean + deviation * *value);
            }
            start = end;
        }
        points
    }
}

/// Always the same draws from the standard normal distribution, as `(dimensions, count)`.
pub fn normal_deviates(dimensions: usize, count: usize) -> Array2<f32> {
    let mut random = fastrand::Rng::with_seed(SEED);
    Array2::from_shape_fn((dimensions, count), |(_, _)| {
        (-2.0 * kernels::ln(1.0 - random.f32())).max(0.0).sqrt() * (TAU * random.f32()).cos()
    })
}

/// Turns each column of logarithms, `(components, points)`, into shares that sum to one, and returns the logarithm of
/// what it summed to.
#[multiversion(targets = "simd")]
pub fn to_shares(logs: &mut ArrayRef2<f32>) -> Vec<f32> {
    let width = logs.ncols();
    let mut highest = vec![f32::MIN; width];
    for row in logs.values().chunks_exact(width) {
        for (highest, &log) in highest.iter_mut().zip(row) {
            *highest = greater(*highest, log);
        }
    }
    let mut totals = vec![0.0; width];
    for row in logs.values_mut().chunks_exact_mut(width) {
        for ((log, highest), total) in row.iter_mut().zip(&highest).zip(&mut totals) {
            // Any smaller and later products would be slow subnormal numbers.
            *log = kernels::exp(greater(*log - highest, -40.0));
            *total += *log;
        }
    }
    for row in logs.values_mut().chunks_exact_mut(width) {
        for (share, total) in row.iter_mut().zip(&totals) {
            *share /= total;
        }
    }
    for (total, highest) in totals.iter_mut().zip(&highest) {
        *total = kernels::ln(*total) + highest;
    }
    totals
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fitting_recovers_the_mixture_that_made_the_points() {
        let truth = Mixture {
            weights: vec![0.7, 0.3],
            means: stack_rows([[0.0, 0.0], [6.0, -4.0]]),
            variances: stack_rows([[1.0, 4.0], [0.25, 1.0]]),
        };
        let found = Mixture::fit(&truth.sample(&normal_deviates(truth.means.ncols(), 4000)), 2, 20, 1e-3);
        assert!(kernels::city_block(&found.weights, &truth.weights) < 0.02);
        assert!(kernels::city_block(found.means.values(), truth.means.values()) < 0.2);
        assert!(kernels::city_block(found.variances.values(), truth.variances.values()) < 0.4);
    }

    #[test]
    fn identical_points_make_one_component_with_the_density_of_its_floor() {
        let points = Array2::zeros((1, 50));
        let found = Mixture::fit(&points, 5, 3, 1.0);
        assert_eq!(found.weights, [1.0]);
        assert!((found.mean_log_likelihood(&points) + 0.5 * TAU.ln()).abs() < 1e-4);
    }
}
