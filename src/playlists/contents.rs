//! The tracks that a kept playlist stands for.

use crate::library::{Catalog, Track};
use crate::search::Filter;
use crate::work::{Playlist, Pulses};

/// One for each entry, and None where the library lacks it. Those of a kept search are whatever matches it.
pub fn tracks_of<'a>(playlist: &Playlist, catalog: &'a Catalog, pulses: &Pulses) -> Vec<Option<&'a Track>> {
    match playlist.search.as_deref().map(Filter::parse) {
        Some(filter) => catalog.tracks().iter().filter(|track| filter.allows(track, pulses)).map(Some).collect(),
        None => playlist.entries.iter().map(|entry| entry.track(catalog)).collect(),
    }
}
