//! Two performances of one piece, matched moment for moment by dynamic time warping of their harmony.
//!
//! The second is first transposed to suit the first. The starts of notes count beside the chroma, since a held chord
//! says nothing of where in it one is (after Ewert, Müller and Grosche 2009).

use ndarray::Array2;

use super::plot::{Drawing, FigureError, Plot, Slot};
use super::stream::FRAME_S;
use super::{Features, Figure, Line, Role, Scale, Structure};
use crate::dsp::{Rows, kernels, mixture, stack_rows, stats};

/// The work and the memory grow with the square of this.
const MOST_CELLS: usize = 5000;
const LEAST_RUN: usize = 2;
const ONSET_WEIGHT: f32 = 1.5;
/// The start of a note fades over the cells that follow by this factor.
const ONSET_DECAY: f32 = 0.7;
/// For a step that holds one performance still, which keeps the path straight where nothing tells.
const HOLD_COST: f32 = 0.1;
const SMOOTHING_CELLS: usize = 3;
/// Tempi are compared over this long to either side.
const TEMPO_REACH_S: f64 = 2.5;

pub struct Alignment {
    /// Times in the two, both rising.
    path_s: Vec<[f64; 2]>,
    /// How far the second lies above the first, from −5 to 6.
    semitones: i32,
}

/// `(24, cells)`: the pitch classes from `first` on, and then their starts.
fn with_onsets(chroma: &Array2<f32>, first: usize) -> Array2<f32> {
    let rows = || (0..12).map(|class| chroma.row_slice((class + first) % 12));
    let onsets = |row: &[f32]| -> Vec<f32> {
        let fade = |(last, onset): &mut (f32, f32), &level: &f32| {
            (*onset, *last) = ((ONSET_WEIGHT * (level - *last)).max(ONSET_DECAY * *onset), level);
            Some(*onset)
        };
        row.iter().scan((0.0, 0.0), fade).collect()
    };
    stack_rows(rows().map(<[f32]>::to_vec).chain(rows().map(onsets)))
}

/// From the first cells of two arrays of `(dimensions, cells)` to their last.
fn cheapest_path(own: &Array2<f32>, other: &Array2<f32>) -> Vec<[usize; 2]> {
    const STEPS: [[usize; 2]; 3] = [[1, 1], [1, 0], [0, 1]];
    let (columns, ones) = (own.ncols(), vec![1.0; own.nrows()]);
    let (mut totals, mut squares, mut steps) =
        (vec![f32::MAX; columns], vec![0.0; columns], Array2::<u8>::zeros((other.ncols(), columns)));
    for (row, cell) in other.transposed().row_slices().enumerate() {
        mixture::scaled_squared_distances(own, cell, &ones, &mut squares);
        let (mut diagonal, mut left) = (if row == 0 { 0.0 } else { f32::MAX }, f32::MAX);
        for (column, (total, square)) in totals.iter_mut().zip(&squares).enumerate() {
            // A diagonal step covers a cell of each, and so pays for nearly two.
            let ways = [diagonal + 0.5 * square.sqrt(), left + HOLD_COST, *total + HOLD_COST];
            let step = (0..3).fold(0, |best, step| if ways[step] < ways[best] { step } else { best });
            (diagonal, left) = (*total, ways[step] + square.sqrt());
            (*total, steps[[row, column]]) = (left, step as u8);
        }
    }
    let before = |&[column, row]: &[usize; 2]| {
        let [across, up] = STEPS[usize::from(steps[[row, column]])];
        Some([column.checked_sub(across)?, row.checked_sub(up)?])
    };
    let mut path: Vec<[usize; 2]> = std::iter::successors(Some([columns - 1, other.ncols() - 1]), before).collect();
    path.reverse();
    path
}

pub const RELATIVE_TEMPO: Plot = Plot {
    title: "Relative tempo",
    source: "Ewert, Müller and Grosche 2009",
    about: "How fast the second performance takes each part of the first.",
    slot: Slot::Pair,
    drawing: Drawing::OfTrack(|along, given| {
        let tracks = [along.track, given.other.ok_or(FigureError::NeedsSecondTrack)?];
        Ok(Alignment::new(tracks).tempo_figure(tracks, Scale::along(along.axis(), along.places.clone())))
    }),
};

impl Alignment {
    pub fn new(tracks: [&Structure; 2]) -> Self {
        let frames = tracks.map(|track| &*track.frames);
        let longest = frames[0].end().max(frames[1].end());
        let run = longest.div_ceil(MOST_CELLS).max(LEAST_RUN).next_multiple_of(frames[0].pool.max(frames[1].pool));
        let chroma = frames
            .map(|frames| frames.cells(frames.of(Features::Harmony), 0..frames.end().div_ceil(run) as isize, run));
        let [own_key, other_key] =
            chroma.each_ref().map(|chroma| chroma.row_slices().map(stats::mean).collect::<Vec<f32>>());
        let shift = stats::argmax(
            &(0..12).map(|shift| kernels::dot(&own_key, &other_key.repeat(2)[shift..shift + 12])).collect::<Vec<f32>>(),
        );
        let path = cheapest_path(&with_onsets(&chroma[0], 0), &with_onsets(&chroma[1], shift));
        let smooth = |place: usize| {
            let reach = SMOOTHING_CELLS.min(place).min(path.len() - 1 - place);
            let mean = |side: usize| {
                path[place - reach..=place + reach].iter().map(|cell| cell[side] as f64).sum::<f64>()
                    / (2 * reach + 1) as f64
            };
            [0, 1].map(|side| (mean(side) + 0.5) * run as f64 * FRAME_S)
        };
        Self { path_s: (0..path.len()).map(smooth).collect(), semitones: (shift as i32 + 5) % 12 - 5 }
    }

    /// The time in the other performance, for one in the first or the second.
    pub fn across_s(&self, side: usize, time_s: f64) -> f64 {
        let next = self.path_s.partition_point(|point| point[side] < time_s).min(self.path_s.len() - 1);
        let (from, to) = (self.path_s[next.saturating_sub(1)], self.path_s[next]);
        from[1 - side]
            + ((time_s - from[side]) / (to[side] - from[side]).max(1e-9)).clamp(0.0, 1.0)
                * (to[1 - side] - from[1 - side])
    }

    /// For a cross-similarity matrix with these axes.
    pub fn line(&self, x: &Scale, y: &Scale) -> Line {
        let points = self.path_s.iter().map(|&[own_s, other_s]| [x.place(own_s), y.place(other_s)]);
        Line { name: "alignment".into(), role: Role::Other, points: points.collect() }
    }

    /// The second's tempo as a percentage of the first's, along the first's axis.
    pub fn tempo_figure(&self, [own, other]: [&Structure; 2], x: Scale) -> Figure {
        let (end_s, step_s) = (own.clip.duration_s(), (own.clip.duration_s() / 2000.0).max(0.25));
        let point = |step: u32| {
            let time_s = f64::from(step) * step_s;
            let [from_s, to_s] = [-TEMPO_REACH_S, TEMPO_REACH_S].map(|offset_s| (time_s + offset_s).clamp(0.0, end_s));
            [
                x.place(time_s),
                (100.0 * (to_s - from_s) / (self.across_s(0, to_s) - self.across_s(0, from_s)).max(1e-9))
                    .clamp(25.0, 400.0),
            ]
        };
        let line = Line {
            name: other.name.clone(),
            role: Role::Other,
            points: (0..=(end_s / step_s) as u32).map(point).collect(),
        };
        let y = Scale::plain("tempo_percent", "tempo, % of the first", 0.0..1.0);
        let mut figure = Figure::new(RELATIVE_TEMPO.title, &format!("{} against {}", other.name, own.name), x, y)
            .with_lines(vec![line]);
        figure.y.span = figure.y.span.start.min(92.0)..figure.y.span.end.max(108.0);
        figure
            .with("method", RELATIVE_TEMPO.source)
            .with("window", format!("{} s", 2.0 * TEMPO_REACH_S))
            .with("transposition", format!("{} semitones", self.semitones))
    }
}
