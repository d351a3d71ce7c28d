//! A whole track's beats: found when they are first wanted, kept in the store, and held to the user's corrections.

use std::path::PathBuf;

use xxhash_rust::xxh3::xxh3_64;

use super::{Corrections, Store, StoreError, Track};
use crate::analysis::{EXCERPT_S, Grid, Pulse, Readings, Signal, Unsuitable};
use crate::audio::{self, AudioError, Clip};

#[derive(Debug, thiserror::Error)]
pub enum BeatsError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("{} has not been read yet", .0.display())]
    NotRead(PathBuf),
    #[error("{}: {cause}", address.display())]
    Audio { address: PathBuf, cause: AudioError },
}

/// What the index would say of a track that it does not describe, even of one that is too short for it.
fn measure(clip: &Clip) -> Result<Pulse, AudioError> {
    let signal = match Signal::excerpt(clip) {
        Ok(signal) => signal,
        Err(Unsuitable::TooShort) if clip.duration_s() < EXCERPT_S => Signal::padded(audio::read_mono(clip)?),
        Err(Unsuitable::TooShort | Unsuitable::Silent) => return Ok(Pulse::default()),
        Err(Unsuitable::Audio(error)) => return Err(error),
    };
    Ok(signal.shared::<Readings>().pulse())
}

impl Store {
    /// With the user's corrections and own beats. None if `goes_on` has said no.
    pub fn grid(&self, track: &Track, goes_on: &dyn Fn() -> bool) -> Result<Option<Grid>, BeatsError> {
        Ok(self.found_grid(track, track.corrections(), goes_on)?.map(|grid| track.annotations().applied_to(grid)))
    }

    /// With nothing of the user's.
    pub fn measured_grid(&self, track: &Track) -> Result<Grid, BeatsError> {
        Ok(self.found_grid(track, Corrections::default(), &|| true)?.unwrap_or_default())
    }

    fn found_grid(
        &self,
        track: &Track,
        corrections: Corrections,
        goes_on: &dyn Fn() -> bool,
    ) -> Result<Option<Grid>, BeatsError> {
        let clip = track.clip().ok_or_else(|| BeatsError::NotRead(track.address()))?;
        let named = |cause| BeatsError::Audio { address: track.address(), cause };
        let measured = if track.groove().is_some() { track.measured_pulse() } else { measure(&clip).map_err(named)? };
        let pulse = corrections.applied_to(measured);
        let key = xxh3_64(format!("{:?} {:?} {}", pulse.bpm, pulse.metre, clip.duration_s()).as_bytes());
        let recording = track.recording_id();
        let kept = recording.map(|recording| self.kept_grid(recording, key)).transpose()?.flatten();
        let grid = match kept.and_then(|blob| Grid::from_blob(&blob, pulse).ok()) {
            Some(kept) => kept,
            None => {
                let Some(found) = Grid::find(&clip, pulse, goes_on).map_err(named)? else { return Ok(None) };
                // Only a cache: a read-only library gives the same, more slowly.
                _ = recording.map(|recording| self.save_grid(recording, key, &found));
                found
            }
        };
        Ok(Some(corrections.downbeat_s.into_iter().fold(grid, Grid::with_downbeat_at)))
    }
}
