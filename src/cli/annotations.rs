//! `tactus annotations`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, ensure};

use super::input::Input;
use super::location::{Location, keep_dated_copy};
use super::options::WrongUsage;
use super::output::{plain_path, say};
use crate::annotations::{self, Format};
use crate::work::{Edit, Work};

#[derive(clap::Args)]
pub struct Options {
    /// A track of the library
    file: PathBuf,
    /// Take sections, beats and notes from a .txt (Audacity), .csv (Sonic Visualiser) or .jams file. Each kind that it
    /// has replaces the track's own
    #[arg(long, value_name = "FILE")]
    import: Option<PathBuf>,
    /// Write your annotations to such a file [default: as Audacity labels, to standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let format_of = |path: &PathBuf| {
        Format::of(path).ok_or_else(|| WrongUsage(format!("{} must end in .txt, .csv or .jams", path.display())))
    };
    let (format, _) =
        (options.out.as_ref().map(format_of).transpose()?, options.import.as_ref().map(format_of).transpose()?);
    let store = location.store()?;
    let input = Input::find(&options.file, &store.catalog_of([&*options.file])?)?;
    let track = &input.track;
    ensure!(
        track.recording.is_some(),
        "{} is not in the library, which keeps annotations: run `tactus index FOLDER` first",
        input.name()
    );
    let mut work = Work::read_of(&store, track)?;
    if let Some(file) = &options.import {
        let import = annotations::read(file, input.clip()?.duration_s())?;
        let words = import.in_words(&work.own(track).annotations);
        store.apply(Edit::Import(track.clone().into(), import))?;
        say(&format!("{words}."));
        work = Work::read_of(&store, track)?;
        work.tend(&store, track);
        keep_dated_copy(&store);
    }
    let sheet = work.own(track).sheet(track);
    match options.out.as_ref().zip(format) {
        Some((path, format)) => {
            sheet.save(format, path).with_context(|| format!("cannot write {}", path.display()))?;
            say(&format!("Wrote {} to {}.", sheet.annotations.in_words(), plain_path(path)));
        }
        None if options.import.is_none() => out.write_all(sheet.text(Format::Audacity).as_bytes())?,
        None => {}
    }
    Ok(())
}
