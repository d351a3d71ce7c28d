//! One stretch of a track, and why it is played.

use std::ops::Range;
use std::sync::Arc;

use crate::audio::play::Pace;
use crate::library::Track;

const MOMENT_S: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// On to the end of the track, and then the queue.
    Listening,
    /// One of several highlights in turn.
    Audition,
    /// A few seconds from a matrix.
    Moment,
    Loop,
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
}

/// How an item is played, which a join in time may move and stretch.
#[derive(Clone)]
pub struct Rendition {
    pub(super) item: Arc<PlayItem>,
    pub(super) span_s: Range<f64>,
    pub(super) pace: Pace,
}

impl PlayItem {
    fn new(track: &Track, span_s: Range<f64>, purpose: Purpose) -> Result<Arc<Self>, Unplayable> {
        if !track.is_online {
            return Err(Unplayable::Offline { title: track.title().into() });
        }
        let duration_s = track.duration_s().ok_or_else(|| Unplayable::NotRead { title: track.title().into() })?;
        let span_s = span_s.start.clamp(0.0, duration_s)..span_s.end.min(duration_s);
        Ok(Arc::new(Self { track: track.clone(), span_s, purpose }))
    }

    pub(super) fn to_end(track: &Track, start_s: f64) -> Result<Arc<Self>, Unplayable> {
        Self::new(track, start_s..f64::INFINITY, Purpose::Listening)
    }

    /// So long from its highlight, or from earlier if that would pass its end.
    pub fn highlight(track: &Track, length_s: f64) -> Result<Arc<Self>, Unplayable> {
        let start_s = highlight_s(track).min(track.duration_s().unwrap_or(0.0) - length_s).max(0.0);
        Self::new(track, start_s..start_s + length_s, Purpose::Audition)
    }

    /// The whole of a track, which may wait in the queue for its drive.
    pub(super) fn waiting(track: &Track) -> Option<Arc<Self>> {
        Some(Arc::new(Self { track: track.clone(), span_s: 0.0..track.duration_s()?, purpose: Purpose::Listening }))
    }

    pub fn moment(track: &Track, start_s: f64) -> Result<Arc<Self>, Unplayable> {
        Self::new(track, start_s..start_s + MOMENT_S, Purpose::Moment)
    }

    pub fn looped(track: &Track, span_s: Range<f64>) -> Result<Arc<Self>, Unplayable> {
        Self::new(track, span_s, Purpose::Loop)
    }
}

/// Where the track's most characteristic passage starts.
pub fn highlight_s(track: &Track) -> f64 {
    track.summary().map_or(0.0, |summary| summary.highlight_s.into())
}
