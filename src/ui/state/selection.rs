//! What the user is looking at, and what they looked at before.

use std::sync::Arc;

use super::Snapshot;
use crate::inspect::Span;
use crate::library::{Track, TrackId};
use crate::ui::worker::Handle;

/// A larger selection would make a query that is slow and says little.
const MOST_TRACKS: usize = 200;

#[derive(Default)]
pub struct Selection {
    /// The first is the one that is drawn. Together they are the query.
    pub tracks: Vec<TrackId>,
    /// The neighbour that was last heard or chosen for comparison.
    pub partner: Option<TrackId>,
    /// A dropped file that is not in the library.
    pub guest: Option<Track>,
    pub passage_s: Option<Span>,
    /// The passage that is the query, if the whole track is not.
    pub groove_s: Option<Span>,
    back: Vec<Vec<TrackId>>,
    forward: Vec<Vec<TrackId>>,
    searched: Option<Handle<Snapshot>>,
}

impl Selection {
    fn show(&mut self, tracks: Vec<TrackId>) -> Vec<TrackId> {
        (self.partner, self.passage_s, self.groove_s) = (None, None, None);
        std::mem::replace(&mut self.tracks, tracks)
    }

    pub fn choose(&mut self, mut tracks: Vec<TrackId>) {
        tracks.truncate(MOST_TRACKS);
        if tracks != self.tracks && !tracks.is_empty() {
            let left = self.show(tracks);
            self.back.extend((!left.is_empty()).then_some(left));
            self.forward.clear();
        }
    }

    pub fn welcome(&mut self, guest: Track) {
        (self.guest, self.passage_s, self.groove_s) = (Some(guest), None, None);
    }

    /// True once for each snapshot, so that a library with nothing to select is not searched at every frame.
    pub fn needs_choosing_in(&mut self, snapshot: &Arc<Snapshot>) -> bool {
        self.searched.replace(Handle::of(snapshot)) != self.searched
    }

    pub fn can_go_back(&self) -> bool {
        !self.back.is_empty()
    }

    pub fn can_go_forward(&self) -> bool {
        !self.forward.is_empty()
    }

    pub fn go_back(&mut self) {
        if let Some(tracks) = self.back.pop() {
            let left = self.show(tracks);
            self.forward.push(left);
        }
    }

    pub fn go_forward(&mut self) {
        if let Some(tracks) = self.forward.pop() {
            let left = self.show(tracks);
            self.back.push(left);
        }
    }
}
