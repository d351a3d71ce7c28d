//! The seed for a track or a passage, whether or not the library has analysed it.

use std::ops::Range;
use std::path::PathBuf;

use super::{Ranker, Seed};
use crate::analysis::{Pulse, Signal, Unsuitable};
use crate::library::{StoreError, Track};

#[derive(Debug, thiserror::Error)]
pub enum SearchError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("{} has not been read yet", .0.display())]
    NotRead(PathBuf),
    #[error("{}: {cause}", address.display())]
    Unsuitable { address: PathBuf, cause: Unsuitable },
}

impl Ranker {
    /// From the stored features if they will do, or else from the audio.
    pub fn seed_for(&self, track: &Track, passage_s: Option<Range<f64>>) -> Result<Seed, SearchError> {
        if let Some(stored) = self.seed(track)?.filter(|_| passage_s.is_none()) {
            return Ok(stored);
        }
        let clip = track.clip().ok_or_else(|| SearchError::NotRead(track.address()))?;
        let signal = Signal::passage(&clip, passage_s.unwrap_or(0.0..clip.duration_s()));
        let signal = signal.map_err(|cause| SearchError::Unsuitable { address: track.address(), cause })?;
        let model =
            self.space.model(&(self.method.extractor().extract)(&signal), None).expect("a fresh feature is whole");
        let gait = if track.recording.is_some() { track.gait() } else { signal.shared::<Pulse>().gait() };
        Ok(Seed { gait, ..Seed::of(track, model) })
    }
}
