//! A plot as data, which the window, a PNG and a CSV file all show alike.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::{Scale, Span};
use crate::dsp::{Rows, stats};
use crate::units::significant;

/// Whose a line is, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Own,
    Other,
    /// One of several ingredients of the subject's own curve, counted from zero.
    Part(usize),
    /// One of many kinds, such as sections or performances.
    Class(usize),
}

impl Role {
    /// Among several tracks.
    pub fn nth(place: usize) -> Self {
        [Self::Own, Self::Other].get(place).copied().unwrap_or_else(|| Self::Class(place - 2))
    }

    /// They take the colours that sections come to last.
    pub fn of_groove(place: usize) -> Self {
        Self::Class(usize::MAX - place)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub name: String,
    pub role: Role,
    /// In rising order of x, unless it is a path through a matrix. It breaks off wherever y is NaN.
    pub points: Vec<[f64; 2]>,
}

impl Line {
    pub const BREAK: [f64; 2] = [f64::NAN; 2];

    pub fn pieces(&self) -> impl Iterator<Item = &[[f64; 2]]> {
        self.points.split(|[_, y]| y.is_nan()).filter(|piece| !piece.is_empty())
    }

    /// At its point that is nearest to `x`.
    pub fn nearest(&self, x: f64) -> Option<[f64; 2]> {
        self.points.iter().copied().min_by(|a, b| (a[0] - x).abs().total_cmp(&(b[0] - x).abs()))
    }
}

/// A named stretch along x, or with no length a named place.
#[derive(Clone, Debug, PartialEq)]
pub struct Band {
    pub places: Span,
    /// What follows a ` · ` is left out where there is no room for it.
    pub text: String,
    pub role: Role,
    /// A guess is drawn in outline, and the user's own is solid.
    pub is_guess: bool,
}

/// It runs under a figure, and shares its horizontal axis.
#[derive(Clone, Debug, PartialEq)]
pub enum Lane {
    Plot(Figure),
    /// Too low for an axis of its own.
    Curve {
        name: &'static str,
        figure: Figure,
    },
    Bands {
        name: &'static str,
        bands: Vec<Band>,
    },
}

/// The numbers of a figure, where they are more than it draws.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub headings: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    pub at: [f64; 2],
    pub text: String,
}

/// A measurement that stands alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub at: [f64; 2],
    pub name: String,
    /// How far its whiskers reach up and down.
    pub spread: Option<f64>,
    /// Red, green and blue, if it is not the subject's own.
    pub colour: Option<[u8; 3]>,
}

/// What the points of one colour have in common.
#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    pub name: String,
    pub colour: [u8; 3],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Palette {
    #[default]
    Magma,
    Viridis,
    Grey,
}

impl Palette {
    pub const ALL: [Self; 3] = [Self::Magma, Self::Viridis, Self::Grey];

    /// From the faintest colour to the strongest. Grey runs from white to black, as ink does.
    pub fn colours(self) -> [[u8; 3]; 256] {
        let gradient = match self {
            Self::Magma => colorous::MAGMA,
            Self::Viridis => colorous::VIRIDIS,
            Self::Grey => colorous::GREYS,
        };
        std::array::from_fn(|step| gradient.eval_rational(step, 256).into_array())
    }
}

/// Which values get the two ends of the palette.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Levels {
    Between {
        faintest: f32,
        strongest: f32,
    },
    /// For rows in different units.
    EachRow,
}

/// Cells that evenly fill the figure's spans, the first row at the bottom. NaN is a cell that does not exist.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    /// `(cells along y, cells along x)`.
    pub values: Array2<f32>,
    pub label: String,
    pub levels: Levels,
    pub palette: Palette,
}

impl Image {
    /// With the highest values strongest.
    pub fn of_strengths(values: Array2<f32>, label: &str) -> Self {
        let levels = Levels::Between { faintest: stats::min(values.values()), strongest: stats::max(values.values()) };
        Self { values, label: label.into(), levels, palette: Palette::default() }
    }

    /// Red, green, blue and opacity for each cell, the top row first.
    pub fn pixels(&self) -> Vec<[u8; 4]> {
        let (colours, mut pixels) = (self.palette.colours(), Vec::with_capacity(self.values.values().len()));
        for row in (0..self.values.nrows()).rev().map(|row| self.values.row_slice(row)) {
            let [from, to] = match self.levels {
                Levels::Between { faintest, strongest } => [faintest, strongest],
                Levels::EachRow => [stats::min(row), stats::max(row)],
            };
            pixels.extend(row.iter().map(|value| {
                let [red, green, blue] = colours[usize::from((255.0 * (value - from) / (to - from)) as u8)];
                if value.is_nan() { [0; 4] } else { [red, green, blue, 255] }
            }));
        }
        pixels
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: &'static str,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub title: &'static str,
    /// The track or tracks that it shows.
    pub subject: String,
    /// What a reader needs to make the figure again.
    pub parameters: Vec<Parameter>,
    pub x: Scale,
    pub y: Scale,
    pub image: Option<Image>,
    pub lines: Vec<Line>,
    pub points: Vec<Point>,
    pub classes: Vec<Class>,
    /// Labelled peaks, the most prominent first.
    pub marks: Vec<Mark>,
    /// Places along x to draw a rule at.
    pub rules: Vec<f64>,
    pub lanes: Vec<Lane>,
    pub table: Option<Table>,
}

impl Figure {
    /// The name of a parameter that the window shows too.
    pub const SWING: &str = "swing";

    pub fn new(title: &'static str, subject: &str, x: Scale, y: Scale) -> Self {
        let (parameters, image, lines, points, classes, marks, rules, lanes, table) = Default::default();
        Self {
            title,
            subject: subject.into(),
            parameters,
            x,
            y,
            image,
            lines,
            points,
            classes,
            marks,
            rules,
            lanes,
            table,
        }
    }

    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.parameters.iter().find(|parameter| parameter.name == name).map(|parameter| &*parameter.value)
    }

    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.parameters.push(Parameter { name, value: value.to_string() });
        self
    }

    /// Adds lines, and fits the y axis to their parts within the x axis.
    pub fn with_lines(mut self, lines: Vec<Line>) -> Self {
        let shown = lines.iter().flat_map(|line| &line.points).filter(|[x, _]| self.x.span.contains(x));
        let (low, high) = shown.fold((f64::MAX, f64::MIN), |(low, high), &[_, y]| (low.min(y), high.max(y)));
        let margin = (0.06 * (high - low)).max(1e-6);
        self.y.span = if low <= high { low - margin..high + margin } else { 0.0..1.0 };
        Self { lines, ..self }
    }

    pub fn value_at(&self, [x, y]: [f64; 2]) -> Option<f32> {
        let values = &self.image.as_ref()?.values;
        Some(values[[self.y.cell_at(y, values.nrows())?, self.x.cell_at(x, values.ncols())?]])
            .filter(|value| !value.is_nan())
    }

    /// What lies under a point, in words and units.
    pub fn read_out(&self, [x, y]: [f64; 2]) -> Option<String> {
        if let Some(image) = &self.image {
            let values = &image.values;
            let x = self.x.cell_centre(self.x.cell_at(x, values.ncols())?, values.ncols());
            let y = self.y.cell_centre(self.y.cell_at(y, values.nrows())?, values.nrows());
            return Some(format!(
                "{}\n{}\n{} {}",
                self.x.read(x),
                self.y.read(y),
                image.label,
                significant(self.value_at([x, y])?)
            ));
        }
        if let Some(point) = self.points.iter().min_by(|a, b| (a.at[0] - x).abs().total_cmp(&(b.at[0] - x).abs())) {
            let spread = point.spread.map(|spread| format!(" ± {spread:.1}")).unwrap_or_default();
            return Some(format!("{}\n{}: {:+.1}{spread}", point.name, self.y.label, point.at[1]));
        }
        let value = |line: &Line| {
            let [_, y] = line.nearest(x).filter(|[_, y]| !y.is_nan())?;
            Some(format!("\n{}: {}", line.name, significant(y as f32)))
        };
        let values: String = self.lines.iter().filter_map(value).collect();
        Some(format!("{}{values}", self.x.read(self.lines.first()?.nearest(x)?[0])))
    }
}
