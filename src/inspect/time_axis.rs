//! Time in seconds, or counted in beats or bars so that rubato is straightened out.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{Grid, Metre};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Measure {
    #[default]
    Seconds,
    Beats,
    Bars,
}

impl Measure {
    pub const ALL: [Self; 3] = [Self::Seconds, Self::Beats, Self::Bars];

    /// One of them.
    pub fn noun(self) -> &'static str {
        ["second", "beat", "bar"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Knot {
    time_s: f64,
    place: f64,
}

/// A **place** is a number on the axis. The first beat is at 1, or the first downbeat, and an upbeat lies in bar 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TimeAxis {
    measure: Measure,
    /// One for each beat, with straight lines between and beyond them. None for seconds.
    knots: Arc<[Knot]>,
}

impl TimeAxis {
    /// In beats if there are no bars, and in seconds if there are no beats.
    pub fn new(grid: &Grid, measure: Measure) -> Self {
        let (all, mut knots) = (&grid.beats, Vec::new());
        let measure = match (measure, grid.pulse.metre.map(Metre::beats_per_bar)) {
            _ if measure == Measure::Seconds || all.len() < 2 => return Self::default(),
            (Measure::Bars, Some(usual)) => {
                for (number, bar) in (u32::from(all[0].position == 1)..).zip(all.chunk_by(|_, next| next.position != 1))
                {
                    // Only the first and last bars are counted as parts of whole ones.
                    let is_last = knots.len() + bar.len() == all.len();
                    let count = if number == 0 || is_last { usual.max(bar.len()) } else { bar.len() };
                    let parts =
                        (if number == 0 { count - bar.len() } else { 0 }..).map(|part| part as f64 / count as f64);
                    knots.extend(
                        bar.iter()
                            .zip(parts)
                            .map(|(beat, part)| Knot { time_s: beat.time_s, place: f64::from(number) + part }),
                    );
                }
                Measure::Bars
            }
            _ => {
                knots
                    .extend((1u32..).zip(all).map(|(number, beat)| Knot { time_s: beat.time_s, place: number.into() }));
                Measure::Beats
            }
        };
        Self { measure, knots: knots.into() }
    }

    pub fn measure(&self) -> Measure {
        self.measure
    }

    fn convert(&self, value: f64, from: fn(&Knot) -> f64, to: fn(&Knot) -> f64) -> f64 {
        if self.knots.is_empty() {
            return value;
        }
        let next = self.knots.partition_point(|knot| from(knot) <= value).clamp(1, self.knots.len() - 1);
        let (a, b) = (&self.knots[next - 1], &self.knots[next]);
        to(a) + (value - from(a)) / (from(b) - from(a)) * (to(b) - to(a))
    }

    pub fn place(&self, time_s: f64) -> f64 {
        self.convert(time_s, |knot| knot.time_s, |knot| knot.place)
    }

    pub fn time_s(&self, place: f64) -> f64 {
        self.convert(place, |knot| knot.place, |knot| knot.time_s).max(0.0)
    }

    pub fn places(&self, span_s: &Range<f64>) -> Range<f64> {
        self.place(span_s.start)..self.place(span_s.end)
    }

    pub fn span_s(&self, places: &Range<f64>) -> Range<f64> {
        self.time_s(places.start)..self.time_s(places.end)
    }

    /// Of a track this long: every beat or bar that has begun.
    pub fn whole(&self, duration_s: f64) -> Range<f64> {
        self.knots
            .first()
            .zip(self.knots.last())
            .map_or(0.0..duration_s, |(first, last)| first.place.floor()..last.place.floor() + 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{Beat, Grid, Pulse};

    #[test]
    fn bars_are_one_apart_however_long_or_short_they_are() {
        let beats = [(1.0, 3), (2.0, 1), (3.0, 2), (4.0, 3), (8.0, 1), (9.0, 2), (10.0, 1)]
            .map(|(time_s, position)| Beat::certain(time_s, position));
        let pulse = Pulse { metre: Some(Metre::THREE_FOUR), ..Pulse::default() };
        let axis = TimeAxis::new(&Grid { pulse, beats: beats.into(), ..Grid::default() }, Measure::Bars);
        assert_eq!(
            [1.0, 2.0, 6.0, 8.0, 9.0].map(|time_s| (6.0 * axis.place(time_s)).round()),
            [4.0, 6.0, 11.0, 12.0, 15.0]
        );
        assert_eq!((axis.whole(99.0), axis.time_s(2.5)), (0.0..4.0, 9.0));
    }
}
