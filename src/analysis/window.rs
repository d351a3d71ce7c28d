//! As much of a track as is held at a time, and the passages of that.

use std::ops::Range;
use std::sync::Arc;

use super::bands::{Bands, CUT_FRAMES};
use super::pulse::Evidence;
use super::signal::Signal;
use super::spans::{SHORTEST_SPAN_S, spans};
use super::spectra::FRAME_RATE_HZ;

pub struct Window {
    /// It has no samples.
    pub signal: Signal,
    /// In the track. The first may begin with a moment's silence before that does.
    pub start_s: f64,
    /// What this window answers for. It hears more on either side, unless the track ends there.
    pub own_s: Range<f64>,
}

impl Window {
    pub fn is_last(&self) -> bool {
        self.own_s.end > self.start_s + f64::from(self.signal.duration_s()) - SHORTEST_SPAN_S
    }

    /// Those within which the feel stays the same, to a hundredth of a second.
    pub fn spans_s(&self) -> Vec<Range<f64>> {
        let time_s =
            |frame: usize| (100.0 * (self.start_s + frame as f64 / f64::from(FRAME_RATE_HZ))).round().max(0.0) / 100.0;
        spans(&self.signal).into_iter().map(|frames| time_s(frames.start)..time_s(frames.end)).collect()
    }

    /// The network does not run again.
    pub fn passage(&self, span_s: &Range<f64>) -> Signal {
        let frame = |time_s: f64| {
            CUT_FRAMES * ((time_s - self.start_s) * f64::from(FRAME_RATE_HZ) / CUT_FRAMES as f64).round() as usize
        };
        let frames = frame(span_s.start)..frame(span_s.end);
        let passage = Bands::of(&self.signal, frames.clone()).into_signal();
        passage.give(Arc::new(self.signal.shared::<Evidence>().part(&frames)));
        passage
    }
}
