//! Sound as two vectors. The matrix logarithm flattens the curved space of Gaussians, so that a dot product does the
//! work of a divergence (the log-Euclidean metric of Arsigny et al. 2007, with Calvo and Oller's embedding of the mean).

use nalgebra::DMatrix;

use crate::dsp::{Matrix, filterbank, kernels, stats};
use crate::methods::Signal;

const CEPSTRA: usize = 28;
const MOTION_CEPSTRA: usize = 20;
/// About 190 ms, a short note.
const MOTION_FRAMES: usize = 8;
/// Against the mean band power, so that gain makes no difference.
const FLOOR: f32 = 1e-8;
/// Higher cepstra vary less; this evens them out.
const LIFTER_EXPONENT: f32 = 0.7;
const MEAN_WEIGHT: f32 = 0.5;
/// The first two cepstra of typical music. The embedding is most even near its origin.
const USUAL_MEAN: [f32; 2] = [-22.0, 16.0];
const LEAST_VARIANCE: f64 = 0.002;

fn covariance(series: &Matrix) -> DMatrix<f64> {
    let mut series = series.clone();
    series.rows_mut().for_each(stats::remove_mean);
    DMatrix::from_fn(series.height(), series.height(), |a, b| {
        f64::from(kernels::dot(series.row(a), series.row(b))) / series.width() as f64
            + f64::from(a == b) * LEAST_VARIANCE
    })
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

/// The colour of the sound, and how it moves.
pub fn describe(signal: &Signal) -> [Vec<f32>; 2] {
    let power = &signal.short_spectra().mel_power;
    let gain = stats::mean(power.values()).max(1e-20).recip();
    let mut levels = power.clone().map(|power| power * gain + FLOOR);
    kernels::scaled_log(levels.values_mut(), FLOOR, 1.0);
    let mut cepstra = filterbank::dct(&levels, 0..CEPSTRA);
    for (order, row) in cepstra.rows_mut().enumerate() {
        let (usual, lift) = (USUAL_MEAN.get(order).unwrap_or(&0.0), ((order + 1) as f32).powf(LIFTER_EXPONENT) / 12.0);
        row.iter_mut().for_each(|value| *value = (*value - usual) * lift);
    }

    let mut mean: Vec<f64> = cepstra.rows().map(|row| f64::from(MEAN_WEIGHT * stats::mean(row))).collect();
    mean.push(1.0);
    let mean = DMatrix::from_vec(CEPSTRA + 1, 1, mean);
    let gaussian = covariance(&cepstra).resize(CEPSTRA + 1, CEPSTRA + 1, 0.0) + &mean * mean.transpose();
    let changes = Matrix::from_fn(MOTION_CEPSTRA, cepstra.width() - MOTION_FRAMES, |order, frame| {
        cepstra[[order, frame + MOTION_FRAMES]] - cepstra[[order, frame]]
    });
    [flattened(gaussian), flattened(covariance(&changes))]
}
