//! Harmonic and percussive separation by median filters of five frames and ten bins (FitzGerald 2010).

use multiversion::multiversion;
use ndarray::{Array2, ArrayRef2};

use super::Rows;
use super::kernels::{greater, lesser};

const FRAMES: usize = 5;
const BINS: usize = 10;
const FRAMES_BEFORE: usize = FRAMES / 2;
/// An even window has one more value before its centre than after it.
const BINS_BEFORE: usize = BINS / 2;
/// Frames separated at a time, so that all their bins stay in cache.
const TILE: usize = 256;

/// One bin's two parts over a run of frames.
pub struct Parts<'a> {
    pub bin: usize,
    pub first_frame: usize,
    pub harmonic: &'a [f32],
    pub percussive: &'a [f32],
}

/// Splits a spectrogram, `(bins, frames)`, with soft masks of power 2, handing the parts to `gather` piece by piece.
pub fn separate(spectrogram: &ArrayRef2<f32>, mut gather: impl FnMut(Parts)) {
    let (bins, frames) = (spectrogram.nrows(), spectrogram.ncols());
    let mut tile = Array2::zeros((bins + BINS, TILE + FRAMES));
    let (mut harmonic, mut percussive) = ([0.0; TILE], [0.0; TILE]);
    for first_frame in (0..frames).step_by(TILE) {
        let source = first_frame.saturating_sub(FRAMES_BEFORE)..(first_frame + TILE + FRAMES_BEFORE).min(frames);
        let offset = source.start + FRAMES_BEFORE - first_frame;
        for bin in 0..bins {
            let row = tile.row_slice_mut(bin + BINS_BEFORE);
            row[offset..offset + source.len()].copy_from_slice(&spectrogram.row_slice(bin)[source.clone()]);
            row[offset + source.len()..].fill(0.0);
        }
        let (rows, length) = (tile.values().as_chunks().0, TILE.min(frames - first_frame));
        for (bin, around) in rows.array_windows().take(bins).enumerate() {
            split(around, &mut harmonic, &mut percussive);
            gather(Parts { bin, first_frame, harmonic: &harmonic[..length], percussive: &percussive[..length] });
        }
    }
}

/// By the nine comparisons that five values need. They are written out, since a loop of them is not vectorised.
#[inline(always)]
fn sorted(a: f32, b: f32, c: f32, d: f32, e: f32) -> [f32; 5] {
    #[inline(always)]
    fn order(a: f32, b: f32) -> (f32, f32) {
        (lesser(a, b), greater(a, b))
    }
    let ((a, d), (b, e)) = (order(a, d), order(b, e));
    let ((a, c), (b, d)) = (order(a, c), order(b, d));
    let ((a, b), (c, e)) = (order(a, b), order(c, e));
    let ((b, c), (d, e)) = (order(b, c), order(d, e));
    let (c, d) = order(c, d);
    [a, b, c, d, e]
}

/// Pairing one sorted half with the other reversed splits the ten into the lower five and the upper five.
#[inline(always)]
fn median_of_ten([a, b, c, d, e]: [f32; 5], [j, i, h, g, f]: [f32; 5]) -> f32 {
    let fifth =
        greater(greater(greater(lesser(a, f), lesser(b, g)), greater(lesser(c, h), lesser(d, i))), lesser(e, j));
    let sixth =
        lesser(lesser(lesser(greater(a, f), greater(b, g)), lesser(greater(c, h), greater(d, i))), greater(e, j));
    0.5 * (fifth + sixth)
}

/// The two parts of the bin in the middle of these.
#[multiversion(targets = "simd")]
fn split(bins: &[[f32; TILE + FRAMES]; BINS], harmonic: &mut [f32; TILE], percussive: &mut [f32; TILE]) {
    let [a, b, c, d, e, own, g, h, i, j] = bins;
    for frame in 0..TILE {
        let now = frame + FRAMES_BEFORE;
        let [_, _, held, ..] = sorted(own[now - 2], own[now - 1], own[now], own[now + 1], own[now + 2]);
        let lower = sorted(a[now], b[now], c[now], d[now], e[now]);
        let struck = median_of_ten(lower, sorted(own[now], g[now], h[now], i[now], j[now]));
        let share = own[now] / (held * held + struck * struck + 1e-34);
        (harmonic[frame], percussive[frame]) = (held * held * share, struck * struck * share);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::stats;

    #[test]
    fn the_sorting_network_matches_a_plain_median() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let mut values @ [a, b, c, d, e, f, g, h, i, j] = [(); 10].map(|()| random.f32());
            assert_eq!(sorted(a, b, c, d, e)[2], stats::median(&mut values[..5]));
            assert_eq!(median_of_ten(sorted(a, b, c, d, e), sorted(f, g, h, i, j)), stats::median(&mut values));
        }
    }

    #[test]
    fn a_held_note_is_harmonic_and_a_click_percussive() {
        let spectrogram = Array2::from_shape_fn((30, 700), |(bin, frame)| f32::from(bin == 12 || frame == 600));
        let (mut harmonic, mut percussive) = (Array2::zeros((30, 700)), Array2::zeros((30, 700)));
        separate(&spectrogram, |parts| {
            harmonic.row_slice_mut(parts.bin)[parts.first_frame..][..parts.harmonic.len()]
                .copy_from_slice(parts.harmonic);
            percussive.row_slice_mut(parts.bin)[parts.first_frame..][..parts.harmonic.len()]
                .copy_from_slice(parts.percussive);
        });
        assert_eq!([harmonic[[12, 512]], percussive[[12, 512]]], [1.0, 0.0]);
        assert_eq!([harmonic[[20, 600]], percussive[[20, 600]]], [0.0, 1.0]);
    }
}
