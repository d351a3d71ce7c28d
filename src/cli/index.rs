//! `tactus index`.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

use super::location::Location;
use super::options::method_parser;
use super::output::say;
use super::progress::index_with_bar;
use crate::library::{Edits, Store};
use crate::methods::{Indexed, Method};
use crate::ranking::Ranker;
use crate::units::{self, counted};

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
    /// Leave this folder out, now and from now on
    #[arg(long, value_name = "FOLDER")]
    exclude: Vec<PathBuf>,
    /// Try the files that were problems again, even if they have not changed
    #[arg(long)]
    retry: bool,
    /// Discard the analysis of tracks that are offline after the scan
    #[arg(long)]
    forget_offline: bool,
    /// Also discard your corrections of the tracks that are forgotten, and their places in playlists
    #[arg(long, requires = "forget_offline")]
    discard_edits: bool,
}

pub fn run(options: &Options, location: &Location) -> anyhow::Result<()> {
    let folders = [location.folders(&options.folders, false)?, location.folders(&options.exclude, true)?].concat();
    let store = location.store()?;
    folders.iter().try_for_each(|folder| store.add_folder(folder))?;
    let requests = options.with.iter().filter(|method| method.indexed == Indexed::OnRequest);
    requests.into_iter().try_for_each(|method| store.request_method(method))?;
    if options.retry {
        store.retry(None)?;
    }
    let progress = index_with_bar(&store, options.jobs)?;
    if options.forget_offline {
        forget_offline(&store, if options.discard_edits { Edits::Discard } else { Edits::Keep })?;
    }
    let catalog = Arc::new(store.catalog()?);
    if progress.analysed + progress.updated > 0 {
        Ranker::prepare(&store, catalog.clone())?;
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
    say(&format!("{tracks}{offline}, {analysed} newly analysed{updated}, {problems}.{advice}"));
    Ok(())
}

/// Names the user's own work among them first.
fn forget_offline(store: &Store, edits: Edits) -> anyhow::Result<()> {
    for track in store.catalog()?.edited_offline_tracks(&store.playlists()?) {
        let address = track.address();
        say(&match edits {
            Edits::Keep => format!(
                "Your work on {} is kept in case it returns; --discard-edits would discard it.",
                address.display()
            ),
            Edits::Discard => format!("Discarding your work on {}.", address.display()),
        });
    }
    Ok(store.forget_offline(edits)?)
}
