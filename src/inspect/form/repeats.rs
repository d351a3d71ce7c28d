//! Serrà's structure features: how the set of lags at which the music recurs changes from beat to beat.

use ndarray::Array2;

use crate::dsp::{Rows, filter, kernels, stack_rows, stats};
use crate::inspect::ssm::crossed_squares;

const EMBEDDED_BEATS: usize = 8;
const NEIGHBOUR_SHARE: f32 = 0.04;
/// The work and the memory grow with the square of this.
const MOST_BEATS: usize = 2500;

/// At the start of each of `(pitch classes, beats)`, standardised. Empty for a very long track.
pub fn changes(harmony: &Array2<f32>, sigma_beats: f32) -> Vec<f32> {
    let beats = harmony.ncols();
    if beats > MOST_BEATS {
        return Vec::new();
    }
    let shifted = |row: &[f32], shift: usize| -> Vec<f32> {
        (0..beats).map(|beat| row[(beat + shift).saturating_sub(EMBEDDED_BEATS / 2).min(beats - 1)]).collect()
    };
    let embedded =
        stack_rows((0..EMBEDDED_BEATS).flat_map(|shift| harmony.row_slices().map(move |row| shifted(row, shift))));
    let squares = crossed_squares(&embedded, &embedded);
    let furthest: Vec<f32> =
        squares.row_slices().map(|row| stats::quantile(&mut row.to_vec(), NEIGHBOUR_SHARE)).collect();
    let mut changes = vec![0.0; beats];
    for lag in 1..beats {
        let recurs = |beat: usize, later: usize| {
            f32::from(squares[[beat, later]] <= kernels::lesser(furthest[beat], furthest[later]))
        };
        let smooth = filter::gaussian(
            &(0..beats).map(|beat| recurs(beat, (beat + lag) % beats)).collect::<Vec<f32>>(),
            sigma_beats,
        );
        changes
            .iter_mut()
            .zip(smooth.array_windows())
            .for_each(|(change, [before, after])| *change += (after - before).powi(2));
    }
    changes.iter_mut().for_each(|change| *change = change.sqrt());
    stats::standardise(&mut changes);
    changes
}
