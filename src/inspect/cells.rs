//! A track's frames gathered into cells along a time axis: only those that are shown, and only as finely.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, ArrayRef2};

use super::frames::{Frames, RHYTHM_REACH_S};
use super::stream::FRAME_S;
use super::{Measure, Span, Structure, TimeAxis};
use crate::audio::{AudioError, Clip};

const MOST_CELLS: usize = 2048;
const KEPT_DETAILS: usize = 4;

/// The parts of long tracks that were last read at a finer grain than the whole.
#[derive(Default)]
pub struct Details(Vec<(Clip, Arc<Frames>)>);

impl Details {
    fn frames(&mut self, track: &Structure, cells: &Range<isize>, run: usize) -> Result<Arc<Frames>, AudioError> {
        if run >= track.frames.pool {
            return Ok(track.frames.clone());
        }
        let last = (track.clip.duration_s() / FRAME_S) as usize - run;
        let [first, end] = [cells.start, cells.end].map(|cell| (cell.max(0) as usize * run).min(last));
        let covers = |frames: &Frames| frames.pool <= run && frames.first <= first && frames.end() >= end;
        if let Some((_, frames)) = self.0.iter().find(|(clip, frames)| *clip == track.clip && covers(frames)) {
            return Ok(frames.clone());
        }
        let margin_s = (end - first) as f64 * FRAME_S / 2.0 + 3.0 * RHYTHM_REACH_S;
        let span_s = first as f64 * FRAME_S - margin_s..end as f64 * FRAME_S + margin_s;
        let frames = Frames::read(&track.clip, span_s, run, &|_| true)?.map_or_else(|| track.frames.clone(), Arc::new);
        self.0.insert(0, (track.clip.clone(), frames.clone()));
        self.0.truncate(KEPT_DETAILS);
        Ok(frames)
    }
}

/// Cells along one axis. They lie on a grid from the track's start, so that panning does not make them shimmer.
pub struct Cells<'a> {
    axis: &'a TimeAxis,
    /// The smallest that a cell can be, in the axis's measure.
    grain: f64,
    /// How many grains each has.
    pub run: usize,
    pub numbers: Range<isize>,
}

impl<'a> Cells<'a> {
    /// About `count` of them. A grain is a frame, or `counted_grain` of a beat or bar. `pool` is the frames' own.
    pub fn new(axis: &'a TimeAxis, places: &Span, count: usize, counted_grain: f64, pool: usize) -> Self {
        let (grain, pool) = if axis.measure() == Measure::Seconds { (FRAME_S, pool) } else { (counted_grain, 1) };
        let ideal = ((places.end - places.start) / grain / count.clamp(1, MOST_CELLS) as f64).max(1.0);
        let run = if ideal < pool as f64 {
            1 << ideal.log2().round() as u32
        } else {
            (ideal / pool as f64).round() as usize * pool
        };
        Self { axis, grain, run, numbers: 0..0 }.over(places, run)
    }

    pub fn over(self, places: &Span, run: usize) -> Self {
        let size = run as f64 * self.grain;
        let first = (places.start / size) as isize;
        Self { run, numbers: first..((places.end / size).ceil() as isize).max(first + 1), ..self }
    }

    pub fn size(&self) -> f64 {
        self.run as f64 * self.grain
    }

    /// Such as "0.023 s" or "2 bars".
    pub fn size_in_words(&self, cells: usize) -> String {
        match (self.axis.measure(), cells as f64 * self.size()) {
            (Measure::Seconds, size) => format!("{size:.3} s"),
            (measure, size) => format!("{size} {}{}", measure.noun(), if size > 1.0 { "s" } else { "" }),
        }
    }

    pub fn places(&self) -> Span {
        self.numbers.start as f64 * self.size()..self.numbers.end as f64 * self.size()
    }

    /// `(dimensions, cells)`: the means of one of the frames' arrays, for cells of this size with these numbers.
    pub fn means(
        &self,
        track: &Structure,
        numbers: Range<isize>,
        source: &dyn Fn(&Frames) -> &ArrayRef2<f32>,
        details: &mut Details,
    ) -> Result<Array2<f32>, AudioError> {
        if self.axis.measure() == Measure::Seconds {
            let frames = details.frames(track, &numbers, self.run)?;
            return Ok(frames.cells(source(&frames), numbers, self.run));
        }
        let times_s: Vec<f64> =
            (numbers.start..=numbers.end).map(|edge| self.axis.time_s(edge as f64 * self.size())).collect();
        Ok(track.frames.between(source(&track.frames), &times_s))
    }
}
