//! What the transport holds, and what it tells.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::analysis::Grid;
use crate::audio::play::Player;
use crate::library::{Catalog, Track, TrackId};
use crate::listening::item::Rendition;
use crate::listening::queue::Queue;
use crate::listening::radio::Radio;
use crate::listening::{BeatSource, PlayItem, Purpose};
use crate::work::{Entry, Work};

pub struct Now {
    pub item: Arc<PlayItem>,
    /// From the start of the track.
    pub position_s: f64,
    pub is_paused: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Pose {
    Playing,
    Paused,
    /// With no track, or with one that waits at its start.
    #[default]
    Stopped,
}

/// How tracks are played and joined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Manner {
    /// As a factor, at the same pitch.
    pub speed: f64,
    pub matches_loudness: bool,
    /// In auditions, and when the listener skips ahead.
    pub matches_beat: bool,
    /// Likewise when one track of the queue ends, unless the next is of its album.
    pub mixes_queue: bool,
    pub clicks: bool,
}

impl Default for Manner {
    fn default() -> Self {
        Self { speed: 1.0, matches_loudness: true, matches_beat: false, mixes_queue: false, clicks: false }
    }
}

/// What the player has been told to play next.
pub(super) struct Prepared {
    pub item: Arc<PlayItem>,
    /// Whether its join stands in until the beats are found.
    pub awaits_beats: bool,
}

pub struct Transport {
    pub queue: Queue,
    pub(super) manner: Manner,
    pub(super) player: Player<Rendition>,
    pub(super) beats: BeatSource,
    /// It has what has been analysed since a track was handed over.
    pub(super) catalog: Arc<Catalog>,
    pub(super) work: Work,
    pub(super) now: Option<Now>,
    pub(super) radio: Option<Radio>,
    /// Auditions and moments, which come before the queue and do not lead into it.
    pub(super) script: VecDeque<Arc<PlayItem>>,
    /// Whether the first of those is to enter on the next downbeat.
    pub(super) is_hurried: bool,
    pub(super) prepared: Option<Prepared>,
    pub(super) history: Vec<Track>,
    /// The track whose loudness sets the gain.
    pub(super) reference: Option<Track>,
    pub(super) is_halted: bool,
    pub(super) is_from_queue: bool,
    pub(super) jumps: u64,
    pub(super) clicked: Option<Arc<Grid>>,
}

impl Transport {
    pub fn new(player: Player<Rendition>, beats: BeatSource) -> Self {
        Self {
            queue: Queue::default(),
            manner: Manner::default(),
            player,
            beats,
            catalog: Arc::default(),
            work: Work::default(),
            now: None,
            radio: None,
            script: VecDeque::new(),
            is_hurried: false,
            prepared: None,
            history: Vec::new(),
            reference: None,
            is_halted: false,
            is_from_queue: false,
            jumps: 0,
            clicked: None,
        }
    }

    pub fn follow(&mut self, catalog: &Arc<Catalog>, work: &Work) {
        self.work = work.clone();
        if !Arc::ptr_eq(&std::mem::replace(&mut self.catalog, catalog.clone()), catalog) {
            self.queue.follow(catalog);
        }
    }

    /// The queue as it is to be after a restart: from the track of it that is playing.
    pub fn lasting_queue(&self) -> Vec<Entry> {
        let items =
            self.now().filter(|_| self.is_from_queue).map(|now| &now.item).into_iter().chain(self.queue.items());
        items.map(|item| Entry::of(&item.track)).collect()
    }

    /// Takes up a [lasting queue](Self::lasting_queue), offline tracks included. What is playing plays on.
    pub fn restore_queue(&mut self, entries: &[Entry]) {
        let mut tracks: Vec<&Track> = entries.iter().filter_map(|entry| entry.track(&self.catalog)).collect();
        self.is_from_queue = self.playing().is_some() && tracks.first().map(|track| track.id) == self.playing();
        self.queue.restore(&tracks.split_off(usize::from(self.is_from_queue)));
    }

    /// The track that waits for a downbeat to enter on.
    pub fn awaited(&self) -> Option<&Track> {
        self.script.front().filter(|_| self.is_hurried).map(|item| &item.track)
    }

    pub fn now(&self) -> Option<&Now> {
        self.now.as_ref()
    }

    pub fn playing(&self) -> Option<TrackId> {
        self.now().map(|now| now.item.track.id)
    }

    pub fn purpose(&self) -> Option<Purpose> {
        self.now().map(|now| now.item.purpose)
    }

    pub fn is_sounding(&self) -> bool {
        self.now().is_some_and(|now| !now.is_paused)
    }

    /// Counts the times that the position has jumped: within a track, or into the middle of another.
    pub fn jumps(&self) -> u64 {
        self.jumps
    }

    pub fn has_next(&self) -> bool {
        self.script.iter().any(|item| item.purpose != Purpose::Loop) || self.queue.next().is_some()
    }

    pub fn has_previous(&self) -> bool {
        !self.history.is_empty()
    }

    pub fn position_in(&self, track: &Track) -> Option<f64> {
        let is_it = |now: &&Now| now.item.track.id == track.id && now.item.track.path == track.path;
        self.now().filter(is_it).map(|now| now.position_s)
    }

    pub fn is_looping_from(&self, start_s: f64) -> bool {
        self.now().is_some_and(|now| now.item.purpose == Purpose::Loop && now.item.span_s.start == start_s)
    }

    pub fn radio(&self) -> Option<&Radio> {
        self.radio.as_ref()
    }

    pub fn lacks_device(&self) -> bool {
        self.player.lacks_device()
    }
}
