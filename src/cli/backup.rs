//! `tactus backup`.

use std::path::PathBuf;

use anyhow::ensure;

use super::location::Location;
use super::output::{plain_path, say};
use crate::units::counted;

#[derive(clap::Args)]
pub struct Options {
    /// Where to write the copy; an earlier backup there is replaced, unless this one would be empty beside it
    file: PathBuf,
}

pub fn run(options: &Options, location: &Location) -> anyhow::Result<()> {
    // Opening would create one, and its empty copy would replace a good backup.
    ensure!(location.is_demo || location.own.exists(), "there is no library at {}", location.own.display());
    let library = location.open()?;
    library.store.back_up(&options.file)?;
    say(&format!("Backed up {} to {}.", counted(library.catalog.tracks().len(), "track"), plain_path(&options.file)));
    Ok(())
}
