use std::sync::Arc;

use super::pull::Pull;
use crate::analysis::{Blob, Extractor, Pulse};
use crate::library::{RecordingId, Store, StoreError, Track, TrackId};
use crate::methods::Model;

/// What a model was made from, so that it can be made again for another pool.
#[derive(Clone)]
pub enum Source {
    Stored(Option<RecordingId>),
    Fresh(Arc<Blob>),
}

impl Source {
    pub fn read(&self, store: &Store, extractor: Extractor) -> Result<Option<Blob>, StoreError> {
        match self {
            Self::Stored(recording) => Ok(recording.map(|id| store.blob(id, extractor)).transpose()?.flatten()),
            Self::Fresh(blob) => Ok(Some(Blob::clone(blob))),
        }
    }
}

/// What neighbours are sought for: a library track, a passage, or a file from elsewhere.
#[derive(Clone)]
pub struct Seed {
    pub model: Model,
    pub feature: Source,
    pub track: Option<TrackId>,
    pub pulse: Pulse,
    pub pull: Pull,
}

impl Seed {
    pub fn of(track: &Track, model: Model) -> Self {
        Self {
            model,
            feature: Source::Stored(track.recording_id()),
            track: Some(track.id).filter(|&id| id != TrackId::OUTSIDE),
            pulse: track.measured_pulse(),
            pull: Pull::Together,
        }
    }
}
