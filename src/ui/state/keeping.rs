//! What has yet to be stored or restored of the user's lists, and what can be undone.

use crate::annotations::Annotations;
use crate::library::{Entry, Playlist, PlaylistId, RecordingId, TrackId};

const MOST_UNDONE: usize = 200;

/// How something was before a change.
pub enum Undo {
    Playlist(Playlist),
    Annotations { recording: RecordingId, before: Annotations },
}

#[derive(Default)]
pub struct Keeping {
    /// The queue from before the restart, until the library has been read.
    pub stored_queue: Option<Vec<Entry>>,
    /// The queue's revision, and what was playing, when it was last stored.
    pub queue_mark: Option<(u64, Option<TrackId>)>,
    /// The playlists that there were when a new one was asked for, which is shown once it arrives.
    pub known_playlists: Option<Vec<PlaylistId>>,
    undone: Vec<Undo>,
}

impl Keeping {
    pub fn new(stored_queue: Vec<Entry>) -> Self {
        Self { stored_queue: Some(stored_queue), ..Self::default() }
    }

    pub fn remember(&mut self, undo: Undo) {
        self.undone.drain(..self.undone.len().saturating_sub(MOST_UNDONE));
        self.undone.push(undo);
    }

    pub fn can_undo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn take_undo(&mut self) -> Option<Undo> {
        self.undone.pop()
    }
}
