//! `tactus similar`.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;

use super::input::Input;
use super::location::Location;
use super::options::{Format, Passage, Ranking};
use super::output::say;
use super::output::{plain, plain_path, write_json};
use crate::library::{Catalog, TrackId};
use crate::search::{Listing, Neighbours};
use crate::units::{self, counted};

#[derive(clap::Args)]
pub struct Options {
    /// The query, which need not be in the library
    file: PathBuf,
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

#[derive(Serialize)]
struct Row<'a> {
    path: String,
    distance: f32,
    why: Option<&'a str>,
    copies: Vec<String>,
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let (balance, span_s) = (options.ranking.balance()?, options.passage.span_s()?);
    let library = location.open()?;
    let input = Input::find(&options.file, &library.catalog)?;
    let ranker = library.ranker(options.ranking.method)?;
    let listing = Listing { count: options.count, folds_copies: !options.all, has_caps: !options.all };
    let list = ranker.neighbours(&[input.seed(&ranker, span_s)?], balance, listing, |_| true)?;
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
    write_table(out, &list, &library.catalog)?;
    out.flush()?;
    if let hidden @ 1.. = list.own_copies.len() + list.capped {
        say(&format!("{} left out as copies of the query or by the caps; --all lists them.", counted(hidden, "track")));
    }
    Ok(())
}

pub fn write_table(out: &mut dyn Write, list: &Neighbours, catalog: &Catalog) -> io::Result<()> {
    for (rank, row) in (1..).zip(&list.rows) {
        let Some(track) = catalog.get(row.track) else { continue };
        let why = row.reason.as_ref().map(|reason| reason.words.clone());
        let copies = (!row.copies.is_empty()).then(|| counted(row.copies.len() + 1, "copy"));
        let notes: Vec<String> =
            [track.bpm().map(|bpm| format!("{bpm:.0} BPM")), why, copies].into_iter().flatten().collect();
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
