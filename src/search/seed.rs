use super::pull::Pull;
use crate::analysis::Gait;
use crate::library::{Track, TrackId};
use crate::methods::Model;

/// What neighbours are sought for: a library track, a passage, or a file from elsewhere.
#[derive(Clone)]
pub struct Seed {
    pub model: Model,
    pub track: Option<TrackId>,
    pub gait: Gait,
    pub pull: Pull,
}

impl Seed {
    pub fn of(track: &Track, model: Model) -> Self {
        Self {
            model,
            track: Some(track.id).filter(|&id| id != TrackId::OUTSIDE),
            gait: track.gait(),
            pull: Pull::Together,
        }
    }
}
