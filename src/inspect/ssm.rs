//! Similarity matrices of a track with itself or another, worked out only for the region shown and only as finely as
//! it is shown.

use std::ops::Range;

use ndarray::{Array2, ArrayRef2};
use serde::{Deserialize, Serialize};

use super::cells::{Cells, Details};
use super::{Features, Figure, Image, Levels, Measure, Palette, Scale, Span, Structure, Unit};
use crate::audio::AudioError;
use crate::dsp::{Rows, kernels, mixture, stack_rows, stats};

/// Cells along a side of a matrix in a table; a picture has about as many as pixels.
pub const TABLE_CELLS: usize = 1000;
pub(super) const SELF_TITLE: &str = "Self-similarity";
pub(super) const CROSS_TITLE: &str = "Cross-similarity";
/// Path enhancement averages this many cells to either side along the diagonal.
const PATH_REACH: isize = 7;
const PATH_REACH_BARS: isize = 2;
const LEVEL_SAMPLE: usize = 20_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Distance {
    #[default]
    Euclidean,
    Cosine,
}

/// Where between two beats the strokes are due.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Division {
    /// In the equal parts that the metre has.
    #[default]
    Straight,
    /// With the second eighth at two thirds.
    Triplet,
    /// Where this passage has them on average.
    Mean,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// Of the axes and the cells.
    pub measure: Measure,
    /// Whether harmony is compared under whichever of the twelve transpositions suits each cell best.
    pub transposes: bool,
    pub features: Features,
    pub distance: Distance,
    pub enhances_paths: bool,
    /// Whether the vertical axis is how much later the second time is, which turns stripes into level lines.
    pub is_time_lag: bool,
    /// From 0 to 1: the share of the cells, the least alike, that are all drawn in the faintest colour.
    pub contrast: f32,
    pub palette: Palette,
    /// What onsets are timed against.
    pub division: Division,
}

impl Default for Settings {
    fn default() -> Self {
        let (measure, transposes, features, distance, palette, division) = Default::default();
        Self {
            measure,
            transposes,
            features,
            distance,
            enhances_paths: false,
            is_time_lag: false,
            contrast: 0.1,
            palette,
            division,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    /// In the measure of each track's axis.
    pub x: Span,
    pub y: Span,
    /// About how many cells to make along each side.
    pub cells: usize,
}

/// The track along the horizontal axis and the one along the vertical, which may be the same.
pub struct Similarity<'a> {
    pub tracks: [&'a Structure; 2],
    pub settings: Settings,
}

impl Similarity<'_> {
    pub fn figure(&self, region: &Region, details: &mut Details) -> Result<Figure, AudioError> {
        let Settings { measure, enhances_paths, is_time_lag, .. } = self.settings;
        let pool = self.tracks[0].frames.pool.max(self.tracks[1].frames.pool);
        let cells = |side: usize, places| Cells::new(self.tracks[side].axis(measure), places, region.cells, 1.0, pool);
        let (mut x, mut y) = (cells(0, &region.x), cells(1, &region.y));
        if (enhances_paths || is_time_lag)
            && self.tracks[0].axis(measure).measure() == self.tracks[1].axis(measure).measure()
        {
            let run = x.run.max(y.run);
            (x, y) = (x.over(&region.x, run), y.over(&region.y, run));
        }
        let reach = self.path_reach();
        let own = self.vectors(0, &x, x.numbers.start - reach..x.numbers.end + reach, details)?;
        let others = if is_time_lag {
            x.numbers.start + y.numbers.start..x.numbers.end + y.numbers.end
        } else {
            y.numbers.clone()
        };
        let other = self.vectors(1, &y, others.start - reach..others.end + reach, details)?;

        let distances = |semitones: usize| {
            let other = stack_rows((0..other.nrows()).map(|row| other.row_slice((row + semitones) % other.nrows())));
            let squares =
                if is_time_lag { lagged_squares(&own, &other, y.numbers.len()) } else { crossed_squares(&own, &other) };
            let distances = match self.settings.distance {
                Distance::Euclidean => squares.mapv_into(f32::sqrt),
                Distance::Cosine => squares / 2.0,
            };
            along_paths(distances, 2 * reach as usize + 1, usize::from(!is_time_lag))
        };
        // A path keeps one transposition, so it is smoothed before the best is taken (Müller and Clausen 2007).
        let mut values = distances(0);
        for semitones in (1..12).filter(|_| self.transposes()) {
            values.zip_mut_with(&distances(semitones), |least, &distance| *least = kernels::lesser(*least, distance));
        }
        if is_time_lag {
            let total = (self.tracks[1].whole_in(measure).end / y.size()).ceil() as isize;
            for (lag, row) in y.numbers.clone().zip(values.row_slices_mut()) {
                row.iter_mut()
                    .skip((total - lag - x.numbers.start).max(0) as usize)
                    .for_each(|value| *value = f32::NAN);
            }
        }
        Ok(self.described(values, &x, &y))
    }

    fn transposes(&self) -> bool {
        self.settings.transposes && self.settings.features == Features::Harmony
    }

    fn path_reach(&self) -> isize {
        match self.settings {
            Settings { enhances_paths: false, .. } => 0,
            Settings { measure: Measure::Bars, .. } => PATH_REACH_BARS,
            _ => PATH_REACH,
        }
    }

    /// The two axes, for these spans of them.
    pub fn scales(&self, [x, y]: [Span; 2]) -> [Scale; 2] {
        let [own, other] = self.tracks.map(|track| track.axis(self.settings.measure));
        let y = match (self.settings.is_time_lag, other.measure()) {
            (false, _) => Scale::along(other, y),
            (true, Measure::Seconds) => Scale { unit: Unit::Lag, ..Scale::plain("lag_s", "lag, s", y) },
            (true, Measure::Beats) => Scale::plain("lag_beats", "lag, beats", y),
            (true, Measure::Bars) => Scale::plain("lag_bars", "lag, bars", y),
        };
        [Scale::along(own, x), y]
    }

    /// `(dimensions, cells)`. Cosines are taken about the mean frame, since all frames of music point much the same way
    /// from zero.
    fn vectors(
        &self,
        side: usize,
        cells: &Cells,
        numbers: Range<isize>,
        details: &mut Details,
    ) -> Result<Array2<f32>, AudioError> {
        let features = self.settings.features;
        let mut vectors = cells.means(self.tracks[side], numbers, &|frames| frames.of(features), details)?;
        if self.settings.distance == Distance::Euclidean {
            return Ok(vectors);
        }
        let (frames, music_s) = (&self.tracks[side].frames, self.tracks[side].music_s());
        let means = frames.between(frames.of(features), &[music_s.start, music_s.end]).column(0).to_vec();
        for (row, values) in vectors.row_slices_mut().enumerate() {
            // The mean of one pitch class would hold the key.
            let mean = if self.transposes() { stats::mean(&means) } else { means[row] };
            values.iter_mut().for_each(|value| *value -= mean);
        }
        vectors.normalise_columns();
        Ok(vectors)
    }

    /// Some of the cells, for the range of the colours. Silence at the ends is unlike all music, and would take most of
    /// that range.
    fn sample_of_music(&self, values: &Array2<f32>, [x, y]: [&Scale; 2]) -> Vec<f32> {
        let [across, up] = self.tracks.map(|track| track.axis(self.settings.measure).places(&track.music_s()));
        let (rows, columns) = values.dim();
        let is_music = |cell: &usize| {
            let [x, y] = [x.cell_centre(cell % columns, columns), y.cell_centre(cell / columns, rows)];
            across.contains(&x) && up.contains(&if self.settings.is_time_lag { x + y } else { y })
        };
        let cells = (0..rows * columns)
            .step_by((rows * columns / LEVEL_SAMPLE) | 1)
            .filter(|&cell| !values.values()[cell].is_nan());
        let has_music = cells.clone().any(|cell| is_music(&cell));
        cells.filter(|cell| !has_music || is_music(cell)).map(|cell| values.values()[cell]).collect()
    }

    fn described(&self, values: Array2<f32>, x: &Cells, y: &Cells) -> Figure {
        let Settings { features, distance, enhances_paths, is_time_lag, contrast, palette, .. } = self.settings;
        let [own, other] = self.tracks;
        let [mut x_scale, mut y_scale] = self.scales([x.places(), y.places()]);
        let (title, subject) = if own.clip == other.clip {
            (SELF_TITLE, own.name.clone())
        } else {
            for (scale, track) in
                [&mut x_scale, &mut y_scale].into_iter().zip(self.tracks).take(2 - usize::from(is_time_lag))
            {
                let (what, unit) = scale.label.split_at(scale.label.find(',').unwrap_or(scale.label.len()));
                scale.label = format!("{what} in {}{unit}", track.name);
            }
            (CROSS_TITLE, format!("{} and {}", own.name, other.name))
        };
        let mut sample = self.sample_of_music(&values, [&x_scale, &y_scale]);
        let strongest = stats::quantile(&mut sample, 0.01);
        let faintest = stats::quantile(&mut sample, 0.995 - 0.95 * contrast.clamp(0.0, 1.0)).max(strongest + 1e-6);
        let label = match distance {
            Distance::Euclidean => "Euclidean distance",
            Distance::Cosine => "cosine distance",
        };
        let image = Image { values, label: label.into(), levels: Levels::Between { faintest, strongest }, palette };
        let path = x.size_in_words(2 * self.path_reach() as usize + 1);
        let transposition = if self.transposes() { ", at the best of 12 transpositions" } else { "" };
        Figure { image: Some(image), ..Figure::new(title, &subject, x_scale, y_scale) }
            .with("features", format!("{}{transposition}", features.description()))
            .with("distance", if distance == Distance::Cosine { "cosine, about the mean frame" } else { "Euclidean" })
            .with("cell", format!("{} by {}", x.size_in_words(1), y.size_in_words(1)))
            .with("path enhancement", if enhances_paths { format!("mean over {path}") } else { "off".into() })
            .with("contrast", format!("{contrast:.2}"))
    }
}

/// `(other's cells, own cells)`: the squared distances between two arrays of `(dimensions, cells)`.
pub(super) fn crossed_squares(own: &ArrayRef2<f32>, other: &ArrayRef2<f32>) -> Array2<f32> {
    let (mut squares, ones) = (Array2::zeros((other.ncols(), own.ncols())), vec![1.0; own.nrows()]);
    for (row, cell) in squares.row_slices_mut().zip(other.transposed().row_slices()) {
        mixture::scaled_squared_distances(own, cell, &ones, row);
    }
    squares
}

/// `(lags, own cells)`: the squared distance of each own cell from the other's that is so many later.
fn lagged_squares(own: &ArrayRef2<f32>, other: &ArrayRef2<f32>, lags: usize) -> Array2<f32> {
    let mut squares = Array2::zeros((lags, own.ncols()));
    for (lag, row) in squares.row_slices_mut().enumerate() {
        for (own, other) in own.row_slices().zip(other.row_slices()) {
            row.iter_mut().zip(own).zip(&other[lag..]).for_each(|((sum, a), b)| *sum += (a - b) * (a - b));
        }
    }
    squares
}

/// The means of `length` cells along lines that climb `slope` rows a column. The result lacks the margins they need.
fn along_paths(values: Array2<f32>, length: usize, slope: usize) -> Array2<f32> {
    if length == 1 {
        return values;
    }
    let mut means = Array2::zeros((values.nrows() - slope * (length - 1), values.ncols() - (length - 1)));
    let (weights, width) = (vec![1.0 / length as f32; length], values.ncols());
    for (row, out) in means.row_slices_mut().enumerate() {
        kernels::weighted_sum_of_rows(&weights, &values.values()[row * width..], slope * width + 1, out);
    }
    means
}
