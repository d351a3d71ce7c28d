//! The tracks that a kept playlist stands for.

use crate::library::{Catalog, Track};
use crate::search::Filter;
use crate::work::{Playlist, Work};

/// One for each entry, and None where the library lacks it. Those of a kept search are whatever matches it.
pub fn tracks_of<'a>(playlist: &Playlist, catalog: &'a Catalog, work: &Work) -> Vec<Option<&'a Track>> {
    let pulses = &work.pulses;
    match playlist.search.as_deref().map(|search| Filter::parse(search, &work.labels)) {
        Some(filter) => catalog.tracks().iter().filter(|track| filter.allows(track, pulses)).map(Some).collect(),
        None => playlist.entries.iter().map(|entry| entry.track(catalog)).collect(),
    }
}
