//! What the transport holds, and what it tells.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::Grid;
use crate::audio::play::Player;
use crate::library::{Catalog, Track, TrackId};
use crate::listening::item::Rendition;
use crate::listening::queue::Queue;
use crate::listening::radio::Radio;
use crate::listening::{BeatSource, PlayItem, Purpose};
use crate::work::Work;

pub struct Now {
    pub item: Arc<PlayItem>,
    /// From the start of the track.
    pub position_s: f64,
    pub is_paused: bool,
    pub(super) is_detour: bool,
}

/// The song, while a detour plays.
pub(super) struct Left {
    pub track: Track,
    pub position_s: f64,
    pub was_paused: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Repeat {
    #[default]
    Off,
    All,
    One,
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
    pub shuffles: bool,
    pub repeat: Repeat,
}

impl Default for Manner {
    fn default() -> Self {
        let (matches_beat, mixes_queue, clicks, shuffles, repeat) = Default::default();
        Self { speed: 1.0, matches_loudness: true, matches_beat, mixes_queue, clicks, shuffles, repeat }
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
    pub(super) left: Option<Left>,
    /// The songs before this one, the latest last.
    pub(super) history: Vec<Track>,
    /// What a repeat of the queue plays before this song.
    pub(super) round: Vec<Track>,
    /// What a repeat is about to play.
    pub(super) again: Option<Arc<PlayItem>>,
    /// Those that could not be decoded, which a repeat would try without end.
    pub(super) failed: HashSet<TrackId>,
    pub(super) random: fastrand::Rng,
    /// The track whose loudness sets the gain.
    pub(super) reference: Option<Track>,
    pub(super) is_halted: bool,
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
            left: None,
            history: Vec::new(),
            round: Vec::new(),
            again: None,
            failed: HashSet::new(),
            random: fastrand::Rng::with_seed(0),
            reference: None,
            is_halted: false,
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

    /// As the library now has it.
    pub(super) fn fresh<'a>(&'a self, track: &'a Track) -> &'a Track {
        self.catalog.get(track.id).unwrap_or(track)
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

    /// Whether more auditions or moments are to come.
    pub fn has_script(&self) -> bool {
        self.script.iter().any(|item| item.purpose != Purpose::Loop)
    }

    pub fn has_previous(&self) -> bool {
        !self.history.is_empty() || self.left.is_some()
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
