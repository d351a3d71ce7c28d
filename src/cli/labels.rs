//! `tactus labels`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde_json::json;

use super::location::{Library, Location, keep_dated_copy};
use super::options::{Format, WrongUsage, one_of};
use super::output::{plain, plain_path, say, write_json};
use crate::library::{Catalog, Track};
use crate::methods::Method;
use crate::units::counted;
use crate::work::{Edit, Label, LabelEdit, LabelSource, Outcome, Verdict};

const SOURCES: [(&str, LabelSource); 2] = [("genre", LabelSource::Genres), ("folder", LabelSource::Folders)];

#[derive(clap::Args)]
pub struct Options {
    /// A label, whose tracks are listed unless something else is asked [default: list them all]
    name: Option<String>,
    /// Give it to these tracks, or to all within these folders
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "name")]
    add: Vec<PathBuf>,
    /// Take it from these
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "name")]
    remove: Vec<PathBuf>,
    /// Never suggest it for these, and learn from that
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "name")]
    refuse: Vec<PathBuf>,
    /// List the tracks without it that are likeliest to deserve it
    #[arg(long, requires = "name")]
    suggest: bool,
    /// How many to suggest
    #[arg(short = 'n', value_name = "N", default_value = "20", requires = "suggest")]
    count: usize,
    /// Label every track with its genre tag, or with its folder's name
    #[arg(long, value_name = "SOURCE", value_parser = one_of(&SOURCES), conflicts_with = "name")]
    from: Option<LabelSource>,
    #[command(flatten)]
    format: Format,
}

/// A folder stands for the tracks within it, and a file that a CUE sheet divides for all of its own.
fn tracks_at<'a>(paths: &[PathBuf], catalog: &'a Catalog) -> anyhow::Result<Vec<&'a Track>> {
    let mut all = Vec::new();
    for path in paths {
        let spellings: Vec<PathBuf> = Catalog::spellings(path).collect();
        let is_within = |track: &&Track| spellings.iter().any(|spelling| track.path.starts_with(spelling));
        let within = || catalog.tracks().iter().filter(is_within).collect();
        let mut tracks: Vec<&Track> = catalog.find(path).map_or_else(within, |track| vec![track]);
        tracks.retain(|track| track.recording.is_some());
        ensure!(!tracks.is_empty(), "{} is not in the library: run `tactus index` on its folder", path.display());
        all.extend(tracks);
    }
    Ok(all)
}

/// None is made unless every file is found.
fn edits(options: &Options, label: Option<&Label>, library: &Library) -> anyhow::Result<Vec<LabelEdit>> {
    let Some(label) = label else {
        let start = |source| LabelEdit::start(source, library.catalog.tracks(), &library.work.labels);
        return options
            .from
            .iter()
            .map(|&source| start(source).context("no track has anything to start from"))
            .collect();
    };
    let asked = [(Verdict::Give, &options.add), (Verdict::Take, &options.remove), (Verdict::Refuse, &options.refuse)];
    let edit = |(verdict, paths): (_, &Vec<PathBuf>)| {
        Ok(LabelEdit::set(label.clone(), verdict, tracks_at(paths, &library.catalog)?))
    };
    asked.into_iter().filter(|(_, paths)| !paths.is_empty()).map(edit).collect()
}

fn write_tracks(out: &mut dyn Write, format: &Format, tracks: &[&Track]) -> anyhow::Result<()> {
    if format.json {
        let row = |track: &&Track| json!({ "path": track.address().to_string_lossy(), "title": track.title(), "artist": track.tags.artist });
        return write_json(out, &tracks.iter().map(row).collect::<Vec<_>>());
    }
    let line = |track: &&Track| writeln!(out, "{}  {}", plain(&track.credit()), plain_path(&track.address()));
    Ok(tracks.iter().try_for_each(line)?)
}

fn write_labels(out: &mut dyn Write, format: &Format, library: &Library) -> anyhow::Result<()> {
    let labels = &library.work.labels;
    let mut paths = std::collections::HashMap::<&Label, Vec<String>>::new();
    for track in library.catalog.tracks() {
        labels
            .of(track)
            .for_each(|label| paths.entry(label).or_default().push(track.address().to_string_lossy().into()));
    }
    let all = labels.all().into_iter().map(|label| (label.name(), paths.remove(label).unwrap_or_default()));
    if format.json {
        return write_json(out, &all.map(|(name, paths)| json!({ "name": name, "paths": paths })).collect::<Vec<_>>());
    }
    for (name, paths) in all {
        writeln!(out, "{}: {}", plain(name), counted(paths.len(), "track"))?;
    }
    Ok(())
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let mut library = location.open()?;
    let named = |name: &String| library.work.labels.named(name).ok_or(WrongUsage("a label needs a name".into()));
    let label = options.name.as_ref().map(named).transpose()?;
    let edits = edits(options, label.as_ref(), &library)?;
    let is_edited = !edits.is_empty();
    for edit in edits {
        let told = if let Outcome::Made(step) = library.store.apply(Edit::Label(edit))? { step.told } else { None };
        say(&format!("{}.", told.as_deref().unwrap_or("Nothing had to change")));
    }
    if is_edited {
        keep_dated_copy(&library.store);
        if !options.suggest && !options.format.json {
            return Ok(());
        }
        library.work = library.work.caught_up(&library.store)?;
    }
    let Some(label) = label else { return write_labels(out, &options.format, &library) };
    let labels = &library.work.labels;
    let is_known = labels.count(&label) > 0 || (is_edited && !options.suggest);
    ensure!(is_known, "no label is called \"{label}\"; `tactus labels` lists them");
    let tracks: Vec<&Track> = if options.suggest {
        let suggested = library.ranker(Method::default())?.suggestions(&label, labels, options.count)?;
        suggested.into_iter().filter_map(|id| library.catalog.get(id)).collect()
    } else {
        library.catalog.tracks().iter().filter(|track| labels.has(track, &label)).collect()
    };
    write_tracks(out, &options.format, &tracks)
}
