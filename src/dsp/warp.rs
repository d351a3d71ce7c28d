//! A passage of one recording, matched moment for moment with a passage of another.

use std::ops::Range;

/// Times in the two, both rising. There is one pair at least.
#[derive(Clone, Debug)]
pub struct Warp(pub Vec<[f64; 2]>);

impl Warp {
    /// In the first recording or the second.
    pub fn span_s(&self, side: usize) -> Range<f64> {
        self.0[0][side]..self.0[self.0.len() - 1][side]
    }

    /// How far outside it a time lies.
    pub fn gap_s(&self, side: usize, time_s: f64) -> f64 {
        let Range { start, end } = self.span_s(side);
        (start - time_s).max(time_s - end).max(0.0)
    }

    /// The time in the other recording, for one in the first or the second. Beyond its ends the two run alike.
    pub fn across_s(&self, side: usize, time_s: f64) -> f64 {
        let next = self.0.partition_point(|point| point[side] < time_s);
        let (from, to) = (self.0[next.saturating_sub(1)], self.0[next.min(self.0.len() - 1)]);
        let pace = if to[side] > from[side] { (to[1 - side] - from[1 - side]) / (to[side] - from[side]) } else { 1.0 };
        (from[1 - side] + pace * (time_s - from[side])).max(0.0)
    }
}
