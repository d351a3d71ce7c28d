//! A whole track's beats and bars, which plots, the click and the joins all read.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Count, Pulse};

/// Where in a beat a downbeat may lie, in its twelve steps: at a quarter, a third or a half of it.
const DOWNBEAT_STEPS: [usize; 7] = [0, 3, 4, 6, 8, 9, STEPS_PER_BEAT];
use super::bar_pattern::{BarPattern, STEPS_PER_BEAT};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Beat {
    pub time_s: f64,
    /// One on a downbeat. With no metre, every beat is one.
    pub position: u8,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grid {
    /// Of the track as a whole, as lists show it.
    pub pulse: Pulse,
    /// Empty without a steady pulse.
    pub beats: Vec<Beat>,
    pub bar: BarPattern,
    /// The times, in rising order, of the beats that the user has placed.
    pub own_s: Vec<f64>,
}

impl Grid {
    pub fn is_own(&self, beat: &Beat) -> bool {
        self.own_s.binary_search_by(|time_s| time_s.total_cmp(&beat.time_s)).is_ok()
    }

    /// Of a part, which is counted otherwise than the whole where the user's beats say so.
    pub fn pulse_in(&self, span_s: &Range<f64>) -> Pulse {
        let [first, end] =
            [span_s.start, span_s.end].map(|edge_s| self.beats.partition_point(|beat| beat.time_s < edge_s));
        let within = self.beats.get(first..end).filter(|_| !self.own_s.is_empty());
        let count = Count::of(within, |beat| beat.time_s, |beat| beat.position == 1);
        count.map_or(self.pulse, |count| count.applied_to(self.pulse))
    }

    /// Whose the beats are, for the caption of a figure.
    pub fn origin(&self) -> String {
        match self.own_s.len() {
            0 => "as found".into(),
            own => format!("{own} placed by the user, {} found", self.beats.len() - own),
        }
    }

    /// The nearest beat, or the nearest downbeat.
    pub fn nearest_s(&self, time_s: f64, is_downbeat: bool) -> Option<f64> {
        let times_s = self.beats.iter().filter(|beat| !is_downbeat || beat.position == 1).map(|beat| beat.time_s);
        times_s.min_by(|a, b| (a - time_s).abs().total_cmp(&(b - time_s).abs()))
    }

    /// From the downbeat nearest to its start to that nearest to its end, and at least one bar.
    pub fn in_whole_bars(&self, span_s: &Range<f64>) -> Option<Range<f64>> {
        let start_s = self.nearest_s(span_s.start, true)?;
        let next = self.beats.iter().find(|beat| beat.position == 1 && beat.time_s > start_s)?;
        Some(start_s..self.nearest_s(span_s.end, true)?.max(next.time_s))
    }

    /// With a downbeat at this time, and all the others moved as far. A time between two beats moves the grid off its
    /// beats, as after halving it.
    pub fn with_downbeat_at(mut self, time_s: f64) -> Self {
        let (beats_per_bar, after) = (self.bar.beats(), self.beats.partition_point(|beat| beat.time_s <= time_s));
        let before = after.saturating_sub(1).min(self.beats.len().saturating_sub(2));
        let Some(&[from, to]) = self.beats.get(before..before + 2).and_then(<[Beat]>::as_array) else { return self };
        let exact = STEPS_PER_BEAT as f64 * (time_s - from.time_s) / (to.time_s - from.time_s);
        let gap = |steps: &usize| (*steps as f64 - exact).abs();
        let steps = DOWNBEAT_STEPS.into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
        if !steps.is_multiple_of(STEPS_PER_BEAT) {
            let share = steps as f64 / STEPS_PER_BEAT as f64;
            let between =
                |[beat, next]: &[Beat; 2]| Beat { time_s: beat.time_s + share * (next.time_s - beat.time_s), ..*beat };
            self.beats = self.beats.array_windows().map(between).collect();
        }
        let shift = usize::from(if steps == STEPS_PER_BEAT { to.position } else { from.position }) - 1;
        for beat in &mut self.beats {
            beat.position = ((usize::from(beat.position) - 1 + beats_per_bar - shift) % beats_per_bar + 1) as u8;
        }
        self.bar.start_later(shift * STEPS_PER_BEAT + steps % STEPS_PER_BEAT);
        self
    }

    /// The beats within a span, each with the number of its bar. An upbeat is in bar zero.
    pub fn numbered(&self, span_s: &Range<f64>) -> impl Iterator<Item = (Beat, u32)> {
        let numbered = self.beats.iter().scan(0, |bar, &beat| {
            *bar += u32::from(beat.position == 1);
            Some((beat, *bar))
        });
        numbered.skip_while(|(beat, _)| beat.time_s < span_s.start).take_while(|(beat, _)| beat.time_s < span_s.end)
    }
}
