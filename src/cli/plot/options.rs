//! What can be asked for.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::chart::PixelSize;
use crate::cli::options::{Passage, one_of, share};
use crate::inspect::{Distance, Division, Features, Measure, Palette, Settings, Strip, View};

/// Another name for the novelty view.
const SECTIONS: &str = "sections";
const FEATURES: [(&str, Features); 3] =
    [("timbre", Features::Timbre), ("harmony", Features::Harmony), ("rhythm", Features::Rhythm)];
const MEASURES: [(&str, Measure); 3] =
    [("seconds", Measure::Seconds), ("beats", Measure::Beats), ("bars", Measure::Bars)];
const DISTANCES: [(&str, Distance); 2] = [("euclidean", Distance::Euclidean), ("cosine", Distance::Cosine)];
const PALETTES: [(&str, Palette); 3] =
    [("magma", Palette::Magma), ("viridis", Palette::Viridis), ("grey", Palette::Grey)];
const DIVISIONS: [(&str, Division); 3] =
    [("straight", Division::Straight), ("triplet", Division::Triplet), ("mean", Division::Mean)];
const STRIPS: [(&str, Option<Strip>); 10] = [
    ("tempo", Some(Strip::Tempo)),
    ("level", Some(Strip::Level)),
    ("novelty", Some(Strip::Novelty)),
    ("bars", Some(Strip::Beats)),
    ("form", Some(Strip::Form)),
    ("sections", Some(Strip::Sections)),
    ("notes", Some(Strip::Notes)),
    ("grooves", Some(Strip::Grooves)),
    ("repeat", Some(Strip::Repeat)),
    ("none", None),
];

fn view_parser() -> impl TypedValueParser<Value = View> {
    let names = View::ALL.iter().map(|view| view.name()).chain([SECTIONS]);
    let named = |name: String| View::ALL.iter().copied().find(|view| view.name() == name).unwrap_or(View::Novelty);
    PossibleValuesParser::new(names).map(named)
}

fn views_of_pairs() -> impl Iterator<Item = (&'static str, &'static str)> {
    View::ALL.iter().filter(|view| view.slot().needs_second_track()).map(|view| ("view", view.name()))
}

fn pixel_size(text: &str) -> Result<PixelSize, String> {
    let (sides, halves) = (PixelSize::SIDES, text.split_once(['x', 'X', '×']));
    let side = |text: &str| text.parse().ok().filter(|side| sides.contains(side));
    let size = halves.and_then(|(width, height)| Some(PixelSize { width: side(width)?, height: side(height)? }));
    size.ok_or_else(|| format!("it must look like 2100x1400, with sides from {} to {}", sides.start(), sides.end()))
}

#[derive(clap::Args)]
pub struct Options {
    /// The audio, which need not be in the library
    pub(super) file: PathBuf,
    /// What to plot
    #[arg(long, value_name = "V", value_parser = view_parser())]
    pub(super) view: View,
    /// A .png or .svg picture, a .csv table, or for the novelty view a .txt file of sections for Audacity
    #[arg(long, value_name = "FILE")]
    pub(super) out: PathBuf,
    #[command(flatten)]
    pub(super) passage: Passage,
    /// A second track, to lay over a curve or to compare with. The performances view takes it up to eleven times
    #[arg(long, value_name = "FILE", required_if_eq_any = views_of_pairs())]
    pub(super) against: Vec<PathBuf>,
    /// What runs under a picture along the track, in this order. Sections and notes are your own, and form is the guess
    #[arg(long, value_name = "LANE,...", value_delimiter = ',', default_value = "sections,notes")]
    #[arg(value_parser = one_of(&STRIPS))]
    pub(super) lanes: Vec<Option<Strip>>,
    /// Leave out a picture's title and footer
    #[arg(long)]
    pub(super) bare: bool,
    /// Where between the beats the timing and onsets views expect the strokes
    #[arg(long, default_value = "straight", value_parser = one_of(&DIVISIONS))]
    pub(super) division: Division,
    /// The picture's width and height in pixels
    #[arg(long, value_name = "WxH", value_parser = pixel_size)]
    pub(super) size: Option<PixelSize>,
    /// What a similarity matrix or the novelty compares
    #[arg(long, default_value = "timbre", value_parser = one_of(&FEATURES))]
    pub(super) features: Features,
    /// What a time axis counts, and a similarity matrix has for its cells
    #[arg(long, default_value = "seconds", value_parser = one_of(&MEASURES))]
    pub(super) grid: Measure,
    /// Compare harmony under any transposition
    #[arg(long)]
    pub(super) transpose: bool,
    /// Draw on a cross-similarity matrix the path that aligns the two as performances of one piece
    #[arg(long, requires = "against", conflicts_with = "time_lag")]
    pub(super) align: bool,
    /// How a similarity matrix compares
    #[arg(long, default_value = "euclidean", value_parser = one_of(&DISTANCES))]
    pub(super) distance: Distance,
    /// Smooth a similarity matrix along its diagonals, which brings out repeats
    #[arg(long)]
    pub(super) enhance: bool,
    /// Draw a similarity matrix as time against lag
    #[arg(long)]
    pub(super) time_lag: bool,
    /// The share of a similarity matrix, its least alike cells, drawn in the faintest colour
    #[arg(long, value_name = "0..1", value_parser = share, default_value_t = Settings::default().contrast)]
    pub(super) contrast: f32,
    /// The colour map
    #[arg(long, default_value = "magma", value_parser = one_of(&PALETTES))]
    pub(super) colours: Palette,
}

impl Options {
    pub(super) fn settings(&self) -> Settings {
        Settings {
            measure: self.grid,
            transposes: self.transpose,
            features: self.features,
            distance: self.distance,
            enhances_paths: self.enhance,
            is_time_lag: self.time_lag,
            contrast: self.contrast,
            palette: self.colours,
            division: self.division,
        }
    }
}
