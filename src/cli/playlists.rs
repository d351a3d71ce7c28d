//! `tactus playlists`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;

use super::location::Location;
use super::options::Format;
use super::output::{plain, say, write_json};
use crate::library::{Catalog, Playlist, Track};
use crate::playlists::{self, Dialect};
use crate::search::Filter;
use crate::units::counted;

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

fn tracks<'a>(playlist: &Playlist, catalog: &'a Catalog) -> Vec<&'a Track> {
    match playlist.search.as_deref().map(Filter::parse) {
        Some(filter) => catalog.tracks().iter().filter(|track| filter.allows(track)).collect(),
        None => playlist.entries.iter().filter_map(|entry| catalog.track_of(entry)).collect(),
    }
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let library = location.open()?;
    if let Some(file) = &options.import {
        let imported = playlists::read_m3u(file, &library.catalog)?;
        library.store.add_playlist(&imported.name, None, imported.entries.clone())?;
        say(&format!("{}.", imported.in_words()));
        return Ok(());
    }
    let playlists = library.store.playlists()?;
    if let Some(name) = &options.name {
        let playlist = playlists.iter().rfind(|playlist| playlist.name == *name);
        let playlist =
            playlist.with_context(|| format!("no playlist is called \"{name}\"; `tactus playlists` lists them"))?;
        return Ok(playlists::write_m3u(out, tracks(playlist, &library.catalog), Dialect::default())?);
    }
    if options.format.json {
        let row = |playlist: &Playlist| {
            let paths: Vec<String> = tracks(playlist, &library.catalog)
                .iter()
                .map(|track| track.address().to_string_lossy().into())
                .collect();
            serde_json::json!({ "name": playlist.name, "search": playlist.search, "paths": paths })
        };
        return write_json(out, &playlists.iter().map(row).collect::<Vec<_>>());
    }
    let line = |playlist: &Playlist| {
        writeln!(out, "{}: {}", plain(&playlist.name), counted(tracks(playlist, &library.catalog).len(), "track"))
    };
    Ok(playlists.iter().try_for_each(line)?)
}
