//! `tactus similar`.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;

use super::input::Input;
use super::location::{Library, Location};
use super::options::{Filtering, Format, Passage, Ranking, WrongUsage};
use super::output::{plain, plain_path, say, write_json};
use crate::library::{Catalog, Track, TrackId};
use crate::ranking::{CountedRhythm, Feedback, Listing, Neighbours, Query, Subject};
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
    /// How many neighbours to list
    #[arg(short = 'n', value_name = "N", default_value_t = 10)]
    count: usize,
    #[command(flatten)]
    passage: Passage,
    /// List every copy of a recording, and any number of tracks by one artist or from one album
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
    distance: f32,
    why: Option<&'a str>,
    copies: Vec<String>,
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let (balance, filter, _) = (options.ranking.balance()?, options.filtering.filter(), options.passage.span_s()?);
    let library = location.open()?;
    let query = query(options, &library.catalog)?;
    let ranker = library.ranker(options.ranking.method)?;
    let listing = Listing { count: options.count, folds_copies: !options.all, has_caps: !options.all };
    let pulses = &library.work.pulses;
    let allows = |track: &Track| filter.allows(track, pulses);
    let list = ranker.neighbours(&ranker.seeds(&query, pulses)?, query.balance(balance), listing, pulses, allows)?;
    if options.format.json {
        let path = |id: &TrackId| {
            library.catalog.get(*id).map(|track| track.address().to_string_lossy().into()).unwrap_or_default()
        };
        let rows = list.rows.iter().map(|row| Row {
            path: path(&row.track),
            distance: row.distance,
            why: row.reason.as_ref().map(|reason| &*reason.words),
            copies: row.copies.iter().map(path).collect(),
        });
        return write_json(out, &rows.collect::<Vec<_>>());
    }
    write_table(out, &list, &library)?;
    out.flush()?;
    if let hidden @ 1.. = list.own_copies.len() + list.capped {
        say(&format!("{} left out as copies of the query or by the caps; --all lists them.", counted(hidden, "track")));
    }
    Ok(())
}

pub fn write_table(out: &mut dyn Write, list: &Neighbours, Library { catalog, work, .. }: &Library) -> io::Result<()> {
    for (rank, row) in (1..).zip(&list.rows) {
        let Some(track) = catalog.get(row.track) else { continue };
        let why = row.reason.as_ref().map(|reason| reason.words.clone());
        let copies = (!row.copies.is_empty()).then(|| counted(row.copies.len() + 1, "copy"));
        let notes: Vec<String> = [work.pulses.of(track).bpm_in_figures().map(|bpm| bpm + " BPM"), why, copies]
            .into_iter()
            .flatten()
            .collect();
        writeln!(
            out,
            "{rank:>3} {:>8}  {}  ({})",
            units::significant(row.distance),
            plain(&track.credit()),
            notes.join("; ")
        )?;
        writeln!(out, "{:14}{}", "", plain_path(&track.address()))?;
    }
    Ok(())
}
