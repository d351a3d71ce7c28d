use super::pull::Pull;
use crate::analysis::Pulse;
use crate::library::{Track, TrackId};
use crate::methods::Model;

/// What neighbours are sought for: a library track, a passage, or a file from elsewhere.
#[derive(Clone)]
pub struct Seed {
    pub model: Model,
    pub track: Option<TrackId>,
    pub pulse: Pulse,
    pub pull: Pull,
}

impl Seed {
    pub fn of(track: &Track, model: Model) -> Self {
        Self {
            model,
            track: Some(track.id).filter(|&id| id != TrackId::OUTSIDE),
            pulse: track.pulse(),
            pull: Pull::Together,
        }
    }
}
