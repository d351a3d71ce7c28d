//! The downbeats on which sections start.

use ndarray::{Array2, s};

use super::repeats;
use crate::dsp::{kernels, stats};
use crate::inspect::novelty;

/// How far the novelty looks to either side.
const REACH_S: f64 = 6.0;
/// A boundary must be worth this, in standard deviations of the novelty.
const BOUNDARY_COST: f32 = 0.5;
/// Beside the novelty of timbre and that of pitch.
const REPEATS_WEIGHT: f32 = 1.5;
/// What a section of whole phrases earns.
const PHRASE_WORTH: f32 = 1.0;
/// For each halving of a section's length below the usual, which in a short track is a sixth of it.
const SHORTNESS_COST: f32 = 1.0;
const USUAL_S: f64 = 12.0;
const SHORTEST_S: f64 = 5.0;
/// A phrase is four bars, or two if they are longer than this.
const LONG_BAR_S: f64 = 3.3;
/// Bounds the work on a very long track.
const MOST_BARS: usize = 512;

/// At the start of each of `(dimensions, beats)`, standardised.
fn changes(cells: &Array2<f32>, reach: usize) -> Vec<f32> {
    let (beats, reach) = (cells.ncols(), reach.max(2).min(cells.ncols() / 4));
    let mut padded = Array2::zeros((cells.nrows(), beats + 2 * reach));
    padded.slice_mut(s![.., reach..reach + beats]).assign(cells);
    novelty::mirror_ends(&mut padded, reach as isize, (reach + beats) as isize);
    let mut changes: Vec<f32> = novelty::along(&padded, reach, beats).into_iter().map(f32::sqrt).collect();
    stats::standardise(&mut changes);
    changes
}

/// At the start of each beat, standardised. Each array is `(dimensions, beats)`.
fn all_changes([timbre, pitch, harmony]: [&Array2<f32>; 3], reach: usize) -> Vec<f32> {
    let mut total = changes(timbre, reach);
    kernels::add_scaled(&mut total, &changes(pitch, reach), 1.0);
    kernels::add_scaled(&mut total, &repeats::changes(harmony, reach as f32 / 2.0), REPEATS_WEIGHT);
    stats::standardise(&mut total);
    total
}

fn typical_gap_s(times_s: &[f64]) -> f64 {
    stats::median(&mut times_s.array_windows().map(|[from_s, to_s]| (to_s - from_s) as f32).collect::<Vec<_>>()).into()
}

/// The best division, by dynamic programming. `times_s` has every beat and then the track's end.
pub fn among(times_s: &[f64], downbeats: &[usize], has_bars: bool, features: [&Array2<f32>; 3]) -> Vec<f64> {
    let (total, end_s) = (
        all_changes(features, (REACH_S / typical_gap_s(times_s)).round().max(2.0) as usize),
        times_s[times_s.len() - 1],
    );
    let edges_s: Vec<f64> =
        [0.0].into_iter().chain(downbeats.iter().map(|&beat| times_s[beat])).chain([end_s]).collect();
    let (phrase, usual_s) = (if typical_gap_s(&edges_s) > LONG_BAR_S { 2 } else { 4 }, USUAL_S.min(end_s / 6.0));
    let (mut worth, mut starts) = (vec![0.0; edges_s.len()], vec![0; edges_s.len()]);
    for edge in 1..edges_s.len() {
        let height = downbeats.get(edge - 1).map(|&beat| total[beat] - BOUNDARY_COST);
        let from = |start: usize| {
            let length_s = edges_s[edge] - edges_s[start];
            // An upbeat is no part of the count, and an ending has any length.
            let is_in_phrases = has_bars && height.is_some() && (edge - start.max(1)).is_multiple_of(phrase);
            let shortness =
                if length_s < SHORTEST_S { f32::INFINITY } else { (usual_s / length_s).log2().max(0.0) as f32 };
            worth[start] + PHRASE_WORTH * f32::from(is_in_phrases) - SHORTNESS_COST * shortness
        };
        let start =
            (edge.saturating_sub(MOST_BARS)..edge).rev().max_by(|&a, &b| from(a).total_cmp(&from(b))).unwrap_or(0);
        (worth[edge], starts[edge]) = (from(start) + height.unwrap_or(0.0), start);
    }
    let chosen = std::iter::successors(starts.last().copied(), |&edge| Some(starts[edge])).take_while(|&edge| edge > 0);
    let mut chosen_s: Vec<f64> = chosen.map(|edge| edges_s[edge]).collect();
    chosen_s.reverse();
    chosen_s
}
