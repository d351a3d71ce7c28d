//! `tactus` with no command: the window, or a taste of the demo where there is no display.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, ensure};

use super::location::Location;
use super::output::say;
use super::{exit, similar};
use crate::methods::Method;
use crate::paths::from_file_url;
use crate::ranking::Listing;
use crate::{demo, library, ui};

pub fn run(paths: &[PathBuf], location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    // A desktop may give a file as a URL.
    let paths = paths.iter().map(|path| path.to_str().and_then(from_file_url).unwrap_or_else(|| path.clone()));
    let (files, folders): (Vec<_>, Vec<_>) = paths.partition(|path| path.is_file());
    let folders = location.folders(&folders, false)?;
    if ui::has_display() {
        #[cfg(windows)]
        super::console::close_if_unshared();
        let (library, data_folder) = (location.own.clone(), library::data_folder());
        let files = files.iter().map(std::path::absolute).collect::<Result<_, _>>()?;
        return ui::run(
            ui::Start { library, data_folder, prefers_demo: location.is_demo, folders, backup: None },
            files,
            Box::new(exit::Guard),
        );
    }
    ensure!(folders.is_empty(), "there is no display to open the window on; `tactus index FOLDER` needs none");
    ensure!(files.is_empty(), "there is no display to open the window on; `tactus similar FILE` needs none");
    say("There is no display to open the window on, so here is the demo library in the terminal.");
    let library = Location { own: location.own.clone(), is_demo: true }.open()?;
    let (method, tracks) = (Method::default(), library.catalog.tracks());
    let ranker = library.ranker(method)?;
    let opening = tracks.iter().find(|track| track.title() == demo::FIRST_TITLE);
    let seed =
        opening.map(|track| ranker.seed(track)).transpose()?.flatten().context("the demo library is incomplete")?;
    let listing = Listing { count: 8, folds_copies: true, has_caps: true };
    let neighbours = ranker.neighbours(&[seed], None, method.balance, listing, &library.work.pulses, |_| true)?;
    writeln!(out, "The nearest neighbours of \"{}\":", demo::FIRST_TITLE)?;
    similar::write_table(out, &neighbours, &library, None)?;
    Ok(writeln!(out, "For your own music: `tactus index FOLDER`, then `tactus similar FILE`.")?)
}
