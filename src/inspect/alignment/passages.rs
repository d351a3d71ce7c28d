//! The passages that two performances share: local alignments in a row, as Smith and Waterman's would be if it could
//! begin again (after the jumps of Fremerey, Müller and Clausen 2010).
//!
//! The path runs once through the second performance. Each of its cells earns what it has in common with a cell of the
//! first, less a threshold, or else is left unmatched. Going on from elsewhere in the first has a price, and so has
//! starting anywhere but where both start.

use ndarray::Array2;

use crate::dsp::{Rows, kernels, stack_rows, stats};

/// Of a correlation between two cells.
const THRESHOLD: f32 = 0.3;
const JUMP_COST: f32 = 20.0;
/// A start costs as much, unless it lies within so many cells of the start of both.
const OPENING_CELLS: usize = 40;
/// Or this for each cell, where one is a short excerpt and could never earn so much.
const MOST_ENTRY_COST_PER_CELL: f32 = 0.1;
/// What a path earns by chance.
const CHANCE_EARNING: f32 = 8.0;
/// For a step at twice or half the tempo, and for one that holds either performance still.
const BEND_COST: f32 = 0.1;
const HOLD_COST: f32 = 0.2;
/// Where one goes on by more cells than this, and the other by no more than the second, it plays what the other lacks.
const LONGEST_HOLD_CELLS: usize = 20;
const MOST_CREEP_CELLS: usize = 4;
/// A shorter path is one chord that happens to agree.
const LEAST_PATH_CELLS: usize = 12;
/// So much of a track's own mean is taken out, or any two pieces in one key would be alike.
const KEY_SHARE: f32 = 0.5;
/// The mean earning of the shorter performance's cells. Different pieces stay under 0.12, and two pianists pass 0.3.
const LEAST_LIKENESS: f32 = 0.15;
/// No other transposition is tried after one that reaches this.
const CLEAR_LIKENESS: f32 = 0.3;

/// Cells of the first and the second, both rising.
pub type Path = Vec<[usize; 2]>;

pub struct Shared {
    /// In the order of the second.
    pub paths: Vec<Path>,
    /// How far the second lies above the first.
    pub semitones: usize,
    likeness: f32,
}

#[derive(Clone, Copy)]
enum Step {
    Entry,
    Jump,
    /// From so many cells back in the first and in the second.
    Back([u8; 2]),
}

/// From the roots of the chroma, `(12, cells)`.
fn centred(mut roots: Array2<f32>) -> Array2<f32> {
    let levels = roots.mean_of_rows();
    for row in roots.row_slices_mut() {
        kernels::add_scaled(row, &levels, -1.0);
        let mean = KEY_SHARE * stats::mean(row);
        row.iter_mut().for_each(|value| *value -= mean);
    }
    roots.normalise_columns();
    roots
}

fn best_paths(own: &Array2<f32>, other: &Array2<f32>) -> Vec<Path> {
    const STEPS: [Step; 7] = [
        Step::Entry,
        Step::Jump,
        Step::Back([1, 1]),
        Step::Back([2, 1]),
        Step::Back([1, 2]),
        Step::Back([0, 1]),
        Step::Back([1, 0]),
    ];
    // Rows of totals have two cells of margin.
    let (columns, unreached) = (own.ncols(), || vec![f32::MIN; own.ncols() + 2]);
    let (mut older, mut old, mut old_earnings) = (unreached(), unreached(), vec![0.0; columns]);
    let (mut steps, mut ends, mut best) = (Array2::<u8>::zeros((other.ncols(), columns)), Vec::new(), 0.0);
    let entry_cost = JUMP_COST.min(MOST_ENTRY_COST_PER_CELL * columns.min(other.ncols()) as f32);
    for (row, cell) in other.transposed().row_slices().enumerate() {
        let (mut totals, mut earnings) = (unreached(), own.mixed_by(cell));
        earnings.iter_mut().for_each(|earning| *earning -= THRESHOLD);
        for (column, &earning) in earnings.iter().enumerate() {
            let ways = [
                earning - if row.max(column) < OPENING_CELLS { 0.0 } else { entry_cost },
                earning + best - JUMP_COST,
                earning + old[column + 1],
                earning.midpoint(earnings[column.saturating_sub(1)]) + old[column] - BEND_COST,
                earning + old_earnings[column] + older[column + 1] - BEND_COST,
                old[column + 2] - HOLD_COST,
                totals[column + 1] - HOLD_COST,
            ];
            let step = (1..ways.len()).fold(0, |best, step| if ways[step] > ways[best] { step } else { best });
            (totals[column + 2], steps[[row, column]]) = (ways[step], step as u8);
        }
        let column = stats::argmax(&totals);
        if totals[column] > best {
            best = totals[column];
            ends.push([column - 2, row]);
        }
        (older, old, old_earnings) = (old, totals, earnings);
    }
    let mut paths = Vec::new();
    while let Some(end) = ends.pop() {
        let step_at = |&[column, row]: &[usize; 2]| STEPS[usize::from(steps[[row, column]])];
        let before = |cell: &[usize; 2]| match step_at(cell) {
            Step::Back([across, up]) => Some([cell[0] - usize::from(across), cell[1] - usize::from(up)]),
            Step::Entry | Step::Jump => None,
        };
        let mut path: Path = std::iter::successors(Some(end), before).collect();
        path.reverse();
        ends.retain(|[_, row]| *row < path[0][1] && matches!(step_at(&path[0]), Step::Jump));
        paths.insert(0, path);
    }
    paths
}

/// Its parts between the long holds.
fn without_holds(path: &Path) -> Vec<Path> {
    let mut is_held = vec![false; path.len()];
    for side in 0..2 {
        for (first, from) in path.iter().enumerate() {
            let rest = &path[first..];
            let hold = &rest[..rest.partition_point(|cell| cell[side] <= from[side] + MOST_CREEP_CELLS)];
            let is_still = |pair: &[[usize; 2]]| pair[0][side] == pair[1][side];
            if hold[hold.len() - 1][1 - side] > from[1 - side] + LONGEST_HOLD_CELLS
                && let Some((start, end)) = hold.windows(2).position(is_still).zip(hold.windows(2).rposition(is_still))
            {
                is_held[first + start + 1..=first + end + 1].fill(true);
            }
        }
    }
    let places: Vec<usize> = (0..path.len()).filter(|&place| !is_held[place]).collect();
    let parts = places.chunk_by(|place, next| place + 1 == *next).filter(|part| part.len() >= LEAST_PATH_CELLS);
    parts.map(|part| part.iter().map(|&place| path[place]).collect()).collect()
}

fn likeness(paths: &[Path], own: &Array2<f32>, other: &Array2<f32>) -> f32 {
    let (cells, shorter) = ([own.transposed(), other.transposed()], usize::from(other.ncols() < own.ncols()));
    let mut rates = vec![0.0f32; cells[shorter].nrows()];
    for path in paths {
        let earning =
            |cell: &[usize; 2]| kernels::dot(cells[0].row_slice(cell[0]), cells[1].row_slice(cell[1])) - THRESHOLD;
        let rate = (path.iter().map(earning).sum::<f32>() - CHANCE_EARNING) / path.len() as f32;
        rates[path[0][shorter]..=path[path.len() - 1][shorter]].iter_mut().for_each(|best| *best = best.max(rate));
    }
    stats::mean(&rates)
}

/// `(12, cells)`: the pitch classes from `first` on.
pub fn transposed(chroma: &Array2<f32>, first: usize) -> Array2<f32> {
    stack_rows((0..12).map(|class| chroma.row_slice((class + first) % 12)))
}

/// From the roots of their chroma, `(12, cells)`. None if they are not of one piece.
pub fn shared(roots: [Array2<f32>; 2]) -> Option<Shared> {
    let [own_key, other_key] = roots.each_ref().map(|roots| roots.row_slices().map(stats::mean).collect::<Vec<f32>>());
    let mut shifts: Vec<usize> = (1..12).collect();
    stats::sort_by_number(&mut shifts, |&shift| -kernels::dot(&own_key, &other_key.repeat(2)[shift..shift + 12]));
    let ([own, other], mut best) = (roots.map(centred), None::<Shared>);
    for semitones in [0].into_iter().chain(shifts) {
        let other = transposed(&other, semitones);
        let paths: Vec<Path> = best_paths(&own, &other).iter().flat_map(without_holds).collect();
        let likeness = likeness(&paths, &own, &other);
        if likeness > best.as_ref().map_or(LEAST_LIKENESS, |best| best.likeness) {
            best = Some(Shared { paths, semitones, likeness });
        }
        if likeness > CLEAR_LIKENESS {
            break;
        }
    }
    best
}
