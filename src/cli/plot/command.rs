//! From the options to a figure, and from that to a file.

use std::path::Path;

use anyhow::{Context, bail, ensure};

use super::options::Options;
use crate::chart::Form;
use crate::cli::input::Input;
use crate::cli::location::{Library, Location};
use crate::cli::options::WrongUsage;
use crate::inspect::{Along, Details, Features, Figure, Given, Overlay, Span, Structure, Subject, View};
use crate::whole_file;

pub fn run(options: &Options, location: &Location) -> anyhow::Result<()> {
    let ends_in = |extension: &str| options.out.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    let form = Form::ALL.into_iter().find(|form| ends_in(form.extension()));
    ensure!(
        form.is_some() || (ends_in("txt") && options.view == View::Novelty),
        WrongUsage("--out must end in .png, .svg or .csv, or in .txt for --view novelty".into())
    );
    ensure!(
        !options.transpose || options.features == Features::Harmony,
        WrongUsage("--transpose needs --features harmony".into())
    );
    let (span_s, library) = (options.passage.span_s()?, location.open()?);
    let input = Input::find(&options.file, &library.catalog)?;
    let span_s = span_s.map(|span_s| input.clipped(span_s)).transpose()?;
    let bytes = match form {
        Some(form) => form.encode(&figure(options, &input, span_s, form.cells(options.size), &library)?, options.size),
        None => structure(&input, &library)?.labels().into_bytes(),
    };
    whole_file::write(&options.out, &bytes).with_context(|| format!("cannot write {}", options.out.display()))
}

fn structure(input: &Input, library: &Library) -> anyhow::Result<Structure> {
    let structure = Structure::read(&input.track.credit(), &input.clip()?, &|_| true).with_context(|| input.name())?;
    Ok(structure.context("reading was stopped")?.with_grid(library.grid(&input.track)?.into()))
}

fn subject(input: &Input, span_s: Option<Span>, library: &Library) -> anyhow::Result<Subject> {
    let (track, pulses) = (&input.track, &library.work.pulses);
    let Some(span_s) = span_s else {
        let stored = library.store.blobs(track.recording_id())?;
        return Ok(Subject::track(&track.credit(), input.clip()?, stored).counted_in(pulses.of(track)));
    };
    let subject = Subject::passage(&track.credit(), input.clip()?, span_s.clone());
    let pulse = pulses.of_passage(track, &span_s, subject.measured_pulse());
    Ok(subject.counted_in(pulse))
}

fn figure(
    options: &Options,
    input: &Input,
    span_s: Option<Span>,
    cells: usize,
    library: &Library,
) -> anyhow::Result<Figure> {
    let other = options.against.as_deref().map(|path: &Path| Input::find(path, &library.catalog)).transpose()?;
    let mut figure = if options.view.is_of_features() {
        let other = other.map(|other| subject(&other, None, library)).transpose()?;
        let overlay = other.as_ref().map(|subject| Overlay { subject, tempo_ratio: None });
        options.view.of_features(&subject(input, span_s, library)?, overlay).with_context(|| input.name())?
    } else {
        let (own, measure) = (&structure(input, library)?, options.grid);
        let other = other.filter(|_| options.view.slot().needs_second_track());
        let other = other.map(|other| structure(&other, library)).transpose()?;
        if let Some(track) = [own].into_iter().chain(&other).find(|track| track.axis(measure).measure() != measure) {
            bail!("{} has no {}s to count: it has no steady pulse or no clear metre", track.name, measure.noun());
        }
        let (whole, axis) = (own.whole_in(measure), own.axis(measure));
        let places = span_s.map_or(whole.clone(), |span_s| {
            axis.place(span_s.start).max(whole.start)..axis.place(span_s.end).min(whole.end)
        });
        ensure!(!places.is_empty(), "{}: that passage has no {}s", input.name(), measure.noun());
        let details = &mut Details::default();
        let given = &mut Given {
            other: other.as_ref(),
            aligns: options.align,
            ..Given::new(options.settings(), cells, details)
        };
        options.view.of_track(&Along { track: own, measure, places }, given).with_context(|| input.name())?
    };
    figure.image.iter_mut().for_each(|image| image.palette = options.colours);
    Ok(figure)
}
