//! Harmonic and percussive separation by median filters of ten frames and ten bins (FitzGerald 2010).

use multiversion::multiversion;
use ndarray::{Array2, ArrayRef2};

use super::Rows;
use super::kernels::{greater, lesser};

const LENGTH: usize = 10;
/// An even window has one more value before its centre than after it.
const BEFORE: usize = LENGTH / 2;
/// Frames separated at a time, so that all their bins stay in cache.
const TILE: usize = 512;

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
    let mut tile = Array2::zeros((bins + LENGTH, TILE + LENGTH));
    let (mut harmonic, mut percussive) = ([0.0; TILE], [0.0; TILE]);
    for first_frame in (0..frames).step_by(TILE) {
        let source = first_frame.saturating_sub(BEFORE)..(first_frame + TILE + BEFORE).min(frames);
        let offset = source.start + BEFORE - first_frame;
        for bin in 0..bins {
            let row = tile.row_slice_mut(bin + BEFORE);
            row[offset..offset + source.len()].copy_from_slice(&spectrogram.row_slice(bin)[source.clone()]);
            row[offset + source.len()..].fill(0.0);
        }
        let length = TILE.min(frames - first_frame);
        for bin in 0..bins {
            let row = tile.row_slice(bin + BEFORE);
            medians(std::array::from_fn(|shift| &row[shift..]), &mut harmonic);
            medians(std::array::from_fn(|shift| &tile.row_slice(bin + shift)[BEFORE..]), &mut percussive);
            mask(&row[BEFORE..], &mut harmonic, &mut percussive);
            gather(Parts { bin, first_frame, harmonic: &harmonic[..length], percussive: &percussive[..length] });
        }
    }
}

/// Turns the two medians into the two parts of `whole`.
#[multiversion(targets = "simd")]
fn mask(whole: &[f32], harmonic: &mut [f32], percussive: &mut [f32]) {
    for ((whole, harmonic), percussive) in whole.iter().zip(harmonic).zip(percussive) {
        let (h, p) = (*harmonic * *harmonic, *percussive * *percussive);
        let share = whole / (h + p + 1e-34);
        (*harmonic, *percussive) = (h * share, p * share);
    }
}

#[multiversion(targets = "simd")]
fn medians(inputs: [&[f32]; LENGTH], out: &mut [f32; TILE]) {
    let inputs = inputs.map(|input| super::kernels::load::<TILE>(input, 0));
    for (frame, out) in out.iter_mut().enumerate() {
        let mut v: [f32; LENGTH] = std::array::from_fn(|input| inputs[input][frame]);
        let mut order =
            |low: usize, high: usize| (v[low], v[high]) = (lesser(v[low], v[high]), greater(v[low], v[high]));
        // Sort each half with the nine comparisons that five values need.
        for half in [0, 5] {
            for [low, high] in [[0, 3], [1, 4], [0, 2], [1, 3], [0, 1], [2, 4], [1, 2], [3, 4], [2, 3]] {
                order(half + low, half + high);
            }
        }
        // Pairing one half with the other reversed splits the ten into the lower five and the upper five.
        let (mut fifth, mut sixth) = (lesser(v[0], v[9]), greater(v[0], v[9]));
        for index in 1..5 {
            fifth = greater(fifth, lesser(v[index], v[9 - index]));
            sixth = lesser(sixth, greater(v[index], v[9 - index]));
        }
        *out = 0.5 * (fifth + sixth);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::stats;

    #[test]
    fn the_sorting_network_matches_a_plain_median() {
        let mut random = fastrand::Rng::with_seed(1);
        let inputs = Array2::from_shape_fn((LENGTH, TILE), |(_, _)| random.f32());
        let mut fast = [0.0; TILE];
        medians(std::array::from_fn(|row| inputs.row_slice(row)), &mut fast);
        assert!((0..TILE).all(|frame| fast[frame] == stats::median(&mut inputs.column(frame).to_vec())));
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
