//! Lists that the user keeps. They refer to recordings, and so outlive moves and unplugged drives.

use std::path::PathBuf;

use super::{Catalog, RecordingId, Track};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlaylistId(pub(super) i64);

impl PlaylistId {
    pub const QUEUE: Self = Self(0);
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// None for a file that had not been analysed when it was added.
    pub recording: Option<RecordingId>,
    /// Where it was last seen.
    pub path: PathBuf,
    pub cue_number: Option<u32>,
}

impl Entry {
    pub fn of(track: &Track) -> Self {
        Self { recording: track.recording_id(), path: track.path.clone(), cue_number: track.cue_number }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Playlist {
    pub id: PlaylistId,
    pub name: String,
    /// In the search box's language. With one, the list is whatever matches it, and has no entries.
    pub search: Option<String>,
    pub entries: Vec<Entry>,
}

impl Catalog {
    /// The very file if it is still there, or else another with its recording, or else whatever now has its name.
    pub fn track_of(&self, entry: &Entry) -> Option<&Track> {
        let named = self.tracks_of_file(&entry.path).iter().find(|track| track.cue_number == entry.cue_number);
        let unmoved = named.filter(|track| track.is_online && track.recording_id() == entry.recording);
        unmoved.or_else(|| self.holder_of(entry.recording?)).or(named)
    }
}
