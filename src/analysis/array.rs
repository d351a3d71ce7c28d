//! Numbers that know their axes, for plots and exports.

use ndarray::Array2;

use crate::dsp::stack_rows;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spacing {
    Even { step: f32 },
    Octaves { points_per_octave: f32 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// Its name in JSON and CSV, unit included.
    pub key: &'static str,
    pub label: &'static str,
    pub first: f32,
    pub spacing: Spacing,
}

impl Axis {
    pub const fn even(key: &'static str, label: &'static str, first: f32, step: f32) -> Self {
        Self { key, label, first, spacing: Spacing::Even { step } }
    }

    /// Counts from one.
    pub const fn numbered(key: &'static str, label: &'static str) -> Self {
        Self::even(key, label, 1.0, 1.0)
    }

    /// Lags from one frame on.
    pub const fn lags(frame_s: f32) -> Self {
        Self::even("lag_s", "lag, s", frame_s, frame_s)
    }

    /// The bins of a modulation spectrum, from the first above zero.
    pub const fn modulation(bin_hz: f32) -> Self {
        Self::even("modulation_hz", "modulation, Hz", bin_hz, bin_hz)
    }

    pub fn at(&self, index: f32) -> f32 {
        match self.spacing {
            Spacing::Even { step } => self.first + index * step,
            Spacing::Octaves { points_per_octave } => self.first * (index / points_per_octave).exp2(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct NamedArray {
    pub key: &'static str,
    /// `(rows, columns)`, with one row for a single curve.
    pub values: Array2<f32>,
    pub columns: Axis,
    /// None for a single curve.
    pub rows: Option<Axis>,
}

impl NamedArray {
    pub fn curve(key: &'static str, values: &[f32], columns: Axis) -> Self {
        Self { key, values: stack_rows([values]), columns, rows: None }
    }

    pub fn table(key: &'static str, values: Array2<f32>, rows: Axis, columns: Axis) -> Self {
        Self { key, values, columns, rows: Some(rows) }
    }
}
