//! `tactus playlists`.

use std::io::Write;
use std::path::PathBuf;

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
    /// Add a playlist from an M3U file, under that file's name
    #[arg(long, value_name = "FILE", conflicts_with = "json")]
    import: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

fn tracks<'a>(playlist: &Playlist, library: &'a Library) -> Vec<&'a Track> {
    playlists::tracks_of(playlist, &library.catalog, &library.work.pulses).into_iter().flatten().collect()
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let library = location.open()?;
    if let Some(file) = &options.import {
        let imported = playlists::read_m3u(file, &library.catalog)?;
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
        return Ok(playlists::write_m3u(out, tracks(playlist, &library), Dialect::default())?);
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
