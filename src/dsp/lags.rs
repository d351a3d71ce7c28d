//! How a sequence compares with itself, or with another, some time later.

use multiversion::multiversion;
use ndarray::{Array1, Array2, ArrayRef2, s};
use realfft::num_complex::Complex32;

use super::Rows;
use super::fft::{self, Fft};
use super::kernels::{self, LANES, load};

/// Long-term windows over a sequence of frames.
#[derive(Clone, Copy)]
pub struct Windows {
    pub hop_frames: usize,
    pub length_hops: usize,
    /// A diagonal's mean is taken over every so many of its cells. This divides the hop.
    pub step_frames: usize,
}

/// The means of the diagonals of each window's self-similarity matrix, under Euclidean distance.
///
/// From `(features, frames)` to `(windows, lags)`, with lags from 1. A sequence shorter than a window makes one
/// window, and lags that do not fit in it are left out.
pub fn diagonal_means(frames: &ArrayRef2<f32>, windows: Windows, lags: usize) -> Array2<f32> {
    let Windows { hop_frames: hop, step_frames: step, .. } = windows;
    let hops = frames.ncols() / hop;
    let length_hops = windows.length_hops.min(hops);
    let lags = lags.min((length_hops * hop).saturating_sub(1));

    // A window's diagonal is some whole hops and the head of one more, so two sums for each hop and lag serve all.
    let width = lags.next_multiple_of(RUN);
    let (mut wholes, mut heads) = (Array2::zeros((hops, width)), Array2::zeros((hops, width)));
    let mut tile = Array2::zeros((frames.nrows(), hop + width));
    for (index, (sums, heads)) in wholes.row_slices_mut().zip(heads.row_slices_mut()).enumerate() {
        let source = index * hop..(index * hop + tile.ncols()).min(frames.ncols());
        tile.slice_mut(s![.., ..source.len()]).assign(&frames.slice(s![.., source]));
        for frame in (0..hop).step_by(step) {
            add_distances(&tile, frame, sums);
            for head_frames in frame + 1..(frame + 1 + step).min(hop) {
                (hop - 1 - head_frames..lags).step_by(hop).for_each(|column| heads[column] = sums[column]);
            }
        }
    }
    let mut means = Array2::zeros((hops + 1 - length_hops.max(1), lags));
    for (window, means) in means.row_slices_mut().enumerate() {
        for (hops_late, means) in means.chunks_mut(hop).enumerate() {
            let (last, first_column) = (window + length_hops - 1 - hops_late, hops_late * hop);
            means.copy_from_slice(&heads.row_slice(last)[first_column..][..means.len()]);
            (window..last).for_each(|index| kernels::add_scaled(means, &wholes.row_slice(index)[first_column..], 1.0));
        }
    }
    means / Array1::from_shape_fn(lags, |column| (length_hops * hop - column - 1).div_ceil(step) as f32)
}

/// Lags that are measured at once.
const RUN: usize = 4 * LANES;

/// Adds to each sum the distance from one frame to a later one, from the next on.
#[multiversion(targets = "simd")]
fn add_distances(frames: &ArrayRef2<f32>, frame: usize, sums: &mut [f32]) {
    for (run, sums) in sums.as_chunks_mut::<RUN>().0.iter_mut().enumerate() {
        let mut squares = [0.0; RUN];
        for row in frames.values().chunks_exact(frames.ncols()) {
            let (now, later) = (row[frame], load::<RUN>(row, frame + 1 + run * RUN));
            for lane in 0..RUN {
                squares[lane] += (now - later[lane]) * (now - later[lane]);
            }
        }
        for lane in 0..RUN {
            sums[lane] += squares[lane].sqrt();
        }
    }
}

/// Unbiased correlations between series, for lags from zero.
pub struct Correlator {
    spectra: Vec<Vec<Complex32>>,
    length: usize,
    lags: usize,
}

impl Correlator {
    /// `series` is `(series, frames)`.
    pub fn new(series: &ArrayRef2<f32>, lags: usize) -> Self {
        let least = series.ncols() + lags;
        let power_of_two = least.next_power_of_two().max(4);
        let mut fft = Fft::new(if power_of_two / 4 * 3 >= least { power_of_two / 8 * 6 } else { power_of_two }.max(4));
        Self {
            spectra: series.row_slices().map(|row| fft.spectrum(row).to_vec()).collect(),
            length: series.ncols(),
            lags,
        }
    }

    /// The mean of `first[t] · second[t + lag]`.
    pub fn between(&self, first: usize, second: usize) -> Vec<f32> {
        self.finish(self.spectra[first].iter().zip(&self.spectra[second]).map(|(a, b)| a.conj() * b).collect())
    }

    /// The sum of every series' correlation with itself.
    pub fn summed_autocorrelation(&self) -> Vec<f32> {
        let mut total = vec![Complex32::default(); self.spectra[0].len()];
        for spectrum in &self.spectra {
            total.iter_mut().zip(spectrum).for_each(|(total, bin)| total.re += bin.norm_sqr());
        }
        self.finish(total)
    }

    fn finish(&self, mut spectrum: Vec<Complex32>) -> Vec<f32> {
        // Lags with few terms fade rather than grow noisy.
        let terms = |lag: usize| self.length.saturating_sub(lag).max(self.length / 3).max(1) as f32;
        fft::inverse(&mut spectrum).iter().take(self.lags).enumerate().map(|(lag, sum)| sum / terms(lag)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn noise(height: usize, width: usize) -> Array2<f32> {
        let mut random = fastrand::Rng::with_seed(2);
        Array2::from_shape_fn((height, width), |(_, _)| random.f32())
    }

    #[test]
    fn diagonal_means_match_a_plain_matrix() {
        let frames = noise(5, 700);
        let distance = |a, b| (&frames.column(a) - &frames.column(b)).pow2().sum().sqrt();
        for step_frames in [1, 2] {
            let fast = diagonal_means(&frames, Windows { hop_frames: 22, length_hops: 4, step_frames }, 500);
            assert_eq!([fast.nrows(), fast.ncols()], [28, 87]);
            for (window, lag) in [0, 11, 27].into_iter().flat_map(|window| (1..88).map(move |lag| (window, lag))) {
                let starts = (window * 22..window * 22 + 88 - lag).step_by(step_frames);
                let plain = starts.clone().map(|t| distance(t, t + lag)).sum::<f32>() / starts.len() as f32;
                assert!((fast[[window, lag - 1]] - plain).abs() < 1e-5);
            }
        }
    }

    #[test]
    fn correlations_match_plain_sums() {
        let series = noise(2, 300);
        let fast = Correlator::new(&series, 40).between(0, 1);
        for lag in [0, 7, 39] {
            let plain = kernels::dot(series.row_slice(0), &series.row_slice(1)[lag..]) / (300 - lag) as f32;
            assert!((fast[lag] - plain).abs() < 1e-5);
        }
    }
}
