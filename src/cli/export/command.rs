//! The library's table, its features in the same order, and its beats and sections.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde::Serialize;

use super::marks::{self, Names};
use super::npz::{self, Archive, Largest};
use crate::analysis::{NamedArray, Pulse};
use crate::cli::features::axes;
use crate::cli::location::{Library, Location};
use crate::cli::options::method_parser;
use crate::cli::output::{plain_path, say};
use crate::library::Track;
use crate::methods::{METHODS, Method};
use crate::units::{cell, counted, to_milliseconds};
use crate::whole_file;

#[derive(clap::Args)]
pub struct Options {
    /// The folder for tracks.csv, axes.json, an .npz file for each method, and each track's beats and sections
    #[arg(long, value_name = "FOLDER")]
    out: PathBuf,
    /// A method whose features to write [default: all that are analysed]
    #[arg(long = "method", value_name = "M", value_parser = method_parser(), hide_possible_values = true)]
    methods: Vec<&'static Method>,
    /// Leave out the beats and the sections, for which every track is read whole
    #[arg(long)]
    features_only: bool,
}

const TABLE_NAME: &str = "tracks.csv";
const COLUMNS: [&str; 15] = [
    "path",
    "title",
    "artist",
    "album",
    "album_artist",
    "genre",
    "track",
    "disc",
    "year",
    "duration_s",
    "bpm",
    "metre",
    "swing",
    "online",
    "confidence",
];

fn row(track: &Track, pulse: Pulse) -> impl Serialize {
    let (tags, Pulse { bpm, metre, swing, confidence }) = (&track.tags, pulse);
    let [artist, album, album_artist, genre] =
        [&tags.artist, &tags.album, &tags.album_artist, &tags.genre].map(|tag| tag.as_deref().map(cell));
    let (path, duration_s) = (track.address().to_string_lossy().into_owned(), track.duration_s().map(to_milliseconds));
    let metre = metre.map(|metre| metre.to_string());
    (
        path,
        cell(&track.title()),
        artist,
        album,
        album_artist,
        genre,
        tags.track,
        tags.disc,
        tags.year,
        duration_s,
        bpm,
        metre,
        swing,
        track.is_online,
        bpm.map(|_| confidence.beats),
    )
}

fn write_table(path: &Path, Library { catalog, work, .. }: &Library, names: &[Names]) -> anyhow::Result<()> {
    let mut table = csv::WriterBuilder::new().has_headers(false).from_path(path)?;
    table.write_record(COLUMNS.iter().chain(&marks::KINDS))?;
    for (place, track) in catalog.tracks().iter().enumerate() {
        let names = names.get(place).cloned().unwrap_or_default();
        table.serialize((row(track, work.pulses.best_guess(track)), names))?;
    }
    Ok(table.flush()?)
}

/// In two passes, of which the first finds the arrays' shapes.
fn write_features(path: &Path, library: &Library, method: &Method) -> anyhow::Result<Largest> {
    let (extractor, tracks, mut largest) = (method.extractor(), library.catalog.tracks(), Largest::new());
    let arrays = |track: &Track| -> anyhow::Result<Vec<NamedArray>> {
        let blob =
            track.recording_id().map(|recording| library.store.blob(recording, extractor)).transpose()?.flatten();
        Ok(blob.and_then(|blob| (extractor.describe)(&blob).ok()).unwrap_or_default())
    };
    tracks.iter().try_for_each(|track| arrays(track).map(|arrays| npz::note_largest(&mut largest, arrays)))?;
    let mut archive = Archive::new(&largest, tracks.len(), &path.with_file_name(""))?;
    tracks.iter().try_for_each(|track| anyhow::Ok(archive.add(&arrays(track)?)?))?;
    archive.finish(path)?;
    Ok(largest)
}

fn archive_in(folder: &Path, method: &Method) -> PathBuf {
    folder.join(format!("{}.npz", method.name))
}

/// Takes the place of any earlier export, all at once. Returns the archives of that one which had to go.
fn replace(options: &Options, library: &Library, methods: &[&Method]) -> anyhow::Result<Vec<PathBuf>> {
    let folder = &options.out;
    if library.catalog.tracks().is_empty() {
        whole_file::spare(&folder.join(TABLE_NAME))?;
    }
    fs::create_dir_all(folder)?;
    let draft = whole_file::Scratch::within(folder)?;
    let mut earlier = marks::named_in(&folder.join(TABLE_NAME));
    let is_free = |name: &str| earlier.contains(name) || folder.join(name).symlink_metadata().is_err();
    let names = if options.features_only { Vec::new() } else { marks::write(draft.folder(), library, is_free)? };
    names.iter().flatten().flatten().for_each(|name| _ = earlier.remove(name));
    write_table(&draft.folder().join(TABLE_NAME), library, &names)?;
    write_all(draft.folder(), library, methods)?;
    let others = METHODS.iter().filter(|method| !methods.contains(method));
    let stale: Vec<PathBuf> = others.map(|method| archive_in(folder, method)).filter(|path| path.is_file()).collect();
    let unnamed = earlier.iter().map(|name| folder.join(name)).filter(|path| path.is_file());
    draft.deliver(&unnamed.chain(stale.iter().cloned()).collect::<Vec<_>>())?;
    Ok(stale)
}

fn write_all(folder: &Path, library: &Library, methods: &[&Method]) -> anyhow::Result<()> {
    let (path_of, mut all_axes) = (|method: &Method| archive_in(folder, method), BTreeMap::new());
    for (place, method) in methods.iter().enumerate() {
        // Several methods may compare one feature, which then takes its room once.
        let described = match methods[..place].iter().find(|earlier| earlier.extractor().key == method.extractor().key)
        {
            Some(earlier) => {
                fs::hard_link(path_of(earlier), path_of(method))
                    .or_else(|_| fs::copy(path_of(earlier), path_of(method)).map(drop))?;
                serde_json::Value::clone(&all_axes[earlier.name])
            }
            None => {
                let largest = write_features(&path_of(method), library, method)?;
                serde_json::to_value(largest.iter().map(|(key, array)| (key, axes(array))).collect::<BTreeMap<_, _>>())?
            }
        };
        all_axes.insert(method.name, described);
    }
    Ok(fs::write(folder.join("axes.json"), serde_json::to_vec(&all_axes)?)?)
}

pub fn run(options: &Options, location: &Location) -> anyhow::Result<()> {
    let library = location.open()?;
    options.methods.iter().try_for_each(|method| library.ensure_analysed(method))?;
    let mut methods = library.analysed_methods()?;
    methods.retain(|method| options.methods.is_empty() || options.methods.contains(method));
    let stale =
        replace(options, &library, &methods).with_context(|| format!("cannot export to {}", options.out.display()))?;
    let (tracks, methods) = (counted(library.catalog.tracks().len(), "track"), counted(methods.len(), "method"));
    say(&format!("Exported {tracks} under {methods} to {}.", plain_path(&options.out)));
    if !stale.is_empty() {
        let names: Vec<_> = stale.iter().filter_map(|path| path.file_name()?.to_str()).collect();
        say(&format!("Removed what an earlier export left there: {}.", names.join(", ")));
    }
    Ok(())
}
