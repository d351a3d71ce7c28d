//! Similarity matrices of a track with itself or another, worked out only for the region shown and only as finely as
//! it is shown.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, ArrayRef2};
use serde::{Deserialize, Serialize};

use super::frames::{FRAME_S, Frames, RHYTHM_REACH_S};
use super::{Features, Figure, Image, Levels, Palette, Scale, Span, Structure, Unit, View};
use crate::audio::{AudioError, Clip};
use crate::dsp::{Rows, kernels, mixture, stats};

/// Cells along a side of a matrix in a table; a picture has about as many as pixels.
pub const TABLE_CELLS: usize = 1000;
const MOST_CELLS: usize = 2048;
/// Path enhancement averages this many cells to either side along the diagonal.
const PATH_REACH: isize = 7;
const LEVEL_SAMPLE: usize = 20_000;
const KEPT_DETAILS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Distance {
    #[default]
    Euclidean,
    Cosine,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub features: Features,
    pub distance: Distance,
    pub enhances_paths: bool,
    /// Whether the vertical axis is how much later the second time is, which turns stripes into level lines.
    pub is_time_lag: bool,
    /// From 0 to 1: the share of the cells, the least alike, that are all drawn in the faintest colour.
    pub contrast: f32,
    pub palette: Palette,
}

impl Default for Settings {
    fn default() -> Self {
        let (features, distance, palette) = Default::default();
        Self { features, distance, enhances_paths: false, is_time_lag: false, contrast: 0.1, palette }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    pub x_s: Span,
    pub y_s: Span,
    /// About how many cells to make along each side.
    pub cells: usize,
}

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
struct Grid {
    run: usize,
    cells: Range<isize>,
}

impl Grid {
    fn run_for(span_s: &Span, cells: usize, pool: usize) -> usize {
        let ideal = ((span_s.end - span_s.start) / FRAME_S / cells.clamp(1, MOST_CELLS) as f64).max(1.0);
        if ideal < pool as f64 {
            1 << ideal.log2().round() as u32
        } else {
            (ideal / pool as f64).round() as usize * pool
        }
    }

    fn new(span_s: &Span, run: usize) -> Self {
        let cell_s = run as f64 * FRAME_S;
        let first = (span_s.start / cell_s) as isize;
        Self { run, cells: first..((span_s.end / cell_s).ceil() as isize).max(first + 1) }
    }

    fn cell_s(&self) -> f64 {
        self.run as f64 * FRAME_S
    }

    fn span_s(&self) -> Span {
        self.cells.start as f64 * self.cell_s()..self.cells.end as f64 * self.cell_s()
    }
}

/// The track along the horizontal axis and the one along the vertical, which may be the same.
pub struct Similarity<'a> {
    pub tracks: [&'a Structure; 2],
    pub settings: Settings,
}

impl Similarity<'_> {
    pub fn figure(&self, region: &Region, details: &mut Details) -> Result<Figure, AudioError> {
        let Settings { enhances_paths, is_time_lag, .. } = self.settings;
        let pool = self.tracks[0].frames.pool.max(self.tracks[1].frames.pool);
        let mut runs = [&region.x_s, &region.y_s].map(|span_s| Grid::run_for(span_s, region.cells, pool));
        if enhances_paths || is_time_lag {
            runs = [runs[0].max(runs[1]); 2];
        }
        let (x, y) = (Grid::new(&region.x_s, runs[0]), Grid::new(&region.y_s, runs[1]));
        let reach = if enhances_paths { PATH_REACH } else { 0 };
        let own = self.cells(0, x.cells.start - reach..x.cells.end + reach, x.run, details)?;
        let others =
            if is_time_lag { x.cells.start + y.cells.start..x.cells.end + y.cells.end } else { y.cells.clone() };
        let other = self.cells(1, others.start - reach..others.end + reach, y.run, details)?;

        let squares =
            if is_time_lag { lagged_squares(&own, &other, y.cells.len()) } else { crossed_squares(&own, &other) };
        let distances = match self.settings.distance {
            Distance::Euclidean => squares.mapv_into(f32::sqrt),
            Distance::Cosine => squares / 2.0,
        };
        let mut values = along_paths(distances, 2 * reach as usize + 1, usize::from(!is_time_lag));
        if is_time_lag {
            let total = (self.tracks[1].clip.duration_s() / y.cell_s()).ceil() as isize;
            for (lag, row) in y.cells.clone().zip(values.row_slices_mut()) {
                row.iter_mut().skip((total - lag - x.cells.start).max(0) as usize).for_each(|value| *value = f32::NAN);
            }
        }
        Ok(self.described(values, &x, &y))
    }

    /// `(dimensions, cells)`. Cosines are taken about the mean frame, since all frames of music point much the same way
    /// from zero.
    fn cells(
        &self,
        side: usize,
        cells: Range<isize>,
        run: usize,
        details: &mut Details,
    ) -> Result<Array2<f32>, AudioError> {
        let features = self.settings.features;
        let mut vectors = details.frames(self.tracks[side], &cells, run)?.cells(features, cells, run);
        if self.settings.distance == Distance::Euclidean {
            return Ok(vectors);
        }
        for (row, values) in vectors.row_slices_mut().enumerate() {
            let mean = stats::mean(self.tracks[side].frames.of(features).row_slice(row));
            values.iter_mut().for_each(|value| *value -= mean);
        }
        vectors.normalise_columns();
        Ok(vectors)
    }

    fn described(&self, values: Array2<f32>, x: &Grid, y: &Grid) -> Figure {
        let Settings { features, distance, enhances_paths, is_time_lag, contrast, palette } = self.settings;
        let [own, other] = self.tracks;
        let (mut x_scale, mut y_scale) = (Scale::clock(x.span_s()), Scale::clock(y.span_s()));
        let (view, subject) = if own.clip == other.clip {
            (View::Ssm, own.name.clone())
        } else {
            [x_scale.label, y_scale.label] = self.tracks.map(|track| format!("time in {}, min:s", track.name));
            (View::CrossSimilarity, format!("{} and {}", own.name, other.name))
        };
        if is_time_lag {
            y_scale = Scale { unit: Unit::Lag, ..Scale::plain("lag_s", "lag, s", y.span_s()) };
        }
        let step = (values.values().len() / LEVEL_SAMPLE) | 1;
        let mut sample: Vec<f32> =
            values.values().iter().copied().step_by(step).filter(|value| !value.is_nan()).collect();
        let strongest = stats::quantile(&mut sample, 0.01);
        let faintest = stats::quantile(&mut sample, 0.995 - 0.95 * contrast.clamp(0.0, 1.0)).max(strongest + 1e-6);
        let label = match distance {
            Distance::Euclidean => "Euclidean distance",
            Distance::Cosine => "cosine distance",
        };
        let image = Image { values, label: label.into(), levels: Levels::Between { faintest, strongest }, palette };
        let path_s = (2 * PATH_REACH + 1) as f64 * x.cell_s();
        Figure { image: Some(image), ..Figure::new(view.title(), &subject, x_scale, y_scale) }
            .with("features", features.description())
            .with("distance", if distance == Distance::Cosine { "cosine, about the mean frame" } else { "Euclidean" })
            .with("cell", format!("{:.3} by {:.3} s", x.cell_s(), y.cell_s()))
            .with("path enhancement", if enhances_paths { format!("mean over {path_s:.2} s") } else { "off".into() })
            .with("contrast", format!("{contrast:.2}"))
    }
}

/// `(other's cells, own cells)`: the squared distances between two arrays of `(dimensions, cells)`.
fn crossed_squares(own: &ArrayRef2<f32>, other: &ArrayRef2<f32>) -> Array2<f32> {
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
