//! One stretch of a track, and why it is played.

use std::ops::Range;
use std::sync::Arc;

use crate::audio::play::Pace;
use crate::library::Track;

const MOMENT_S: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// On to the end of the track.
    Listening,
    /// One of several highlights in turn.
    Audition,
    /// A few seconds from a matrix.
    Moment,
    Loop,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// It leaves the song and the queue as they are.
    Detour,
    Asked,
    /// From the list whose row was played, or from the radio.
    Following,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Unplayable {
    #[error("{title} has not been read yet")]
    NotRead { title: String },
    #[error("{title} is offline: its file or drive is not there")]
    Offline { title: String },
}

/// A track can be queued twice, so each item is told from an equal one by its address.
#[derive(Clone, Debug)]
pub struct PlayItem {
    pub track: Track,
    pub span_s: Range<f64>,
    pub purpose: Purpose,
    /// Whether it starts with a groove, whose tempo need not be the one that the track is listed with.
    pub(super) is_passage: bool,
    pub(super) role: Role,
    /// Its order in a queue that is not shuffled.
    pub(super) turn: i64,
}

/// Where an audition starts.
pub struct Opening<'a> {
    pub track: &'a Track,
    pub start_s: f64,
    pub is_passage: bool,
}

impl<'a> Opening<'a> {
    /// The track's most characteristic passage.
    pub fn highlight(track: &'a Track) -> Self {
        Self { track, start_s: track.summary().map_or(0.0, |summary| summary.highlight_s.into()), is_passage: false }
    }

    fn item(&self, span_s: Range<f64>, purpose: Purpose) -> Result<Arc<PlayItem>, Unplayable> {
        let item = PlayItem::new(self.track, span_s, purpose)?;
        Ok(Arc::new(PlayItem { is_passage: self.is_passage, ..item }))
    }

    pub(super) fn onwards(&self) -> Result<Arc<PlayItem>, Unplayable> {
        self.item(self.start_s..f64::INFINITY, Purpose::Listening)
    }

    /// From earlier if that would pass the track's end.
    pub fn lasting(&self, length_s: f64) -> Result<Arc<PlayItem>, Unplayable> {
        let start_s = self.start_s.min(self.track.duration_s().unwrap_or(0.0) - length_s).max(0.0);
        self.item(start_s..start_s + length_s, Purpose::Audition)
    }
}

/// How an item is played, which a join in time may move and stretch.
#[derive(Clone)]
pub struct Rendition {
    pub(super) item: Arc<PlayItem>,
    pub(super) span_s: Range<f64>,
    pub(super) pace: Pace,
}

impl PlayItem {
    fn new(track: &Track, span_s: Range<f64>, purpose: Purpose) -> Result<Self, Unplayable> {
        if !track.is_online {
            return Err(Unplayable::Offline { title: track.title().into() });
        }
        let duration_s = track.duration_s().ok_or_else(|| Unplayable::NotRead { title: track.title().into() })?;
        let span_s = span_s.start.clamp(0.0, duration_s)..span_s.end.min(duration_s);
        Ok(Self { track: track.clone(), span_s, purpose, is_passage: false, role: Role::Detour, turn: 0 })
    }

    pub(super) fn to_end(track: &Track, start_s: f64, role: Role) -> Result<Arc<Self>, Unplayable> {
        Ok(Arc::new(Self { role, ..Self::new(track, start_s..f64::INFINITY, Purpose::Listening)? }))
    }

    /// The whole of a track, which may wait in the queue for its drive.
    pub(super) fn waiting(track: &Track, role: Role) -> Option<Self> {
        let span_s = 0.0..track.duration_s()?;
        Some(Self { track: track.clone(), span_s, purpose: Purpose::Listening, is_passage: false, role, turn: 0 })
    }

    pub fn moment(track: &Track, start_s: f64) -> Result<Arc<Self>, Unplayable> {
        Self::new(track, start_s..start_s + MOMENT_S, Purpose::Moment).map(Arc::new)
    }

    pub fn looped(track: &Track, span_s: Range<f64>) -> Result<Arc<Self>, Unplayable> {
        Self::new(track, span_s, Purpose::Loop).map(Arc::new)
    }
}
