//! The curves from which beats are found: where onsets, notes and chords begin, frame by frame.

use std::ops::Range;

use ndarray::{Array2, ArrayRef2, Axis};

use crate::analysis::correlations::conditioned;
use crate::analysis::spectra::{HOP, Rises};
use crate::analysis::{Shared, Signal};
use crate::dsp::{Rows, kernels, stack_rows, stats};

const MEL_REGISTERS: [Range<usize>; 4] = [0..3, 3..12, 12..26, 26..40];
const SEMITONE_REGISTERS: [Range<usize>; 3] = [0..14, 14..36, 36..60];
pub const CURVES: usize = 8;
/// The low, middle and high registers, as mixtures of the curves.
pub const REGISTERS: [[f32; CURVES]; 3] = [
    [1.0, 0.0, 0.0, 0.0, 0.5, 0.0, 0.0, 0.0],
    [0.0, 1.0, 0.7, 0.0, 0.0, 0.5, 0.0, 0.0],
    [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.2, 0.0],
];
/// How much each curve says of a beat: onsets and notes from low to high, then chords.
const BEAT_WEIGHTS: [f32; CURVES] = [1.0, 1.5, 1.0, 2.0, 1.0, 1.0, 0.5, 1.0];
const ONSET_SIGMA_FRAMES: f32 = 1.2;
const NOTE_SIGMA_FRAMES: f32 = 1.5;
/// A rise is numbered by the start of its first window, and so comes this much before the sound that it measures.
const ONSET_DELAY_FRAMES: f32 = 4.0;
const NOTE_DELAY_FRAMES: f32 = 7.0;
const CHORD_DELAY_FRAMES: f32 = 4.0;
const CHORD_FRAMES: usize = 16;
/// The middle of a long window, in frames from its start.
const LONG_CENTRE_FRAMES: usize = 4;

/// A frame's number is its time.
pub struct Onsets {
    /// `(CURVES, frames)`, each about a mean of zero and levelled.
    pub curves: Array2<f32>,
    /// `(frames + 1, 60)`: running totals of the square roots of the semitones.
    semitone_totals: Array2<f32>,
}

/// From `(bands, frames)` to `(frames + 1, bands)`.
fn running_totals(bands: &ArrayRef2<f32>) -> Array2<f32> {
    let mut totals = Array2::zeros((bands.ncols() + 1, bands.nrows()));
    totals.slice_mut(ndarray::s![1.., ..]).assign(&bands.t());
    totals.accumulate_axis_inplace(Axis(0), |&before, total| *total += before);
    totals
}

/// How much the semitones rise from the frames before each frame to those after it.
fn chord_rises(totals: &Array2<f32>) -> Vec<f32> {
    let rise = |frame: usize| {
        let [Some(start), Some(end)] =
            [frame.checked_sub(CHORD_FRAMES), Some(frame + CHORD_FRAMES).filter(|&end| end < totals.nrows())]
        else {
            return 0.0;
        };
        let [before, now, after] = [start, frame, end].map(|row| totals.row_slice(row));
        before
            .iter()
            .zip(now)
            .zip(after)
            .map(|((before, now), after)| kernels::greater(after + before - 2.0 * now, 0.0))
            .sum()
    };
    (0..totals.nrows()).map(rise).collect()
}

impl Shared for Onsets {
    fn derive(signal: &Signal) -> Self {
        let Rises { onsets, notes, semitones } = &*signal.shared::<Rises>();
        let (frames, semitone_totals) = (signal.samples().len() / HOP, running_totals(semitones));

        // A register that holds next to nothing must not have its rounding noise raised to the level of the others.
        let least_rms = 0.01 * stats::deviation(onsets.values()) + 1e-6;
        let curve = |series: Vec<f32>, sigma_frames: f32, delay_frames: f32| -> Vec<f32> {
            let series = conditioned(&series, sigma_frames, least_rms);
            let at = |place: f32| if place < 0.0 { 0.0 } else { stats::interpolate(&series, place) };
            (0..frames).map(|frame| at(frame as f32 - delay_frames)).collect()
        };
        let mut curves = Vec::new();
        curves.extend(
            MEL_REGISTERS.map(|bands| curve(onsets.sum_of_rows(bands), ONSET_SIGMA_FRAMES, ONSET_DELAY_FRAMES)),
        );
        curves.extend(
            SEMITONE_REGISTERS.map(|bands| curve(notes.sum_of_rows(bands), NOTE_SIGMA_FRAMES, NOTE_DELAY_FRAMES)),
        );
        curves.push(curve(chord_rises(&semitone_totals), NOTE_SIGMA_FRAMES, CHORD_DELAY_FRAMES));
        Self { curves: stack_rows(curves), semitone_totals }
    }
}

impl Onsets {
    /// A weighted sum of the curves, with a deviation of one.
    pub fn mixed(&self, weights: &[f32; CURVES]) -> Vec<f32> {
        let mut mixed = self.curves.mixed_by(weights);
        let deviation = stats::deviation(&mixed);
        stats::scale(&mut mixed, (deviation + 1e-6).recip());
        mixed
    }

    /// How much each frame looks like a beat.
    pub fn salience(&self) -> Vec<f32> {
        self.mixed(&BEAT_WEIGHTS)
    }

    /// The mean of each semitone between two times.
    pub fn semitones(&self, frames: Range<f32>) -> Vec<f32> {
        let totals = &self.semitone_totals;
        let row = |frame: f32| (frame.round() as usize).saturating_sub(LONG_CENTRE_FRAMES).min(totals.nrows() - 1);
        let (start, end) = (row(frames.start), row(frames.end));
        let ends = totals.row_slice(end).iter().zip(totals.row_slice(start));
        ends.map(|(end_total, start_total)| (end_total - start_total) / (end - start).max(1) as f32).collect()
    }
}
