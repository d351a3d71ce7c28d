//! Foote's novelty (2000), and the sections between its peaks.
//!
//! Foote slides a tapered checkerboard kernel along the diagonal of a similarity matrix. That kernel is the outer
//! product of one odd taper with itself, so on squared Euclidean distances the result is the squared length of the
//! features filtered by the taper, and no matrix is needed.

use std::ops::Range;

use ndarray::ArrayRef2;

use super::frames::{FRAME_S, Frames};
use super::{Features, Span};
use crate::dsp::{Rows, kernels, stats};

/// The kernel's half-width in cells, where the frames are fine enough.
const REACH_CELLS: usize = 32;
/// The kernel reaches across no more than a tenth of what is shown.
pub const REACHES_PER_SPAN: f64 = 10.0;
const LEAST_PROMINENCE_SHARE: f32 = 0.12;
/// Two sections get one letter when they are this much nearer than neighbouring sections usually are.
const SAME_SECTION_SHARE: f32 = 0.45;

pub struct Novelty {
    pub first_s: f64,
    pub step_s: f64,
    pub reach_s: f64,
    pub values: Vec<f32>,
}

impl Novelty {
    pub fn new(frames: &Frames, features: Features, span_s: &Span, reach_s: f64) -> Self {
        let run = ((reach_s / FRAME_S) as usize / REACH_CELLS / frames.pool).max(1) * frames.pool;
        let step_s = run as f64 * FRAME_S;
        let reach = ((reach_s / step_s).round() as usize).max(1);
        let edges = (span_s.start / step_s) as isize..(span_s.end / step_s).ceil() as isize + 1;
        let mut cells = frames.cells(features, edges.start - reach as isize..edges.end + reach as isize, run);
        mirror_ends(
            &mut cells,
            reach as isize - edges.start,
            (frames.end() / run) as isize + reach as isize - edges.start,
        );
        let offsets = (0..2 * reach).map(|tap| (tap as f32 + 0.5) / reach as f32 - 1.0);
        let mut taper: Vec<f32> = offsets.map(|offset| offset.signum() * (-2.0 * offset * offset).exp()).collect();
        let weight = kernels::sum(&taper[reach..]);
        stats::scale(&mut taper, weight.recip());
        let (mut values, mut filtered) = (vec![0.0; edges.len()], vec![0.0; edges.len()]);
        for row in cells.row_slices() {
            kernels::weighted_sum_of_rows(&taper, row, 1, &mut filtered);
            values.iter_mut().zip(&filtered).for_each(|(value, change)| *value += change * change);
        }
        Self { first_s: edges.start as f64 * step_s, step_s, reach_s: reach as f64 * step_s, values }
    }

    pub fn points(&self) -> Vec<[f64; 2]> {
        (0..)
            .zip(&self.values)
            .map(|(step, &value)| [self.first_s + f64::from(step) * self.step_s, value.into()])
            .collect()
    }

    /// The times of the clear peaks, at least a reach from each other and from the ends.
    fn boundaries_s(&self, duration_s: f64) -> Vec<f64> {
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

/// Reflects the track in its ends, which are no change in the music. `cells` is `(dimensions, cells)`.
fn mirror_ends(cells: &mut ArrayRef2<f32>, start: isize, end: isize) {
    let last = cells.ncols() as isize - 1;
    for row in cells.row_slices_mut() {
        (0..start.min(last)).for_each(|cell| row[cell as usize] = row[(2 * start - 1 - cell).min(last) as usize]);
        (end.max(0)..=last).for_each(|cell| row[cell as usize] = row[(2 * end - 1 - cell).max(0) as usize]);
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    pub span_s: Span,
    /// Sections that sound alike share a letter.
    pub letter: String,
}

/// How far the kernel looks to either side when it seeks the sections of a track this long.
pub fn section_reach_s(duration_s: f64) -> f64 {
    (duration_s / REACHES_PER_SPAN).min(8.0).max(duration_s / 200.0)
}

pub fn sections(frames: &Frames, features: Features, duration_s: f64) -> Vec<Section> {
    let boundaries =
        Novelty::new(frames, features, &(0.0..duration_s), section_reach_s(duration_s)).boundaries_s(duration_s);
    let edges = [&[0.0], &boundaries[..], &[duration_s]].concat();
    let source = frames.of(features);
    let columns = |[start_s, end_s]: [f64; 2]| -> Range<usize> {
        let [start, end] =
            [start_s, end_s].map(|time_s| ((time_s / FRAME_S) as usize / frames.pool).min(source.ncols()));
        start..end
    };
    let means: Vec<Vec<f32>> = edges
        .array_windows()
        .map(|&span| source.row_slices().map(|row| stats::mean(&row[columns(span)])).collect())
        .collect();
    let distance = |a: &[f32], b: &[f32]| kernels::squared_distance(a, b).sqrt();
    let nearest =
        SAME_SECTION_SHARE * stats::median(&mut means.array_windows().map(|[a, b]| distance(a, b)).collect::<Vec<_>>());
    let mut kinds: Vec<&[f32]> = Vec::new();
    let mut sections = Vec::new();
    for (&[start_s, end_s], mean) in edges.array_windows().zip(&means) {
        let closest = (0..kinds.len()).min_by(|&a, &b| distance(kinds[a], mean).total_cmp(&distance(kinds[b], mean)));
        let kind = closest.filter(|&kind| distance(kinds[kind], mean) < nearest).unwrap_or_else(|| {
            kinds.push(mean);
            kinds.len() - 1
        });
        let letter = char::from(b'A' + (kind % 26) as u8).to_string().repeat(kind / 26 + 1);
        sections.push(Section { span_s: start_s..end_s, letter });
    }
    sections
}
