//! `tactus playlists`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::location::{Library, Location, keep_dated_copy};
use super::options::Format;
use super::output::{plain, say, write_json};
use crate::library::Track;
use crate::playlists::{self, Dialect};
use crate::units::counted;
use crate::work;
use crate::work::Playlist;

#[derive(clap::Args)]
pub struct Options {
    /// A playlist to write as M3U [default: list them all]
    #[arg(conflicts_with_all = ["import", "json"])]
    name: Option<String>,
    /// Copy its music into this folder instead, with the list beside it and names that any stick accepts
    #[arg(long, value_name = "FOLDER", requires = "name")]
    copy_to: Option<PathBuf>,
    /// Add a playlist from an M3U, PLS or XSPF file, under that file's name
    #[arg(long, value_name = "FILE", conflicts_with = "json")]
    import: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

fn tracks<'a>(playlist: &Playlist, library: &'a Library) -> Vec<&'a Track> {
    playlists::tracks_of(playlist, &library.catalog, &library.work).into_iter().flatten().collect()
}

fn copy(playlist: &Playlist, library: &Library, folder: &Path) -> anyhow::Result<()> {
    let copied = playlists::copy_to(folder, &playlist.name, &tracks(playlist, library), Dialect::default())?;
    let unknown = playlist.entries.iter().filter(|entry| entry.track(&library.catalog).is_none());
    unknown.for_each(|entry| say(&format!("Left out, since it is not in the library: {}", entry.address().display())));
    copied.left_out.iter().for_each(|path| say(&format!("Left out, since it cannot be read: {}", path.display())));
    say(&format!("{}.", copied.in_words()));
    Ok(())
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let library = location.open()?;
    if let Some(file) = &options.import {
        let imported = playlists::import(file, &library.catalog)?;
        let words = imported.in_words();
        library.store.apply(work::Edit::NewPlaylist {
            name: imported.name,
            search: None,
            entries: imported.entries,
        })?;
        say(&format!("{words}."));
        keep_dated_copy(&library.store);
        return Ok(());
    }
    let playlists = library.work.playlists();
    if let Some(name) = &options.name {
        let playlist = playlists.iter().copied().rfind(|playlist| playlist.name == *name);
        let playlist =
            playlist.with_context(|| format!("no playlist is called \"{name}\"; `tactus playlists` lists them"))?;
        return match &options.copy_to {
            Some(folder) => copy(playlist, &library, folder),
            None => Ok(playlists::write_m3u(out, tracks(playlist, &library), Dialect::default())?),
        };
    }
    if options.format.json {
        let row = |playlist: &Playlist| {
            let paths: Vec<String> =
                tracks(playlist, &library).iter().map(|track| track.address().to_string_lossy().into()).collect();
            serde_json::json!({ "name": playlist.name, "search": playlist.search, "paths": paths })
        };
        return write_json(out, &playlists.iter().copied().map(row).collect::<Vec<_>>());
    }
    let line = |playlist: &Playlist| {
        writeln!(out, "{}: {}", plain(&playlist.name), counted(tracks(playlist, &library).len(), "track"))
    };
    Ok(playlists.iter().copied().try_for_each(line)?)
}
