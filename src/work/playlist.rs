//! Lists that the user keeps. They refer to sounds, and so outlive moves, new encodings and unplugged drives.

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
        let named = catalog.tracks_of_file(&self.path).iter().find(|track| track.cue_number == self.cue_number);
        let Some(original) = self.original else { return named };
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
    Add(Vec<Entry>),
    Remove { place: usize },
    Move { from: usize, to: usize },
    Reorder { places: Vec<usize> },
    Delete,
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
            PlaylistEdit::Add(more) => entries.extend(more),
            PlaylistEdit::Remove { place } if place < entries.len() => _ = entries.remove(place),
            PlaylistEdit::Move { from, to } if from.max(to) < entries.len() => {
                let entry = entries.remove(from);
                entries.insert(to, entry);
            }
            PlaylistEdit::Reorder { places } if places.len() == entries.len() => {
                entries = places.into_iter().map(|place| entries[place].clone()).collect();
            }
            PlaylistEdit::Remove { .. } | PlaylistEdit::Move { .. } | PlaylistEdit::Reorder { .. } => {}
            PlaylistEdit::Delete => return None,
        }
        Some(Self { entries: entries.into(), ..self })
    }
}
