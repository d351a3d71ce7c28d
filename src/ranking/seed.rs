use super::pull::Pull;
use crate::analysis::Pulse;
use crate::library::{Track, TrackId};
use crate::methods::Model;
use crate::work::Pulses;

/// What neighbours are sought for: a library track, a passage, or a file from elsewhere.
#[derive(Clone)]
pub struct Seed {
    pub model: Model,
    pub track: Option<TrackId>,
    /// As measured, until it is [corrected](Self::corrected).
    pub pulse: Pulse,
    pub pull: Pull,
}

impl Seed {
    pub fn of(track: &Track, model: Model) -> Self {
        Self {
            model,
            track: Some(track.id).filter(|&id| id != TrackId::OUTSIDE),
            pulse: track.measured_pulse(),
            pull: Pull::Together,
        }
    }

    /// With the pulse that lists show for its track.
    pub fn corrected(self, track: &Track, pulses: &Pulses) -> Self {
        if track.recording.is_some() { Self { pulse: pulses.of(track), ..self } } else { self }
    }
}
