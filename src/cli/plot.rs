//! `tactus plot`.

use std::path::{Path, PathBuf};

use anyhow::Context;

use super::input::Input;
use super::location::{Library, Location};
use super::options::{Passage, WrongUsage, one_of, share};
use crate::chart::{self, PixelSize};
use crate::inspect::{self, Details, Distance, Features, Figure, Overlay, Palette, Region, Settings, Similarity, Span};
use crate::inspect::{Structure, Subject, View};

const VIEWS: [(&str, View); 18] = [
    ("ssm", View::Ssm),
    ("cross-similarity", View::CrossSimilarity),
    ("waveform", View::Waveform),
    ("novelty", View::Novelty),
    ("sections", View::Novelty),
    ("beat-spectrum", View::BeatSpectrum),
    ("beat-clusters", View::BeatClusters),
    ("onset-spectrum", View::OnsetSpectrum),
    ("periodicity", View::Periodicity),
    ("periodicity-parts", View::PeriodicityParts),
    ("tempogram", View::Tempogram),
    ("signature", View::Signature),
    ("thumbnail-signature", View::ThumbnailSignature),
    ("warping", View::Warping),
    ("fluctuation", View::Fluctuation),
    ("rhythm-pattern", View::RhythmPattern),
    ("rhythm-histogram", View::RhythmHistogram),
    ("ssd", View::Ssd),
];
const FEATURES: [(&str, Features); 3] =
    [("timbre", Features::Timbre), ("harmony", Features::Harmony), ("rhythm", Features::Rhythm)];
const DISTANCES: [(&str, Distance); 2] = [("euclidean", Distance::Euclidean), ("cosine", Distance::Cosine)];
const PALETTES: [(&str, Palette); 3] =
    [("magma", Palette::Magma), ("viridis", Palette::Viridis), ("grey", Palette::Grey)];

fn pixel_size(text: &str) -> Result<PixelSize, String> {
    let (sides, halves) = (PixelSize::SIDES, text.split_once(['x', 'X', '×']));
    let side = |text: &str| text.parse().ok().filter(|side| sides.contains(side));
    let size = halves.and_then(|(width, height)| Some(PixelSize { width: side(width)?, height: side(height)? }));
    size.ok_or_else(|| format!("it must look like 2100x1400, with sides from {} to {}", sides.start(), sides.end()))
}

#[derive(clap::Args)]
pub struct Options {
    /// The audio, which need not be in the library
    file: PathBuf,
    /// What to plot
    #[arg(long, value_name = "V", value_parser = one_of(&VIEWS))]
    view: View,
    /// A .png picture, a .csv table, or for the novelty view a .txt file of sections for Audacity
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    passage: Passage,
    /// A second track, to lay over a curve or to compare with
    #[arg(long, value_name = "FILE", required_if_eq_any = [("view", "cross-similarity"), ("view", "warping")])]
    against: Option<PathBuf>,
    /// The picture's width and height in pixels
    #[arg(long, value_name = "WxH", value_parser = pixel_size)]
    size: Option<PixelSize>,
    /// What a similarity matrix or the novelty compares
    #[arg(long, default_value = "timbre", value_parser = one_of(&FEATURES))]
    features: Features,
    /// How a similarity matrix compares
    #[arg(long, default_value = "euclidean", value_parser = one_of(&DISTANCES))]
    distance: Distance,
    /// Smooth a similarity matrix along its diagonals, which brings out repeats
    #[arg(long)]
    enhance: bool,
    /// Draw a similarity matrix as time against lag
    #[arg(long)]
    time_lag: bool,
    /// The share of a similarity matrix, its least alike cells, drawn in the faintest colour
    #[arg(long, value_name = "0..1", value_parser = share, default_value_t = Settings::default().contrast)]
    contrast: f32,
    /// The colour map
    #[arg(long, default_value = "magma", value_parser = one_of(&PALETTES))]
    colours: Palette,
}

#[derive(Clone, Copy)]
enum Form {
    Picture,
    Table,
    Labels,
}

pub fn run(options: &Options, location: &Location) -> anyhow::Result<()> {
    let form = match options.out.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("png") => Form::Picture,
        Some("csv") => Form::Table,
        Some("txt") if options.view == View::Novelty => Form::Labels,
        _ => anyhow::bail!(WrongUsage("--out must end in .png or .csv, or in .txt for --view novelty".into())),
    };
    let (span_s, library) = (options.passage.span_s()?, location.open()?);
    let input = Input::find(&options.file, &library.catalog)?;
    let span_s = span_s.map(|span_s| input.clipped(span_s)).transpose()?;
    let bytes = match form {
        Form::Labels => structure(&input)?.labels(options.features).into_bytes(),
        Form::Table => inspect::to_csv(&figure(options, &input, span_s, inspect::TABLE_CELLS, &library)?),
        Form::Picture => {
            let cells = options.size.unwrap_or(PixelSize::SQUARE).cells();
            let figure = figure(options, &input, span_s, cells, &library)?;
            chart::to_png(&figure, options.size.unwrap_or(PixelSize::suiting(&figure)))
        }
    };
    std::fs::write(&options.out, bytes).with_context(|| format!("cannot write {}", options.out.display()))
}

fn structure(input: &Input) -> anyhow::Result<Structure> {
    let structure = Structure::read(&input.track.credit(), &input.clip()?, &|_| true);
    structure.with_context(|| input.name())?.context("reading was stopped")
}

fn subject(input: &Input, span_s: Option<Span>, library: &Library) -> anyhow::Result<Subject> {
    let subject = match span_s {
        Some(span_s) => Subject::passage(&input.track.credit(), input.clip()?, span_s),
        None => Subject::track(&input.track.credit(), input.clip()?, library.store.blobs(input.track.recording_id())?),
    };
    Ok(subject.guided_by(input.track.gait().guide()))
}

fn figure(
    options: &Options,
    input: &Input,
    span_s: Option<Span>,
    cells: usize,
    library: &Library,
) -> anyhow::Result<Figure> {
    let Options { view, features, distance, enhance, time_lag, contrast, colours, .. } = *options;
    let other = options.against.as_deref().map(|path: &Path| Input::find(path, &library.catalog)).transpose()?;
    if View::OF_FEATURES.contains(&view) || view == View::Warping {
        let other = other.map(|other| subject(&other, None, library)).transpose()?;
        let overlay = other.as_ref().map(|subject| Overlay { subject, tempo_ratio: None });
        let mut figure =
            inspect::figure(view, &subject(input, span_s, library)?, overlay).with_context(|| input.name())?;
        figure.image.iter_mut().for_each(|image| image.palette = colours);
        return Ok(figure);
    }
    let own = structure(input)?;
    let x_s = span_s.unwrap_or(own.whole());
    match view {
        View::Waveform => return Ok(own.waveform_figure(x_s)),
        View::Novelty => return Ok(own.novelty_figure(features, x_s)),
        _ => {}
    }
    let other = other.filter(|_| view == View::CrossSimilarity).map(|other| structure(&other)).transpose()?;
    let y_s = other.as_ref().map_or(if time_lag { 0.0..x_s.end - x_s.start } else { x_s.clone() }, Structure::whole);
    let settings =
        Settings { features, distance, enhances_paths: enhance, is_time_lag: time_lag, contrast, palette: colours };
    let similarity = Similarity { tracks: [&own, other.as_ref().unwrap_or(&own)], settings };
    similarity.figure(&Region { x_s, y_s, cells }, &mut Details::default()).with_context(|| input.name())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_plot_of_a_feature_has_a_name() {
        assert!(View::OF_FEATURES.iter().all(|view| VIEWS.iter().any(|(_, named)| named == view)));
    }
}
