//! What the user is looking at, and what they looked at before.

use std::collections::HashSet;
use std::sync::Arc;

use super::Snapshot;
use crate::inspect::Span;
use crate::library::{Catalog, Track, TrackId};
use crate::ranking::{CountedRhythm, Feedback, Neighbour, Query, Subject};
use crate::ui::worker::Handle;

/// More would make a query that is slow and says little.
const MOST_TRACKS: usize = 200;

#[derive(Default)]
pub struct Selection {
    /// The first is the one that is drawn.
    ids: Vec<TrackId>,
    members: HashSet<TrackId>,
    revision: u64,
    /// The first of them that the library still has, which together are the query.
    tracks: Vec<Track>,
    /// The neighbour that was last heard or chosen for comparison.
    partner_id: Option<TrackId>,
    /// The passage of it that was listed, if it was not listed whole.
    partner_s: Option<Span>,
    partner: Option<Track>,
    /// A dropped file that is not in the library.
    guest: Option<Track>,
    pub passage_s: Option<Span>,
    /// The passage that is the query, if the whole track is not.
    pub groove_s: Option<Span>,
    /// The drawn rhythm, if that is the query instead.
    pub rhythm: Option<CountedRhythm>,
    pub feedback: Vec<Feedback>,
    back: Vec<Vec<TrackId>>,
    forward: Vec<Vec<TrackId>>,
    searched: Option<Handle<Snapshot>>,
}

impl Selection {
    pub fn ids(&self) -> &[TrackId] {
        &self.ids
    }

    pub fn has(&self, id: TrackId) -> bool {
        self.members.contains(&id)
    }

    /// Changes whenever the ids do.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// All that are selected if this is one of them, or else this alone.
    pub fn taken_with(&self, id: TrackId) -> Vec<TrackId> {
        if self.has(id) { self.ids.clone() } else { vec![id] }
    }

    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    pub fn first(&self) -> Option<&Track> {
        self.tracks.first()
    }

    /// The track whose curves are laid over the first one's.
    pub fn partner(&self) -> Option<&Track> {
        self.partner.as_ref()
    }

    /// None where the partner is only the second of the selected tracks.
    pub fn partner_id(&self) -> Option<TrackId> {
        self.partner_id
    }

    pub fn partner_s(&self) -> Option<&Span> {
        self.partner_s.as_ref()
    }

    pub fn is_partner(&self, row: &Neighbour) -> bool {
        self.partner_id.is_some_and(|id| row.is(id, self.partner_s()))
    }

    pub fn set_partner(&mut self, id: Option<TrackId>, passage_s: Option<Span>) {
        (self.partner_id, self.partner_s) = (id, passage_s);
    }

    /// One of the library's, or the guest.
    pub fn find<'a>(&'a self, catalog: &'a Catalog, id: TrackId) -> Option<&'a Track> {
        catalog.get(id).or(self.guest.as_ref().filter(|guest| guest.id == id))
    }

    /// Makes a passage of the first track the query.
    pub fn ask_for(&mut self, passage_s: Option<Span>) {
        self.set_rhythm(None);
        (self.passage_s, self.groove_s) = (passage_s.clone(), passage_s);
    }

    /// What the neighbours are near. None until a selected track has been read.
    pub fn query(&self) -> Option<Query> {
        let read = self.tracks.iter().filter(|track| track.span_s.is_some()).cloned();
        let subject = match (&self.rhythm, &self.groove_s) {
            (Some(rhythm), _) => Subject::Rhythm(rhythm.clone()),
            (None, Some(span_s)) => Subject::Passage(self.first()?.clone().into(), span_s.clone()),
            (None, None) => Subject::Tracks(Some(read.collect::<Vec<_>>()).filter(|tracks| !tracks.is_empty())?),
        };
        Some(Query { subject, feedback: self.feedback.clone() })
    }

    /// Feedback outlasts a change to the rhythm, but not its coming or going.
    pub fn set_rhythm(&mut self, rhythm: Option<CountedRhythm>) {
        if std::mem::replace(&mut self.rhythm, rhythm).is_some() != self.rhythm.is_some() {
            self.feedback.clear();
        }
    }

    pub fn has_guest(&self) -> bool {
        self.guest.is_some()
    }

    /// Brings the tracks into line with what has been chosen, and with the library.
    pub fn look_up(&mut self, catalog: &Catalog) {
        let tracks = self.ids.iter().take(MOST_TRACKS).filter_map(|&id| self.find(catalog, id));
        if !tracks.clone().eq(&self.tracks) {
            self.tracks = tracks.cloned().collect();
        }
        self.partner = self.partner_id.or(self.ids.get(1).copied()).and_then(|id| self.find(catalog, id)).cloned();
    }

    fn show(&mut self, tracks: Vec<TrackId>) -> Vec<TrackId> {
        self.set_partner(None, None);
        self.ask_for(None);
        self.feedback.clear();
        (self.members, self.revision) = (tracks.iter().copied().collect(), self.revision + 1);
        std::mem::replace(&mut self.ids, tracks)
    }

    pub fn choose(&mut self, tracks: Vec<TrackId>) {
        if tracks != self.ids && !tracks.is_empty() {
            let left = self.show(tracks);
            self.back.extend((!left.is_empty()).then_some(left));
            self.forward.clear();
        }
        self.set_rhythm(None);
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
