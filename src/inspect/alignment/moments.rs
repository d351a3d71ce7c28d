//! Dynamic time warping within a band about a coarse path. The starts of notes count beside the chroma, since a held
//! chord says nothing of where in it one is (after Ewert, Müller and Grosche 2009).

use std::ops::Range;

use ndarray::Array2;

use super::passages::Path;
use crate::dsp::{Rows, stack_rows, stats};

const ONSET_WEIGHT: f32 = 1.5;
/// The start of a note fades over the cells that follow by this factor.
const ONSET_DECAY: f32 = 0.7;
/// It is measured against the strongest within so many cells.
const ONSET_REACH_CELLS: usize = 21;
/// For a step that holds one performance still, which keeps the path straight where nothing tells.
const HOLD_COST: f32 = 0.2;
/// A diagonal step covers a cell of each, and so pays this much more of its distance.
const DIAGONAL_SHARE: f32 = 0.3;
const BAND_CELLS: usize = 32;
const SMOOTHING_CELLS: usize = 3;

/// `(cells, 24)`: the pitch classes and then their starts, from the roots of the chroma and the level of each cell.
pub fn with_onsets(mut roots: Array2<f32>, rms: &[f32]) -> Array2<f32> {
    roots.normalise_columns();
    let mut onsets = stack_rows(roots.row_slices().map(|row| {
        let levels: Vec<f32> =
            [0.0].into_iter().chain(row.iter().zip(rms).map(|(root, rms)| root * rms.sqrt())).collect();
        levels.array_windows().map(|[last, level]| (level - last).max(0.0)).collect::<Vec<f32>>()
    }));
    let lengths: Vec<f32> = onsets.mapv(|rise| rise * rise).sum_of_rows(0..12).into_iter().map(f32::sqrt).collect();
    let around =
        |cell: usize| &lengths[cell.saturating_sub(ONSET_REACH_CELLS)..lengths.len().min(cell + ONSET_REACH_CELLS + 1)];
    let gains: Vec<f32> = (0..lengths.len()).map(|cell| ONSET_WEIGHT / (stats::max(around(cell)) + 1e-4)).collect();
    for row in onsets.row_slices_mut() {
        let mut faded = 0.0;
        for (onset, gain) in row.iter_mut().zip(&gains) {
            *onset = (*onset * gain).max(faded);
            faded = ONSET_DECAY * *onset;
        }
    }
    stack_rows(roots.row_slices().chain(onsets.row_slices())).transposed()
}

/// For each of the second's cells along the path, those of the first that it may meet.
fn band(coarse: &Path) -> Vec<Range<usize>> {
    let (first, last) = (coarse[0], coarse[coarse.len() - 1]);
    let columns = |row: usize| {
        let before = coarse.partition_point(|cell| cell[1] + BAND_CELLS < row).saturating_sub(1);
        let after = coarse.partition_point(|cell| cell[1] < row + BAND_CELLS).min(coarse.len() - 1);
        coarse[before][0].saturating_sub(BAND_CELLS).max(first[0])..(coarse[after][0] + BAND_CELLS).min(last[0]) + 1
    };
    (first[1]..=last[1]).map(columns).collect()
}

/// From the coarse path's first cells to its last, in arrays that [`with_onsets`] has made.
fn cheapest_path([own, other]: &[Array2<f32>; 2], coarse: &Path) -> Path {
    const STEPS: [[usize; 2]; 3] = [[1, 1], [1, 0], [0, 1]];
    let (band, [first_column, first_row]) = (band(coarse), coarse[0]);
    // A column of margin comes first.
    let (mut totals, mut steps) = (vec![f32::MAX; own.nrows() + 1], Vec::<Vec<u8>>::new());
    totals[first_column] = 0.0;
    for (columns, cell) in band.iter().zip(other.row_slices().skip(first_row)) {
        let (mut diagonal, mut left) = (std::mem::replace(&mut totals[columns.start], f32::MAX), f32::MAX);
        let step = |column: usize| {
            let distance = own.row_slice(column).iter().zip(cell).map(|(a, b)| (a - b) * (a - b)).sum::<f32>().sqrt();
            let total = &mut totals[column + 1];
            let ways = [diagonal + DIAGONAL_SHARE * distance, left + HOLD_COST, *total + HOLD_COST];
            let step = (0..3).fold(0, |best, step| if ways[step] < ways[best] { step } else { best });
            (diagonal, left) = (*total, ways[step] + distance);
            *total = left;
            step as u8
        };
        steps.push(columns.clone().map(step).collect());
    }
    let before = |&[column, row]: &[usize; 2]| {
        let [across, up] = STEPS[usize::from(steps[row - first_row][column - band[row - first_row].start])];
        (column >= first_column + across && row >= first_row + up).then(|| [column - across, row - up])
    };
    let mut path: Path = std::iter::successors(coarse.last().copied(), before).collect();
    path.reverse();
    path
}

/// The middles of its cells, smoothed.
pub fn warp(cells: &[Array2<f32>; 2], coarse: &Path) -> impl Iterator<Item = [f64; 2]> {
    let path = cheapest_path(cells, coarse);
    (0..path.len()).map(move |place| {
        let reach = SMOOTHING_CELLS.min(place).min(path.len() - 1 - place);
        let around = &path[place - reach..=place + reach];
        [0, 1].map(|side| around.iter().map(|cell| cell[side] as f64).sum::<f64>() / around.len() as f64 + 0.5)
    })
}
