//! From the options to a figure, and from that to a file.

use std::path::Path;

use anyhow::{Context, bail, ensure};

use super::options::Options;
use crate::chart::{self, PixelSize};
use crate::cli::input::Input;
use crate::cli::location::{Library, Location};
use crate::cli::options::WrongUsage;
use crate::inspect::{self, Details, Features, Figure, Overlay, Region, Settings, Similarity, Span};
use crate::inspect::{Alignment, Along, FineOnsets, Scale, Structure, Subject, View};

#[derive(Clone, Copy)]
enum Form {
    Picture,
    Drawing,
    Table,
    Labels,
}

pub fn run(options: &Options, location: &Location) -> anyhow::Result<()> {
    let form = match options.out.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("png") => Form::Picture,
        Some("svg") => Form::Drawing,
        Some("csv") => Form::Table,
        Some("txt") if options.view == View::Novelty => Form::Labels,
        _ => bail!(WrongUsage("--out must end in .png, .svg or .csv, or in .txt for --view novelty".into())),
    };
    ensure!(
        !options.transpose || options.features == Features::Harmony,
        WrongUsage("--transpose needs --features harmony".into())
    );
    let (span_s, library) = (options.passage.span_s()?, location.open()?);
    let input = Input::find(&options.file, &library.catalog)?;
    let span_s = span_s.map(|span_s| input.clipped(span_s)).transpose()?;
    let bytes = match form {
        Form::Labels => structure(&input, &library)?.labels().into_bytes(),
        Form::Table => inspect::to_csv(&figure(options, &input, span_s, inspect::TABLE_CELLS, &library)?),
        Form::Picture | Form::Drawing => {
            let cells = options.size.unwrap_or(PixelSize::SQUARE).cells();
            let figure = figure(options, &input, span_s, cells, &library)?;
            let write = if matches!(form, Form::Picture) { chart::to_png } else { chart::to_svg };
            write(&figure, options.size.unwrap_or(PixelSize::suiting(&figure)))
        }
    };
    std::fs::write(&options.out, bytes).with_context(|| format!("cannot write {}", options.out.display()))
}

fn structure(input: &Input, library: &Library) -> anyhow::Result<Structure> {
    let structure = Structure::read(&input.track.credit(), &input.clip()?, &|_| true).with_context(|| input.name())?;
    let beats = library.store.grid(&input.track, &|| true)?.unwrap_or_default();
    Ok(structure.context("reading was stopped")?.with_grid(beats.into()))
}

fn subject(input: &Input, span_s: Option<Span>, library: &Library) -> anyhow::Result<Subject> {
    let subject = match span_s {
        Some(span_s) => Subject::passage(&input.track.credit(), input.clip()?, span_s),
        None => Subject::track(&input.track.credit(), input.clip()?, library.store.blobs(input.track.recording_id())?),
    };
    Ok(subject.counted_in(input.track.pulse()))
}

fn figure(
    options: &Options,
    input: &Input,
    span_s: Option<Span>,
    cells: usize,
    library: &Library,
) -> anyhow::Result<Figure> {
    let other = options.against.as_deref().map(|path: &Path| Input::find(path, &library.catalog)).transpose()?;
    let mut figure = if View::OF_FEATURES.contains(&options.view) || options.view == View::Warping {
        let other = other.map(|other| subject(&other, None, library)).transpose()?;
        let overlay = other.as_ref().map(|subject| Overlay { subject, tempo_ratio: None });
        inspect::figure(options.view, &subject(input, span_s, library)?, overlay).with_context(|| input.name())?
    } else {
        let (own, measure) = (&structure(input, library)?, options.grid);
        let other = other.filter(|_| matches!(options.view, View::CrossSimilarity | View::RelativeTempo));
        let other = other.map(|other| structure(&other, library)).transpose()?;
        if let Some(track) = [own].into_iter().chain(&other).find(|track| track.axis(measure).measure() != measure) {
            bail!("{} has no {}s to count: it has no steady pulse or no clear metre", track.name, measure.noun());
        }
        let (whole, axis) = (own.whole_in(measure), own.axis(measure));
        let places = span_s.map_or(whole.clone(), |span_s| {
            axis.place(span_s.start).max(whole.start)..axis.place(span_s.end).min(whole.end)
        });
        ensure!(!places.is_empty(), "{}: that passage has no {}s", input.name(), measure.noun());
        of_whole_track(options, &Along { track: own, measure, places }, other.as_ref(), cells)
            .with_context(|| input.name())?
    };
    figure.image.iter_mut().for_each(|image| image.palette = options.colours);
    Ok(figure)
}

fn of_whole_track(options: &Options, along: &Along, other: Option<&Structure>, cells: usize) -> anyhow::Result<Figure> {
    let Options {
        features,
        distance,
        enhance: enhances_paths,
        time_lag: is_time_lag,
        transpose: transposes,
        contrast,
        colours: palette,
        ..
    } = *options;
    let (Along { track, measure, places }, details) = (along, &mut Details::default());
    let (tracks, onsets) =
        ([*track, other.unwrap_or(track)], || FineOnsets::read(&track.clip, &|_| true)?.context("reading was stopped"));
    Ok(match options.view {
        View::Waveform => along.waveform(),
        View::Novelty => along.novelty(features),
        View::Spectrogram => along.spectrogram(cells, details)?,
        View::Chromagram => along.chromagram(cells, details)?,
        View::TempoCurve => along.tempo_curve().context("it has no steady pulse")?,
        View::BarPattern => along.bar_pattern(&onsets()?).context("it has no whole bar there")?,
        View::Timing => along.timing(&onsets()?).context("it has no two bars there with strokes to time")?,
        View::RelativeTempo => {
            Alignment::new(tracks).tempo_figure(tracks, Scale::along(track.axis(*measure), places.clone()))
        }
        _ => {
            let y = if is_time_lag { 0.0..places.end - places.start } else { places.clone() };
            let region = Region { x: places.clone(), y: other.map_or(y, |other| other.whole_in(*measure)), cells };
            let settings = Settings {
                measure: *measure,
                transposes,
                features,
                distance,
                enhances_paths,
                is_time_lag,
                contrast,
                palette,
            };
            let mut figure = Similarity { tracks, settings }.figure(&region, details)?;
            figure
                .lines
                .extend(other.filter(|_| options.align).map(|_| Alignment::new(tracks).line(&figure.x, &figure.y)));
            figure
        }
    })
}
