//! `tactus restore`.

use std::path::PathBuf;

use anyhow::ensure;

use super::location::Location;
use super::options::WrongUsage;
use super::output::{plain_path, say};
use crate::library;
use crate::units::counted;

#[derive(clap::Args)]
pub struct Options {
    /// A backup, or one of the dated copies of your work that Tactus keeps beside the library
    file: PathBuf,
}

pub fn run(options: &Options, location: &Location) -> anyhow::Result<()> {
    ensure!(!location.is_demo, WrongUsage("the demo library is never restored: delete it to start anew".into()));
    let kept = library::restore(&location.own, &options.file)?;
    let tracks = counted(location.store()?.catalog()?.tracks().len(), "track");
    say(&format!("Restored {}. The library has {tracks}.", plain_path(&options.file)));
    if let Some(kept) = kept {
        say(&format!("What it replaced is kept as {}.", plain_path(&kept)));
    }
    Ok(())
}
