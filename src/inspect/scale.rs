//! The axes of a figure.

use std::ops::Range;

use super::{Measure, TimeAxis};
use crate::analysis::Axis;
use crate::dsp::filterbank;
use crate::units::{self, significant};

pub type Span = Range<f64>;

/// What the numbers along an axis mean, which decides how they are written.
#[derive(Clone, Debug, PartialEq)]
pub enum Unit {
    Plain,
    /// Seconds into a track.
    Clock,
    /// Beats or bars into a track.
    Counted(TimeAxis),
    /// Seconds between two sounds.
    Lag,
    Bpm,
    Hertz,
    /// Written in hertz.
    Mel,
    /// One name for each whole number from one.
    Names(Vec<String>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    /// Its heading in a CSV file.
    pub key: &'static str,
    pub label: String,
    pub unit: Unit,
    pub span: Span,
}

impl Scale {
    pub fn plain(key: &'static str, label: &str, span: Span) -> Self {
        Self { key, label: label.into(), unit: Unit::Plain, span }
    }

    pub fn clock(span: Span) -> Self {
        Self { unit: Unit::Clock, ..Self::plain("time_s", "time, min:s", span) }
    }

    /// `places` are in the axis's own measure.
    pub fn along(axis: &TimeAxis, places: Span) -> Self {
        match axis.measure() {
            Measure::Seconds => Self::clock(places),
            measure => {
                Self { unit: Unit::Counted(axis.clone()), ..Self::plain(measure.noun(), measure.noun(), places) }
            }
        }
    }

    /// Where a time lies along it.
    pub fn place(&self, time_s: f64) -> f64 {
        if let Unit::Counted(axis) = &self.unit { axis.place(time_s) } else { time_s }
    }

    pub fn places(&self, span_s: &Span) -> Span {
        self.place(span_s.start)..self.place(span_s.end)
    }

    pub fn time_s(&self, place: f64) -> f64 {
        if let Unit::Counted(axis) = &self.unit { axis.time_s(place) } else { place }
    }

    pub fn named(key: &'static str, label: &str, names: Vec<String>) -> Self {
        Self { span: 0.5..names.len() as f64 + 0.5, unit: Unit::Names(names), ..Self::plain(key, label, 0.0..0.0) }
    }

    /// Covers `count` cells, each centred on its point of the axis.
    pub fn of_cells(axis: Axis, count: usize) -> Self {
        let unit = match axis.key {
            "lag_s" => Unit::Lag,
            "bpm" => Unit::Bpm,
            "modulation_hz" => Unit::Hertz,
            _ => Unit::Plain,
        };
        Self { unit, ..Self::plain(axis.key, axis.label, axis.at(-0.5).into()..axis.at(count as f32 - 0.5).into()) }
    }

    pub fn length(&self) -> f64 {
        self.span.end - self.span.start
    }

    pub fn cell_centre(&self, cell: usize, count: usize) -> f64 {
        self.span.start + (cell as f64 + 0.5) / count as f64 * self.length()
    }

    pub fn cell_at(&self, value: f64, count: usize) -> Option<usize> {
        self.span
            .contains(&value)
            .then(|| (((value - self.span.start) / self.length() * count as f64) as usize).min(count - 1))
    }

    /// A value with its unit. Periods and rates are given as both.
    pub fn read(&self, value: f64) -> String {
        match &self.unit {
            Unit::Clock => units::precise_clock(value, 2),
            Unit::Counted(axis) => {
                format!("{} {} · {}", axis.measure().noun(), value.floor(), units::precise_clock(axis.time_s(value), 2))
            }
            Unit::Mel => format!("{:.0} Hz", filterbank::hz_from_mel(value as f32)),
            Unit::Lag if value > 0.0 && value < 10.0 => format!("{value:.2} s · {:.0} BPM", 60.0 / value),
            Unit::Lag => format!("{value:.2} s"),
            Unit::Bpm => format!("{value:.0} BPM · {:.2} s", 60.0 / value),
            Unit::Hertz => format!("{value:.2} Hz · {:.0} BPM · {:.2} s", 60.0 * value, value.recip()),
            Unit::Names(names) => names.get((value - 0.5) as usize).cloned().unwrap_or_default(),
            Unit::Plain => format!(
                "{} {}",
                self.label.split(',').next().unwrap_or(""),
                significant(value as f32).trim_end_matches(".00").trim_end_matches(".0")
            ),
        }
    }
}
