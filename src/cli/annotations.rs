//! `tactus annotations`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::input::Input;
use super::location::{Location, keep_dated_copy};
use super::options::WrongUsage;
use super::output::{plain_path, say};
use super::progress;
use crate::annotations::Format;
use crate::inspect::Alignment;
use crate::library::{Store, Track};
use crate::paths::resolved;
use crate::work::{Edit, Gift, Outcome, Pairing, Work};

#[derive(clap::Args)]
pub struct Options {
    /// A track of the library, or with --import a folder of them
    #[arg(value_name = "FILE|FOLDER")]
    file: PathBuf,
    /// Take sections, beats and notes from a .txt, .csv, .jams, .beats or .lab file, or from a folder of files that are
    /// named like the tracks. Each kind that a file has replaces the track's own
    #[arg(long, value_name = "FILE|FOLDER")]
    import: Option<PathBuf>,
    /// Take your annotations of another performance of the piece, each at the same place in the music
    #[arg(long, value_name = "OTHER", conflicts_with = "import")]
    from: Option<PathBuf>,
    /// Write your annotations to such a file [default: as Audacity labels, to standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write every beat of the corrected grid, and not only your own. A .beats file always has them all
    #[arg(long)]
    whole_grid: bool,
}

fn format_of(path: &Path) -> Result<Format, WrongUsage> {
    Format::of(path).ok_or_else(|| WrongUsage(format!("{} must end in {}", path.display(), Format::ENDINGS)))
}

fn kept(store: &Store, path: &Path) -> anyhow::Result<Input> {
    let input = Input::find(path, &store.catalog_of([path])?)?;
    ensure!(
        input.track.recording.is_some(),
        "{} is not in the library, which keeps annotations: run `tactus index FOLDER` first",
        input.name()
    );
    Ok(input)
}

fn bestow(store: &Store, gifts: Vec<Gift>, edit: fn(Vec<Gift>) -> Edit) -> anyhow::Result<()> {
    let tracks: Vec<Track> = gifts.iter().map(|gift| gift.track.clone()).collect();
    match store.apply(edit(gifts))? {
        Outcome::Made(step) => say(&format!("{}.", step.told.unwrap_or_default())),
        Outcome::Unchanged | Outcome::Refused => say("The library has these annotations already."),
    }
    progress::for_each(store, "Measuring", &tracks, |store, track| {
        Work::read_of(store, track).map(|work| work.tend(store, track))
    })?;
    keep_dated_copy(store);
    Ok(())
}

fn import_folder(store: &Store, music: &Path, files: &Path) -> anyhow::Result<()> {
    let (music, catalog) = (resolved(music).with_context(|| music.display().to_string())?, store.catalog()?);
    let is_meant = |track: &&Track| track.path.starts_with(&music) && track.recording.is_some();
    let tracks: Vec<&Track> = catalog.tracks().iter().filter(is_meant).collect();
    ensure!(!tracks.is_empty(), "the library has no track in {}: run `tactus index FOLDER` first", music.display());
    let pairing =
        Pairing::new(tracks.into_iter(), files).with_context(|| format!("cannot read {}", files.display()))?;
    pairing.remarks.iter().for_each(|remark| say(remark));
    pairing.left_out.iter().for_each(|track| say(&format!("no file has the name of {}", plain_path(track))));
    ensure!(!pairing.gifts.is_empty(), "nothing in {} could be imported", files.display());
    bestow(store, pairing.gifts, Edit::Import)
}

fn carried(store: &Store, source: &Input, input: &Input) -> anyhow::Result<Gift> {
    ensure!(source.track.original_id() != input.track.original_id(), "the two are one recording, and share their work");
    let own = Work::read_of(store, &source.track)?.own(&source.track);
    ensure!(!own.annotations.is_empty(), "{} has no beats, sections or notes of yours", source.name());
    let (first, second) = rayon::join(|| source.structure(), || input.structure());
    let (first, second) = (first?.with_grid(own.whole_grid(store, &source.track)?.into()), second?);
    let carried = Alignment::new([&first, &second])?.carry(&own.annotations, &first, second.clip.duration_s());
    ensure!(!carried.is_empty(), "{} has none of the places that you have annotated", input.name());
    Ok(Gift::of(&input.track, carried))
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let format = options.out.as_deref().map(format_of).transpose()?;
    let import = options.import.as_deref();
    if options.file.is_dir() {
        let files = import.filter(|files| !files.is_file() && options.out.is_none());
        let files = files.ok_or(WrongUsage("a folder takes --import FOLDER, and nothing else".into()))?;
        return import_folder(&location.store()?, &options.file, files);
    }
    import.filter(|path| !path.is_dir()).map(format_of).transpose()?;
    let store = location.store()?;
    let input = kept(&store, &options.file)?;
    let track = &input.track;
    match (import, &options.from) {
        (Some(files), _) if files.is_dir() => import_folder(&store, &options.file, files)?,
        (Some(file), _) => bestow(&store, vec![Gift::read(track, file)?], Edit::Import)?,
        (None, Some(other)) => bestow(&store, vec![carried(&store, &kept(&store, other)?, &input)?], Edit::Carry)?,
        (None, None) => {}
    }
    let own = Work::read_of(&store, track)?.own(track);
    let mut sheet = own.sheet(track);
    if options.whole_grid || format == Some(Format::Beats) {
        sheet = sheet.with_whole(&own.whole_grid(&store, track)?);
    }
    match options.out.as_ref().zip(format) {
        Some((path, format)) => {
            sheet.save(format, path).with_context(|| format!("cannot write {}", path.display()))?;
            say(&format!("Wrote {} to {}.", sheet.held_by(format).in_words(), plain_path(path)));
        }
        None if import.is_none() && options.from.is_none() => out.write_all(sheet.text(Format::Audacity).as_bytes())?,
        None => {}
    }
    Ok(())
}
