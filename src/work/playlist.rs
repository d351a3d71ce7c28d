//! Lists that the user keeps. They refer to sounds, and so outlive moves, new encodings and unplugged drives.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use crate::library::{Catalog, RecordingId, Track, address_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PlaylistId(pub(super) i64);

impl PlaylistId {
    pub const QUEUE: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// None for a file that has not been analysed yet.
    pub original: Option<RecordingId>,
    /// Where it was when it was added.
    pub path: PathBuf,
    pub cue_number: Option<u32>,
}

/// A scan may learn an entry's original, which makes it no other entry.
impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        (&self.path, self.cue_number) == (&other.path, other.cue_number)
    }
}

impl Entry {
    pub fn of(track: &Track) -> Self {
        Self { original: track.original_id(), path: track.path.clone(), cue_number: track.cue_number }
    }

    pub fn address(&self) -> PathBuf {
        address_of(&self.path, self.cue_number)
    }

    /// The very file if it still has that sound, or else another that has. Never other music under its name.
    pub fn track<'a>(&self, catalog: &'a Catalog) -> Option<&'a Track> {
        let among = |tracks: &'a [Track]| tracks.iter().find(|track| track.cue_number == self.cue_number);
        let named = among(catalog.tracks_of_file(&self.path));
        // It may have been imported before its music was there.
        let Some(original) = self.original else { return named.or_else(|| among(catalog.meant_by(&self.path))) };
        named
            .filter(|track| track.is_online && track.original_id() == Some(original))
            .or_else(|| catalog.holder_of(original))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Playlist {
    pub id: PlaylistId,
    pub name: String,
    /// In the search box's language. With one, the list is whatever matches it, and has no entries.
    pub search: Option<String>,
    pub entries: Arc<[Entry]>,
}

/// Entries are named by their places. Places that another window has made stale change nothing.
#[derive(Clone, Debug)]
pub enum PlaylistEdit {
    Rename(String),
    /// At the end, if there is no such place.
    Insert {
        entries: Vec<Entry>,
        before: usize,
    },
    Remove {
        places: BTreeSet<usize>,
    },
    /// They come to lie together, before the entry that has this place now.
    Move {
        places: BTreeSet<usize>,
        before: usize,
    },
    Replace {
        place: usize,
        entry: Entry,
    },
    Reorder {
        places: Vec<usize>,
    },
    Delete,
}

impl PlaylistEdit {
    pub fn add(entries: Vec<Entry>) -> Self {
        Self::Insert { entries, before: usize::MAX }
    }
}

/// With those at some places together, before the one that was at `before`.
pub fn moved<T>(items: impl IntoIterator<Item = T>, places: &BTreeSet<usize>, before: usize) -> Vec<T> {
    let mut placed: Vec<(usize, T)> = items.into_iter().enumerate().collect();
    placed.sort_by_key(|&(place, _)| if places.contains(&place) { (before, false) } else { (place, true) });
    placed.into_iter().map(|(_, item)| item).collect()
}

impl Playlist {
    pub(super) fn queue(entries: Arc<[Entry]>) -> Self {
        Self { id: PlaylistId::QUEUE, name: String::new(), search: None, entries }
    }

    /// None once it is deleted.
    pub(super) fn edited(mut self, edit: PlaylistEdit) -> Option<Self> {
        let mut entries = self.entries.to_vec();
        match edit {
            PlaylistEdit::Rename(name) => self.name = name,
            PlaylistEdit::Insert { entries: more, before } => {
                let place = before.min(entries.len());
                entries.splice(place..place, more);
            }
            PlaylistEdit::Remove { places } if places.last() < Some(&entries.len()) => {
                entries =
                    (0..).zip(entries).filter(|(place, _)| !places.contains(place)).map(|(_, kept)| kept).collect();
            }
            PlaylistEdit::Move { places, before } if places.last() < Some(&entries.len()) => {
                entries = moved(entries, &places, before);
            }
            PlaylistEdit::Replace { place, entry } if place < entries.len() => entries[place] = entry,
            PlaylistEdit::Reorder { places } if places.len() == entries.len() => {
                entries = places.into_iter().map(|place| entries[place].clone()).collect();
            }
            PlaylistEdit::Remove { .. }
            | PlaylistEdit::Move { .. }
            | PlaylistEdit::Replace { .. }
            | PlaylistEdit::Reorder { .. } => {}
            PlaylistEdit::Delete => return None,
        }
        Some(Self { entries: entries.into(), ..self })
    }
}
