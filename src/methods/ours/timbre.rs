//! Sound as four vectors. The matrix logarithm flattens the curved space of Gaussians, so that a dot product does the
//! work of a divergence (the log-Euclidean metric of Arsigny et al. 2007, with Calvo and Oller's embedding of the
//! mean).

use nalgebra::DMatrix;
use ndarray::{Array2, ArrayRef2, s};

use crate::analysis::Signal;
use crate::analysis::spectra::ShortSpectra;
use crate::dsp::{Rows, filter, filterbank, kernels, stack_rows, stats};

const CEPSTRA: usize = 40;
const MOTION_CEPSTRA: usize = 20;
/// 23 and 70 ms: an attack, and the start of its decay.
const CHANGE_FRAMES: [usize; 2] = [1, 3];
/// Against the mean band power, so that gain makes no difference.
const FLOOR: f32 = 1e-8;
/// Higher cepstra vary less; this evens them out.
const LIFTER_EXPONENT: f32 = 0.7;
/// The first two cepstra of typical music. The embedding is most even near its origin.
const USUAL_MEAN: [f32; 2] = [-22.0, 16.0];
const LEAST_VARIANCE: f64 = 3e-4;
const LEAST_OWN_SHARE: f64 = 0.01;

/// From `(series, frames)` to `(series, series)`.
fn covariance(mut series: Array2<f32>, least_variance: f64) -> DMatrix<f64> {
    series.row_slices_mut().for_each(stats::remove_mean);
    let mut products = DMatrix::from_diagonal_element(series.nrows(), series.nrows(), least_variance);
    for (a, b) in (0..series.nrows()).flat_map(|a| (0..=a).map(move |b| (a, b))) {
        products[(a, b)] += f64::from(kernels::dot(series.row_slice(a), series.row_slice(b))) / series.ncols() as f64;
        products[(b, a)] = products[(a, b)];
    }
    products
}

/// The upper triangle of the matrix logarithm, weighted to keep its length.
fn flattened(matrix: DMatrix<f64>) -> Vec<f32> {
    let mut eigen = matrix.symmetric_eigen();
    eigen.eigenvalues.apply(|value| *value = value.max(1e-9).ln());
    let logarithm = &eigen.recompose();
    let entry =
        move |a: usize, b: usize| logarithm[(a, b)] as f32 * if a == b { 1.0 } else { std::f32::consts::SQRT_2 };
    (0..logarithm.nrows()).flat_map(|a| (0..=a).map(move |b| entry(a, b))).collect()
}

/// In each band, how much more suddenly the level rises than it falls, and how rare its large changes are.
/// `levels` is `(bands, frames)`.
fn attacks(levels: &ArrayRef2<f32>) -> Vec<f32> {
    let shape = |change: &[f32]| {
        let (count, spread) = (change.len() as f32, stats::rms(change) + 0.05);
        let skew = kernels::sum_pairs(change, change, |a, b| a * a * b) / count / spread.powi(3);
        [skew.tanh(), 4.0 * kernels::sum_pairs(change, change, |a, _| a.abs()) / count / spread]
    };
    let shapes =
        CHANGE_FRAMES.map(|frames| filter::changes(levels, frames).row_slices().map(shape).collect::<Vec<_>>());
    shapes.concat().into_flattened()
}

/// Which bands swell and fade together, as they do when one instrument fills them. `power` is `(bands, frames)`.
fn ensemble(power: &ArrayRef2<f32>) -> Vec<f32> {
    let pairs = stack_rows((0..power.nrows() / 2).map(|pair| power.sum_of_rows(2 * pair..2 * pair + 2)));
    let mut swells = filter::changes(&pairs.mapv_into(f32::sqrt), CHANGE_FRAMES[1]);
    for band in swells.row_slices_mut() {
        stats::scale(band, (stats::rms(band) + 1e-7).recip());
    }
    flattened(covariance(swells, LEAST_OWN_SHARE))
}

/// The colour of the sound, how that moves, its attacks and its ensemble.
pub fn describe(signal: &Signal) -> [Vec<f32>; 4] {
    let power = &signal.shared::<ShortSpectra>().mel_power;
    let gain = stats::mean(power.values()).max(1e-20).recip();
    let power = power.mapv(|power| power * gain + FLOOR);
    let mut levels = power.clone();
    kernels::scaled_log(levels.values_mut(), FLOOR, 1.0);
    let mut cepstra = filterbank::dct(&levels, 0..CEPSTRA);
    for (order, row) in cepstra.row_slices_mut().enumerate() {
        let (usual, lift) = (USUAL_MEAN.get(order).unwrap_or(&0.0), ((order + 1) as f32).powf(LIFTER_EXPONENT) / 12.0);
        row.iter_mut().for_each(|value| *value = (*value - usual) * lift);
    }

    let mean =
        DMatrix::from_iterator(CEPSTRA + 1, 1, cepstra.row_slices().map(|row| stats::mean(row).into()).chain([1.0]));
    let motion =
        covariance(filter::changes(&cepstra.slice(s![..MOTION_CEPSTRA, ..]), CHANGE_FRAMES[0]), LEAST_VARIANCE);
    let gaussian = covariance(cepstra, LEAST_VARIANCE).resize(CEPSTRA + 1, CEPSTRA + 1, 0.0) + &mean * mean.transpose();
    [flattened(gaussian), flattened(motion), attacks(&levels), ensemble(&power)]
}
