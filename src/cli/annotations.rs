//! `tactus annotations`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;

use super::input::Input;
use super::location::Location;
use super::options::WrongUsage;
use super::output::{plain_path, say};
use crate::annotations::{self, Edit, Format};
use crate::whole_file;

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
    let library = location.open()?;
    let mut input = Input::find(&options.file, &library.catalog)?;
    let recording = input.track.recording_id();
    let recording = recording.with_context(|| {
        format!("{} is not in the library, which keeps annotations: run `tactus index FOLDER` first", input.name())
    })?;
    if let Some(file) = &options.import {
        let imported = annotations::read(file, input.clip()?.duration_s())?;
        let words = imported.in_words();
        library.store.annotate(recording, |annotations| annotations.edit(Edit::Replace(imported)))?;
        say(&format!("Imported {words}."));
        input = Input::find(&options.file, &library.store.catalog()?)?;
    }
    match options.out.as_ref().zip(format) {
        Some((path, format)) => {
            whole_file::write(path, input.track.write_annotations(format).as_bytes())
                .with_context(|| format!("cannot write {}", path.display()))?;
            say(&format!("Wrote {} to {}.", input.track.annotations().in_words(), plain_path(path)));
        }
        None if options.import.is_none() => {
            out.write_all(input.track.write_annotations(Format::Audacity).as_bytes())?
        }
        None => {}
    }
    Ok(())
}
