//! `tactus index`.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

use super::location::{Location, keep_dated_copy};
use super::options::method_parser;
use super::output::say;
use super::progress::index_with_bar;
use crate::library::{Followed, Store};
use crate::methods::{Indexed, Method};
use crate::ranking::{GrooveRanker, Ranker};
use crate::units::{self, counted};
use crate::work;
use crate::work::{Lost, Work};

/// Of the tracks whose work has followed them, or has lost them.
const MOST_NAMED: usize = 20;

#[derive(clap::Args)]
pub struct Options {
    /// Folders to add; with none, the known ones are scanned again
    #[arg(value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    /// How many files to analyse at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Also analyse for this on-request method, now and from now on
    #[arg(long, value_name = "METHOD", value_parser = method_parser(), hide_possible_values = true)]
    with: Vec<&'static Method>,
    /// Also hear each track whole, now and from now on, so that its passages can be found
    #[arg(long)]
    passages: bool,
    /// Leave this folder out, now and from now on
    #[arg(long, value_name = "FOLDER")]
    exclude: Vec<PathBuf>,
    /// Try the files that were problems again, even if they have not changed
    #[arg(long)]
    retry: bool,
    /// Discard the analysis of tracks that are offline after the scan
    #[arg(long)]
    forget_offline: bool,
    /// Also discard your work on the tracks that are forgotten: corrections, annotations, labels and places in playlists
    #[arg(long, requires = "forget_offline")]
    discard_edits: bool,
}

pub fn run(options: &Options, location: &Location) -> anyhow::Result<()> {
    let folders = [location.folders(&options.folders, false)?, location.folders(&options.exclude, true)?].concat();
    let store = location.store()?;
    folders.iter().try_for_each(|folder| store.add_folder(folder))?;
    let requests = options.with.iter().filter(|method| method.indexed == Indexed::OnRequest);
    requests.into_iter().try_for_each(|method| store.request_method(method))?;
    if options.passages {
        store.want_passages(true)?;
    }
    if options.retry {
        store.retry(None)?;
    }
    let progress = index_with_bar(&store, options.jobs)?;
    if options.forget_offline {
        forget_offline(&store, options.discard_edits)?;
    }
    let catalog = Arc::new(store.catalog()?);
    if progress.analysed + progress.updated > 0 {
        Ranker::prepare(&store, catalog.clone())?;
    }
    if progress.heard > 0 {
        GrooveRanker::prepare(&store, catalog.clone())?;
    }

    let (problems, offline) =
        (store.problems()?.len(), catalog.tracks().iter().filter(|track| !track.is_online).count());
    let offline = if offline > 0 { format!(", {} offline", units::grouped(offline)) } else { String::new() };
    let advice = match problems {
        1.. => " `tactus problems` gives the reasons.",
        0 if store.folders()?.is_empty() => " Name a folder to add: `tactus index FOLDER`.",
        0 => "",
    };
    let (tracks, problems) = (counted(catalog.tracks().len(), "track"), counted(problems, "problem"));
    let [analysed, updated] = [progress.analysed, progress.updated].map(units::grouped);
    let updated = if progress.updated > 0 { format!(", {updated} brought up to date") } else { String::new() };
    let heard =
        if progress.heard > 0 { format!(", {} heard whole", units::grouped(progress.heard)) } else { String::new() };
    say(&format!("{tracks}{offline}, {analysed} newly analysed{updated}{heard}, {problems}.{advice}"));
    let work = Work::read(&store)?;
    work.tend_all(&store, &catalog);
    keep_dated_copy(&store);
    tell_of_work(&progress.followed, &work::lost_work(&store, &catalog, &work)?);
    Ok(())
}

fn say_some(lines: Vec<String>) {
    lines.iter().take(MOST_NAMED).for_each(|line| say(line));
    if lines.len() > MOST_NAMED {
        say(&format!("  and {} more", units::grouped(lines.len() - MOST_NAMED)));
    }
}

fn place_of(lost: &Lost) -> String {
    lost.address.as_ref().map_or_else(|| lost.name(), |address| address.display().to_string())
}

fn tell_of_work(followed: &[Followed], lost: &[Lost]) {
    let line = |Followed { to, shift_s }: &Followed| match *shift_s {
        0.0 => format!("Your work has followed its sound to {}.", to.display()),
        shift_s => format!("Your work has followed its sound to {}, shifted by {shift_s:+} s.", to.display()),
    };
    say_some(followed.iter().map(line).collect());
    let lines: Vec<String> = lost
        .iter()
        .filter(|lost| !lost.is_away)
        .map(|lost| format!("  {}: {}", place_of(lost), lost.in_words()))
        .collect();
    if !lines.is_empty() {
        say(
            "Some of your work has lost its track. It returns with the same sound, and the window can give it to another:",
        );
        say_some(lines);
    }
}

/// Names the user's own work among them first.
fn forget_offline(store: &Store, discards_work: bool) -> anyhow::Result<()> {
    let mut lost = work::lost_work(store, &store.catalog()?, &Work::read(store)?)?;
    lost.retain(|lost| lost.offline.is_some());
    for place in lost.iter().map(place_of) {
        say(&match discards_work {
            true => format!("Discarding your work on {place}."),
            false => format!("Your work on {place} is kept in case it returns; --discard-edits would discard it."),
        });
    }
    if discards_work {
        store.apply(work::Edit::Discard(lost.iter().map(|lost| lost.original).collect()))?;
    }
    Ok(store.forget_offline()?)
}
