//! Which sections are repeats of each other.

use std::ops::Range;

use ndarray::Array2;

use crate::dsp::{Rows, kernels, stats};

/// A repeat is nearer, beat for beat, than this share of the distance between two beats taken at random.
const SAME_SHARE: f32 = 0.7;
const MOST_SHIFT_BEATS: usize = 8;
/// A boundary may be out by half a bar, where the downbeats are.
const SLACK_BEATS: usize = 2;
const SAMPLED_PAIRS: usize = 2000;

/// `(beats, dimensions)`, scaled so that two beats are typically one apart.
fn typical_at_one(cells: &Array2<f32>) -> Array2<f32> {
    let (rows, mut random) = (cells.transposed(), fastrand::Rng::with_seed(1));
    let mut any = || rows.row_slice(random.usize(..rows.nrows()));
    let distances: Vec<f32> = (0..SAMPLED_PAIRS).map(|_| kernels::squared_distance(any(), any()).sqrt()).collect();
    let typical = stats::mean(&distances).max(1e-6);
    rows / typical
}

/// `spans` are of beats, and each array is `(dimensions, beats)`.
pub fn of(spans: &[Range<usize>], features: [&Array2<f32>; 2]) -> Vec<String> {
    let features = features.map(typical_at_one);
    let distance = |a: &Range<usize>, b: &Range<usize>| {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let mean_gap = |own: Range<usize>, other_start: usize| {
            let gap = |rows: &Array2<f32>, (a, b): (usize, usize)| {
                kernels::squared_distance(rows.row_slice(a), rows.row_slice(b)).sqrt()
            };
            let gaps = features.iter().flat_map(|rows| own.clone().zip(other_start..).map(move |pair| gap(rows, pair)));
            gaps.sum::<f32>() / (features.len() * own.len()) as f32
        };
        // The shorter may be the start of the longer, or its end.
        let slack = SLACK_BEATS.min(short.len() / 8);
        let inner = short.start + slack..short.end - slack;
        let spare = long.len() - inner.len();
        let shifts = (0..=spare).filter(|&shift| shift.min(spare - shift) <= MOST_SHIFT_BEATS + slack);
        shifts.map(|shift| mean_gap(inner.clone(), long.start + shift)).fold(f32::MAX, f32::min)
    };
    let mut kinds: Vec<usize> = Vec::new();
    for (place, span) in spans.iter().enumerate() {
        let nearest =
            spans[..place].iter().map(|earlier| distance(earlier, span)).zip(&kinds).min_by(|a, b| a.0.total_cmp(&b.0));
        let fresh = kinds.iter().max().map_or(0, |last| last + 1);
        kinds.push(nearest.filter(|(distance, _)| *distance < SAME_SHARE).map_or(fresh, |(_, &kind)| kind));
    }
    kinds.into_iter().map(|kind| char::from(b'A' + (kind % 26) as u8).to_string().repeat(kind / 26 + 1)).collect()
}
