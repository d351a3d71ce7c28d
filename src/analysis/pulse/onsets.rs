//! Where onsets and notes begin, frame by frame, from which whatever happens between the beats is measured.

use std::ops::Range;

use ndarray::Array2;

use crate::analysis::correlations::conditioned;
use crate::analysis::spectra::{HOP, Rises};
use crate::analysis::{Shared, Signal};
use crate::dsp::{Rows, stack_rows, stats};

const MEL_REGISTERS: [Range<usize>; 4] = [0..3, 3..12, 12..26, 26..40];
const SEMITONE_REGISTERS: [Range<usize>; 3] = [0..14, 14..36, 36..60];
const ONSET_SIGMA_FRAMES: f32 = 1.2;
const NOTE_SIGMA_FRAMES: f32 = 1.5;
/// A rise is numbered by the start of its first window, and so comes this much before the sound that it measures.
const ONSET_DELAY_FRAMES: f32 = 4.0;
const NOTE_DELAY_FRAMES: f32 = 7.0;

/// A frame's number is its time.
pub struct Onsets {
    /// `(CURVES, frames)`: onsets and then notes, from low to high, each about a mean of zero and levelled.
    pub curves: Array2<f32>,
}

impl Shared for Onsets {
    fn derive(signal: &Signal) -> Self {
        let (Rises { onsets, notes, .. }, frames) = (&*signal.shared::<Rises>(), signal.length_samples() / HOP);

        // A register that holds next to nothing must not have its rounding noise raised to the level of the others.
        let least_rms = 0.01 * stats::deviation(onsets.values()) + 1e-6;
        let curve = |series: Vec<f32>, sigma_frames: f32, delay_frames: f32| -> Vec<f32> {
            let series = conditioned(&series, sigma_frames, least_rms);
            let at = |place: f32| if place < 0.0 { 0.0 } else { stats::interpolate(&series, place) };
            (0..frames).map(|frame| at(frame as f32 - delay_frames)).collect()
        };
        let onsets =
            MEL_REGISTERS.map(|bands| curve(onsets.sum_of_rows(bands), ONSET_SIGMA_FRAMES, ONSET_DELAY_FRAMES));
        let notes =
            SEMITONE_REGISTERS.map(|bands| curve(notes.sum_of_rows(bands), NOTE_SIGMA_FRAMES, NOTE_DELAY_FRAMES));
        Self { curves: stack_rows(onsets.iter().chain(&notes)) }
    }
}

impl Onsets {
    pub const CURVES: usize = MEL_REGISTERS.len() + SEMITONE_REGISTERS.len();

    /// A weighted sum of the curves, with a deviation of one.
    pub fn mixed(&self, weights: &[f32; Self::CURVES]) -> Vec<f32> {
        let mut mixed = self.curves.mixed_by(weights);
        let deviation = stats::deviation(&mixed);
        stats::scale(&mut mixed, (deviation + 1e-6).recip());
        mixed
    }
}

/// From each beat to the next. The last is as long as the one before.
pub fn spans(beats: &[f32]) -> impl Iterator<Item = Range<f32>> + Clone {
    let last = beats.last_chunk().map(|&[before, last]| last..2.0 * last - before);
    beats.array_windows().map(|&[start, end]| start..end).chain(last)
}
