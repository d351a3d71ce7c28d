use std::ops::Range;

use super::{Beat, Gait, Grid};

/// A whole track's beats, with what they were found for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Beats {
    pub gait: Gait,
    /// Empty without a steady pulse.
    pub grid: Grid,
    /// The times, in rising order, of those that the user has placed.
    pub own_s: Vec<f64>,
}

impl Beats {
    pub fn is_own(&self, beat: &Beat) -> bool {
        self.own_s.binary_search_by(|time_s| time_s.total_cmp(&beat.time_s)).is_ok()
    }

    /// Whose they are, for the caption of a figure.
    pub fn origin(&self) -> String {
        match self.own_s.len() {
            0 => "as found".into(),
            own => format!("{own} placed by the user, {} found", self.grid.beats.len() - own),
        }
    }

    /// The nearest beat, or the nearest downbeat.
    pub fn nearest_s(&self, time_s: f64, is_downbeat: bool) -> Option<f64> {
        let times_s = self.grid.beats.iter().filter(|beat| !is_downbeat || beat.position == 1).map(|beat| beat.time_s);
        times_s.min_by(|a, b| (a - time_s).abs().total_cmp(&(b - time_s).abs()))
    }

    /// From the downbeat nearest to its start to that nearest to its end, and at least one bar.
    pub fn in_whole_bars(&self, span_s: &Range<f64>) -> Option<Range<f64>> {
        let start_s = self.nearest_s(span_s.start, true)?;
        let next = self.grid.beats.iter().find(|beat| beat.position == 1 && beat.time_s > start_s)?;
        Some(start_s..self.nearest_s(span_s.end, true)?.max(next.time_s))
    }
}
