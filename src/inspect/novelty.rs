//! Foote's novelty (2000).
//!
//! Foote slides a tapered checkerboard kernel along the diagonal of a similarity matrix. That kernel is the outer
//! product of one odd taper with itself, so on squared Euclidean distances the result is the squared length of the
//! features filtered by the taper, and no matrix is needed.

use ndarray::ArrayRef2;

use super::frames::Frames;
use super::stream::FRAME_S;
use super::{Features, Span};
use crate::dsp::{Rows, kernels, stats};

/// The kernel's half-width in cells, where the frames are fine enough.
const REACH_CELLS: usize = 32;
/// The kernel reaches across no more than a tenth of what is shown.
pub const REACHES_PER_SPAN: f64 = 10.0;
const LEAST_PROMINENCE_SHARE: f32 = 0.12;

pub struct Novelty {
    pub first_s: f64,
    pub step_s: f64,
    pub reach_s: f64,
    pub values: Vec<f32>,
}

impl Novelty {
    /// Nothing changes outside `music_s`, nor at its ends.
    pub fn new(frames: &Frames, features: Features, [span_s, music_s]: [&Span; 2], reach_s: f64) -> Self {
        let run = ((reach_s / FRAME_S) as usize / REACH_CELLS / frames.pool).max(1) * frames.pool;
        let step_s = run as f64 * FRAME_S;
        let reach = ((reach_s / step_s).round() as usize).max(1);
        let edges = (span_s.start / step_s) as isize..(span_s.end / step_s).ceil() as isize + 1;
        let [start, end] = [(music_s.start / step_s).ceil(), music_s.end / step_s].map(|edge| edge as isize);
        let end = end.min((frames.end() / run) as isize);
        let mut cells =
            frames.cells(frames.of(features), edges.start - reach as isize..edges.end + reach as isize, run);
        mirror_ends(&mut cells, start + reach as isize - edges.start, end + reach as isize - edges.start);
        let mut values = along(&cells, reach, edges.len());
        edges
            .clone()
            .zip(&mut values)
            .filter(|(edge, _)| !(start..=end).contains(edge))
            .for_each(|(_, value)| *value = 0.0);
        Self { first_s: edges.start as f64 * step_s, step_s, reach_s: reach as f64 * step_s, values }
    }

    pub fn points(&self) -> Vec<[f64; 2]> {
        (0..)
            .zip(&self.values)
            .map(|(step, &value)| [self.first_s + f64::from(step) * self.step_s, value.into()])
            .collect()
    }

    /// The times of the clear peaks, at least a reach from each other and from the ends.
    pub fn boundaries_s(&self, duration_s: f64) -> Vec<f64> {
        // A fade is the largest change in many a track, and must not set the standard for the rest.
        let is_inside = |time_s: f64| time_s > self.reach_s && time_s < duration_s - self.reach_s;
        let time_s = |peak: &stats::Peak| self.first_s + f64::from(peak.position) * self.step_s;
        let peaks: Vec<_> = stats::peaks(&self.values).into_iter().filter(|peak| is_inside(time_s(peak))).collect();
        let standard = peaks.get(1).or(peaks.first()).map_or(0.0, |peak| peak.prominence);
        let least = (LEAST_PROMINENCE_SHARE * standard).max(1.5 * stats::median(&mut self.values.clone())).max(1e-4);
        let mut times: Vec<f64> = Vec::new();
        for peak in peaks.iter().filter(|peak| peak.prominence > least) {
            if times.iter().all(|known| (known - time_s(peak)).abs() > self.reach_s) {
                times.push(time_s(peak));
            }
        }
        times.sort_by(f64::total_cmp);
        times
    }
}

/// For `count` edges between `(dimensions, cells)`, from the one that has `reach` cells before it.
pub fn along(cells: &ArrayRef2<f32>, reach: usize, count: usize) -> Vec<f32> {
    let offsets = (0..2 * reach).map(|tap| (tap as f32 + 0.5) / reach as f32 - 1.0);
    let mut taper: Vec<f32> = offsets.map(|offset| offset.signum() * (-2.0 * offset * offset).exp()).collect();
    let weight = kernels::sum(&taper[reach..]);
    stats::scale(&mut taper, weight.recip());
    let (mut values, mut filtered) = (vec![0.0; count], vec![0.0; count]);
    for row in cells.row_slices() {
        kernels::weighted_sum_of_rows(&taper, row, 1, &mut filtered);
        values.iter_mut().zip(&filtered).for_each(|(value, change)| *value += change * change);
    }
    values
}

/// Reflects the track in its ends, which are no change in the music. `cells` is `(dimensions, cells)`.
pub fn mirror_ends(cells: &mut ArrayRef2<f32>, start: isize, end: isize) {
    let last = cells.ncols() as isize - 1;
    for row in cells.row_slices_mut() {
        (0..start.min(last)).for_each(|cell| row[cell as usize] = row[(2 * start - 1 - cell).min(last) as usize]);
        (end.max(0)..=last).for_each(|cell| row[cell as usize] = row[(2 * end - 1 - cell).max(0) as usize]);
    }
}

/// How far the kernel looks to either side when it seeks the sections of a track this long.
pub fn section_reach_s(duration_s: f64) -> f64 {
    (duration_s / REACHES_PER_SPAN).min(8.0).max(duration_s / 200.0)
}
