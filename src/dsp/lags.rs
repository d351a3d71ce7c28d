//! How a sequence compares with itself, or with another, some time later.

use multiversion::multiversion;
use ndarray::{Array2, ArrayRef2, s};
use realfft::num_complex::Complex32;

use super::Rows;
use super::kernels::{self, LANES, load};
use super::stft::{self, Fft};

/// Long-term windows over a sequence of frames.
#[derive(Clone, Copy)]
pub struct Windows {
    pub hop_frames: usize,
    pub length_hops: usize,
}

/// The means of the diagonals of each window's self-similarity matrix, under Euclidean distance.
///
/// From `(features, frames)` to `(windows, lags)`, with lags from 1. A sequence shorter than a window makes one
/// window, and lags that do not fit in it are left out.
pub fn diagonal_means(frames: &ArrayRef2<f32>, windows: Windows, lags: usize) -> Array2<f32> {
    const TILE_FRAMES: usize = 256;
    let hop = windows.hop_frames;
    let hops = frames.ncols() / hop;
    let length_hops = windows.length_hops.min(hops);
    let lags = lags.min((length_hops * hop).saturating_sub(1));

    // A window's diagonal is some whole hops and the head of one more, so two sums for each hop and lag serve all.
    let (mut wholes, mut heads) = (Array2::zeros((lags, hops)), Array2::zeros((lags, hops)));
    let tile_hops = (TILE_FRAMES / hop).max(1);
    let mut distances = vec![0.0; (tile_hops * hop).next_multiple_of(4 * LANES)];
    let mut tile = Array2::zeros((frames.nrows(), (distances.len() + lags).next_multiple_of(LANES)));
    for first_hop in (0..hops).step_by(tile_hops) {
        let source = first_hop * hop..(first_hop * hop + tile.ncols()).min(frames.ncols());
        tile.slice_mut(s![.., ..source.len()]).assign(&frames.slice(s![.., source]));
        for lag in 1..=lags {
            lagged_distances(&tile, lag, &mut distances);
            for (index, distances) in (first_hop..hops).zip(distances.chunks_exact(hop).take(tile_hops)) {
                let (head, tail) = distances.split_at(hop - 1 - (lag - 1) % hop);
                heads[[lag - 1, index]] = kernels::sum(head);
                wholes[[lag - 1, index]] = heads[[lag - 1, index]] + kernels::sum(tail);
            }
        }
    }
    Array2::from_shape_fn((hops + 1 - length_hops.max(1), lags), |(window, column)| {
        let last = window + length_hops - 1 - column / hop;
        let total = wholes.row_slice(column)[window..last].iter().sum::<f32>() + heads[[column, last]];
        total / (length_hops * hop - column - 1) as f32
    })
}

#[multiversion(targets = "simd")]
fn lagged_distances(frames: &ArrayRef2<f32>, lag: usize, out: &mut [f32]) {
    const WIDE: usize = 4 * LANES;
    for (chunk, out) in out.as_chunks_mut::<WIDE>().0.iter_mut().enumerate() {
        let mut sums = [0.0; WIDE];
        for row in frames.values().chunks_exact(frames.ncols()) {
            let (now, later) = (load::<WIDE>(row, chunk * WIDE), load::<WIDE>(row, chunk * WIDE + lag));
            for lane in 0..WIDE {
                sums[lane] += (now[lane] - later[lane]) * (now[lane] - later[lane]);
            }
        }
        for lane in 0..WIDE {
            out[lane] = sums[lane].sqrt();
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
        stft::inverse(&mut spectrum).iter().take(self.lags).enumerate().map(|(lag, sum)| sum / terms(lag)).collect()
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
        let fast = diagonal_means(&frames, Windows { hop_frames: 22, length_hops: 4 }, 500);
        assert_eq!([fast.nrows(), fast.ncols()], [28, 87]);
        let distance = |a, b| (&frames.column(a) - &frames.column(b)).pow2().sum().sqrt();
        for (window, lag) in [(0, 1), (3, 22), (10, 23), (11, 50), (27, 87)] {
            let start = window * 22;
            let plain = (start..start + 88 - lag).map(|t| distance(t, t + lag)).sum::<f32>() / (88 - lag) as f32;
            assert!((fast[[window, lag - 1]] - plain).abs() < 1e-5);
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
