//! What every plot says of itself, and what it is given to draw from.

use std::sync::Arc;

use super::curves::Curves;
use super::stream::Watcher;
use super::{Along, Details, Figure, FineOnsets, Settings, Span, Structure};
use crate::analysis::Unsuitable;
use crate::audio::AudioError;

pub struct Plot {
    pub title: &'static str,
    pub source: &'static str,
    /// One sentence in plain words.
    pub about: &'static str,
    pub slot: Slot,
    pub drawing: Drawing,
}

/// Where the window offers a plot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    /// Among the small plots beside a matrix.
    Curves,
    /// Likewise, in Compare alone.
    PairOfCurves,
    /// As the large plot of Study.
    Lane,
    /// Under that, with its units beside its title.
    Bars { units: &'static str },
    /// In a place of its own.
    Own,
    /// In a place of its own in Compare.
    Pair,
}

impl Slot {
    pub fn needs_second_track(self) -> bool {
        matches!(self, Self::PairOfCurves | Self::Pair)
    }
}

#[derive(Clone, Copy)]
pub enum Drawing {
    /// From what a method extracts from a track or a passage.
    OfFeatures(fn(&Curves) -> Result<Figure, FigureError>),
    /// From the whole track, read frame by frame.
    OfTrack(fn(&Along, &mut Given) -> Result<Figure, FigureError>),
}

/// Whatever else a plot along a track may use.
pub struct Given<'a> {
    /// The tracks that it is set against.
    pub others: &'a [Structure],
    pub settings: Settings,
    /// About how many a picture has across.
    pub cells: usize,
    /// What a matrix shows along its upright axis, if not the usual.
    pub rows: Option<Span>,
    /// Whether a matrix of two tracks has the path that aligns them.
    pub aligns: bool,
    pub details: &'a mut Details,
    pub watcher: Watcher<'a>,
}

impl<'a> Given<'a> {
    pub fn new(settings: Settings, cells: usize, details: &'a mut Details) -> Self {
        Self { others: &[], settings, cells, rows: None, aligns: false, details, watcher: &|_| true }
    }

    pub(super) fn onsets_of(&self, track: &Structure) -> Result<Arc<FineOnsets>, FigureError> {
        track.onsets(self.watcher)?.ok_or(FigureError::Stopped)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum FigureError {
    #[error(transparent)]
    Unsuitable(#[from] Unsuitable),
    #[error(transparent)]
    Audio(#[from] AudioError),
    #[error("\"{0}\" and \"{1}\" do not seem to be the same piece")]
    OtherPiece(String, String),
    #[error("it has no {0}")]
    Lacks(&'static str),
    #[error("it needs a second track")]
    NeedsSecondTrack,
    #[error("it is not a plot of that kind")]
    OtherKind,
    #[error("reading was stopped")]
    Stopped,
}
