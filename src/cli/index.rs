//! `tactus index`.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::method_parser;
use super::{Location, say};
use crate::library::{self, Control, Folder, Progress, Store};
use crate::methods::{Indexed, Method};
use crate::search::Ranker;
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
}

pub fn run(options: &Options, location: &Location) -> anyhow::Result<()> {
    let added = options.folders.iter().map(|path| Folder::new(path, false));
    let folders: Vec<Folder> =
        added.chain(options.exclude.iter().map(|path| Folder::new(path, true))).collect::<Result<_, _>>()?;
    if location.is_demo && !folders.is_empty() {
        super::Arguments::reject("the demo library takes no folders");
    }
    let store = location.store()?;
    folders.iter().try_for_each(|folder| store.add_folder(folder))?;
    let requests = options.with.iter().filter(|method| method.indexed == Indexed::OnRequest);
    requests.into_iter().try_for_each(|method| store.request_method(method))?;
    if options.retry {
        store.retry(None)?;
    }
    let progress = with_progress_bar(&store, options.jobs)?;
    if options.forget_offline {
        store.forget_offline()?;
    }
    let catalog = Arc::new(store.catalog()?);
    if progress.analysed > 0 {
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
    say(&format!("{tracks}{offline}, {} newly analysed, {problems}.{advice}", units::grouped(progress.analysed)));
    Ok(())
}

/// The bar shows only on a terminal.
pub fn with_progress_bar(store: &Store, jobs: Option<NonZero<usize>>) -> anyhow::Result<Progress> {
    let style = ProgressStyle::with_template("Analysing {human_pos} of {human_len} {wide_bar:.cyan} {msg}")?;
    let bar = ProgressBar::new(0).with_style(style);
    let shown = bar.clone();
    let control = Control::new(move |progress| {
        shown.set_length(progress.total as u64);
        shown.set_position(progress.done as u64);
        shown.set_message(if progress.is_scanning {
            "scanning".into()
        } else {
            progress.time_left().map(units::time_left).unwrap_or_default()
        });
    });
    let result = library::index(store, jobs, &control);
    bar.finish_and_clear();
    Ok(result.map(|()| control.progress())?)
}
