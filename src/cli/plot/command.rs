//! From the options to a figure, and from that to a file.

use anyhow::{Context, bail, ensure};

use super::options::Options;
use crate::chart::{Form, Page, PixelSize};
use crate::cli::input::Input;
use crate::cli::location::{Library, Location};
use crate::cli::options::WrongUsage;
use crate::inspect::{Along, Details, Features, Figure, Findings, Given, MOST_PERFORMANCES, Overlay};
use crate::inspect::{Span, Strip, Structure, Subject, View};
use crate::library::Track;
use crate::units::counted;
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
    let most = if options.view == View::Performances { MOST_PERFORMANCES - 1 } else { 1 };
    ensure!(
        options.against.len() <= most,
        WrongUsage(format!("this view takes {} with --against", counted(most, "track")))
    );
    let (span_s, library) = (options.passage.span_s()?, location.open()?);
    let input = Input::find(&options.file, &library.catalog)?;
    let span_s = span_s.map(|span_s| input.clipped(span_s)).transpose()?;
    let bytes = match form {
        Some(form) => {
            let figure = figure(options, &input, span_s, form, &library)?;
            let size = options.size.unwrap_or_else(|| PixelSize::suiting(&figure));
            form.encode(&figure, Page { size, is_bare: options.bare })
        }
        None => structure(&input, &library)?.labels(&span_s.unwrap_or(0.0..f64::INFINITY)).into_bytes(),
    };
    whole_file::write(&options.out, &bytes).with_context(|| format!("cannot write {}", options.out.display()))
}

fn structure(input: &Input, library: &Library) -> anyhow::Result<Structure> {
    Ok(input.structure()?.with_grid(library.grid(&input.track)?.into()))
}

fn findings(track: &Track, strips: &[Strip], library: &Library) -> anyhow::Result<Findings> {
    let own = library.work.own(track);
    let described = strips.contains(&Strip::Grooves).then(|| library.store.grooves_of(track, &|| true)).transpose()?;
    let grooves = described.iter().flatten().flatten().map(|described| own.groove_marks(track, &described.groove));
    Ok(Findings { annotations: own.annotations.clone(), grooves: grooves.collect(), alike_s: Vec::new() })
}

fn subject(input: &Input, span_s: Option<Span>, library: &Library) -> anyhow::Result<Subject> {
    let (track, pulses) = (&input.track, &library.work.pulses);
    let Some(span_s) = span_s else {
        let subject = Subject::track(&track.credit(), input.clip()?, library.store.blobs(track.recording_id())?);
        let pulse = if track.summary().is_some() { pulses.of(track) } else { subject.measured_pulse() };
        return Ok(subject.counted_in(pulse));
    };
    let subject = Subject::passage(&track.credit(), input.clip()?, span_s.clone());
    let pulse = pulses.of_passage(track, &span_s, subject.measured_pulse());
    Ok(subject.counted_in(pulse))
}

fn figure(
    options: &Options,
    input: &Input,
    span_s: Option<Span>,
    form: Form,
    library: &Library,
) -> anyhow::Result<Figure> {
    let others: Vec<Input> =
        options.against.iter().map(|path| Input::find(path, &library.catalog)).collect::<Result<_, _>>()?;
    let mut figure = if options.view.is_of_features() {
        let other = others.first().map(|other| subject(other, None, library)).transpose()?;
        let overlay = other.as_ref().map(|subject| Overlay { subject, tempo_ratio: None });
        options.view.of_features(&subject(input, span_s, library)?, overlay).with_context(|| input.name())?
    } else {
        let (own, measure) = (&structure(input, library)?, options.grid);
        let others = others.iter().filter(|_| options.view.slot().needs_second_track());
        let others: Vec<Structure> = others.map(|other| structure(other, library)).collect::<Result<_, _>>()?;
        let on_axes = others.iter().filter(|_| options.view == View::CrossSimilarity);
        if let Some(track) = [own].into_iter().chain(on_axes).find(|track| track.axis(measure).measure() != measure) {
            bail!("{} has no {}s to count: it has no steady pulse or no clear metre", track.name, measure.noun());
        }
        let (whole, axis) = (own.whole_in(measure), own.axis(measure));
        let places = span_s.map_or(whole.clone(), |span_s| {
            axis.place(span_s.start).max(whole.start)..axis.place(span_s.end).min(whole.end)
        });
        ensure!(!places.is_empty(), "{}: that passage has no {}s", input.name(), measure.noun());
        let details = &mut Details::default();
        let given = &mut Given {
            others: &others,
            aligns: options.align,
            ..Given::new(options.settings(), form.cells(options.size), details)
        };
        let along = Along { track: own, measure, places };
        let mut figure = options.view.of_track(&along, given).with_context(|| input.name())?;
        let strips: Vec<Strip> = options.lanes.iter().flatten().copied().filter(|_| form != Form::Table).collect();
        let findings = &findings(&input.track, &strips, library)?;
        figure.lanes.extend(match options.view {
            View::Performances => Along::lanes_by_bar(own, &figure.x.span, &strips, findings),
            view if view.takes_lanes() => along.lanes(&strips, findings, options.features),
            _ => Vec::new(),
        });
        figure
    };
    if let Some(image) = &mut figure.image {
        image.palette = options.colours;
    }
    Ok(figure)
}
