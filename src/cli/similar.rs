//! `tactus similar`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::ensure;
use serde::Serialize;

use super::input::Input;
use super::location::{Library, Location};
use super::options::{Filtering, Format, Passage, Ranking, WrongUsage};
use super::output::{plain, plain_path, say, write_json};
use crate::library::{Catalog, Track, TrackId};
use crate::ranking::{Among, CountedRhythm, Feedback, GrooveRanker, Listing, Neighbours, Query, Subject};
use crate::synth::Rhythm;
use crate::units::{self, counted};
use crate::work::TEMPO_RANGE_BPM;

#[derive(clap::Args)]
pub struct Options {
    /// The query, which need not be in the library
    #[arg(required_unless_present = "pattern", conflicts_with_all = ["pattern", "steps_per_beat", "bpm"])]
    file: Option<PathBuf>,
    /// A rhythm as the query, such as "kick:x...x... snare:..x...o. hat:xxxxxxxx": x is a stroke, o a soft one and . a
    /// rest. Any row may be left out, and one row with no name is for any instrument
    #[arg(long, value_name = "P", conflicts_with_all = ["start", "end", "sound"])]
    pattern: Option<String>,
    /// How many of the pattern's steps make a beat
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u8).range(1..=12))]
    steps_per_beat: u8,
    /// The pattern's tempo [default: any]
    #[arg(long, value_name = "N", value_parser = tempo_bpm)]
    bpm: Option<f32>,
    /// More like this track, which may be given several times
    #[arg(long, value_name = "FILE")]
    more_like: Vec<PathBuf>,
    /// Less like this one
    #[arg(long, value_name = "FILE")]
    less_like: Vec<PathBuf>,
    #[command(flatten)]
    filtering: Filtering,
    #[command(flatten)]
    ranking: Ranking,
    /// List passages instead of tracks, each with its times; for blend, feel and sound, after `index --passages`
    #[arg(long)]
    passages: bool,
    /// How many neighbours to list
    #[arg(short = 'n', value_name = "N", default_value_t = 10)]
    count: usize,
    #[command(flatten)]
    passage: Passage,
    /// List every copy of a recording, and any number of rows from one track, artist or album
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    format: Format,
}

fn tempo_bpm(text: &str) -> Result<f32, String> {
    let bpm = text.parse().ok().filter(|bpm| TEMPO_RANGE_BPM.contains(bpm));
    bpm.ok_or_else(|| format!("it must be a number from {} to {}", TEMPO_RANGE_BPM.start(), TEMPO_RANGE_BPM.end()))
}

fn query(options: &Options, catalog: &Catalog) -> anyhow::Result<Query> {
    let subject = match (&options.file, options.passage.span_s()?) {
        (None, _) => {
            let rhythm =
                Rhythm::parse(options.pattern.as_deref().unwrap_or(""), options.steps_per_beat.into(), options.bpm);
            Subject::Rhythm(CountedRhythm::typed(rhythm.map_err(|bad| WrongUsage(bad.to_string()))?))
        }
        (Some(file), None) => Subject::Tracks(vec![Input::find(file, catalog)?.track]),
        (Some(file), Some(span_s)) => {
            let input = Input::find(file, catalog)?;
            let span_s = input.clipped(span_s)?;
            Subject::Passage(input.track.into(), span_s)
        }
    };
    let judged =
        options.more_like.iter().map(|path| (path, true)).chain(options.less_like.iter().map(|path| (path, false)));
    let feedback =
        judged.map(|(path, is_liked)| anyhow::Ok(Feedback { track: Input::find(path, catalog)?.track, is_liked }));
    Ok(Query { subject, feedback: feedback.collect::<Result<_, _>>()? })
}

#[derive(Serialize)]
struct Row<'a> {
    path: String,
    /// Of the passage that is nearest the query, once that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    start_s: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    end_s: Option<f64>,
    distance: f32,
    why: Option<&'a str>,
    copies: Vec<String>,
}

fn find(options: &Options, library: &Library, query: &Query) -> anyhow::Result<Neighbours> {
    let (method, pulses, filter) =
        (options.ranking.method, &library.work.pulses, options.filtering.filter(&library.work.labels));
    let (ranker, balance) = (library.ranker(method)?, query.balance(options.ranking.balance()?));
    let listing = Listing { count: options.count, folds_copies: !options.all, has_caps: !options.all };
    let (seeds, allows) = (ranker.seeds(query, pulses)?, |track: &Track| filter.allows(track, pulses));
    if !method.has_sliders() {
        return Ok(ranker.neighbours(&seeds, None, balance, listing, pulses, allows)?);
    }
    let grooves = &GrooveRanker::load(&library.store, library.catalog.clone())?;
    if !options.passages {
        let among = Among { ranker: grooves, seeds: &grooves.seeds(&seeds)? };
        return Ok(ranker.neighbours(&seeds, Some(among), balance, listing, pulses, allows)?);
    }
    if let Some(words) = grooves.coverage.in_words() {
        say(&format!("{words}; `tactus index --passages` hears the rest."));
    }
    let mut groove_seeds = grooves.seeds(&seeds)?;
    if let Subject::Passage(track, span_s) = &query.subject {
        let own = library.store.grooves_of(track, &|| true)?.unwrap_or_default();
        groove_seeds = grooves.at_home(groove_seeds, track, span_s, &own);
    }
    let among = Among { ranker: grooves, seeds: &groove_seeds };
    Ok(ranker.passages(&seeds, among, balance, listing, pulses, allows)?)
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let (method, _, _) = (options.ranking.method, options.ranking.balance()?, options.passage.span_s()?);
    ensure!(
        method.has_sliders() || !options.passages,
        WrongUsage(format!("--passages does not apply to {}", method.name))
    );
    let library = location.open()?;
    let query = query(options, &library.catalog)?;
    let (list, home) = (find(options, &library, &query)?, query.subject.first_track());
    if options.format.json {
        let path = |id: &TrackId| {
            track_of(*id, &library, home).map(|track| track.address().to_string_lossy().into()).unwrap_or_default()
        };
        let rows = list.rows.iter().map(|row| Row {
            path: path(&row.track),
            start_s: row.passage.as_ref().map(|passage| passage.span_s.start),
            end_s: row.passage.as_ref().map(|passage| passage.span_s.end),
            distance: row.distance,
            why: row.reason.as_ref().map(|reason| &*reason.words),
            copies: row.copies.iter().map(path).collect(),
        });
        return write_json(out, &rows.collect::<Vec<_>>());
    }
    write_table(out, &list, &library, home)?;
    out.flush()?;
    if let hidden @ 1.. = list.own_copies.len() + list.capped {
        let hidden = counted(hidden, if options.passages { "passage" } else { "track" });
        say(&format!("{hidden} left out as copies of the query or by the caps; --all lists them."));
    }
    Ok(())
}

/// A passage's own track is among its neighbours, and may be from outside.
fn track_of<'a>(id: TrackId, library: &'a Library, home: Option<&'a Track>) -> Option<&'a Track> {
    library.catalog.get(id).or(home.filter(|home| home.id == id))
}

pub fn write_table(out: &mut dyn Write, list: &Neighbours, library: &Library, home: Option<&Track>) -> io::Result<()> {
    for (rank, row) in (1..).zip(&list.rows) {
        let Some(track) = track_of(row.track, library, home) else { continue };
        let pulse = row.pulse(track, &library.work.pulses);
        let why = row.reason.as_ref().map(|reason| reason.words.clone());
        let copies = (!row.copies.is_empty()).then(|| counted(row.copies.len() + 1, "copy"));
        let notes: Vec<String> =
            [pulse.bpm_in_figures().map(|bpm| bpm + " BPM"), why, copies].into_iter().flatten().collect();
        writeln!(
            out,
            "{rank:>3} {:>8}  {}  ({})",
            units::significant(row.distance),
            plain(&row.named(&track.credit())),
            notes.join("; ")
        )?;
        writeln!(out, "{:14}{}", "", plain_path(&track.address()))?;
    }
    Ok(())
}
