//! A whole track's beats: found when they are first wanted, kept in the store, and held to the user's corrections.

use std::path::PathBuf;

use xxhash_rust::xxh3::xxh3_64;

use super::{Corrections, Store, StoreError, Track};
use crate::analysis::{Beats, EXCERPT_S, Gait, Grid, Pulse, Signal, Unsuitable};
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
fn measure(clip: &Clip) -> Result<Gait, AudioError> {
    let signal = match Signal::excerpt(clip) {
        Ok(signal) => signal,
        Err(Unsuitable::TooShort) if clip.duration_s() < EXCERPT_S => Signal::padded(audio::read_mono(clip)?),
        Err(Unsuitable::TooShort | Unsuitable::Silent) => return Ok(Gait::default()),
        Err(Unsuitable::Audio(error)) => return Err(error),
    };
    Ok(signal.shared::<Pulse>().gait())
}

impl Store {
    /// With the user's corrections and own beats. None if `goes_on` has said no.
    pub fn beats(&self, track: &Track, goes_on: &dyn Fn() -> bool) -> Result<Option<Beats>, BeatsError> {
        Ok(self.found_beats(track, track.corrections(), goes_on)?.map(|beats| track.annotations().applied_to(beats)))
    }

    /// With nothing of the user's.
    pub fn measured_beats(&self, track: &Track) -> Result<Beats, BeatsError> {
        Ok(self.found_beats(track, Corrections::default(), &|| true)?.unwrap_or_default())
    }

    fn found_beats(
        &self,
        track: &Track,
        corrections: Corrections,
        goes_on: &dyn Fn() -> bool,
    ) -> Result<Option<Beats>, BeatsError> {
        let clip = track.clip().ok_or_else(|| BeatsError::NotRead(track.address()))?;
        let named = |cause| BeatsError::Audio { address: track.address(), cause };
        let measured = if track.groove().is_some() { track.measured_gait() } else { measure(&clip).map_err(named)? };
        let gait = corrections.applied_to(measured);
        let Some(guide) = gait.guide() else { return Ok(Some(Beats { gait, ..Beats::default() })) };

        let (recording, key) = (track.recording_id(), xxh3_64(format!("{guide:?} {}", clip.duration_s()).as_bytes()));
        let mut grid = match recording.map(|recording| self.grid(recording, key)).transpose()?.flatten() {
            Some(kept) => kept,
            None => {
                let Some(found) = Grid::find(&clip, guide, goes_on).map_err(named)? else { return Ok(None) };
                // Only a cache: a read-only library gives the same, more slowly.
                _ = recording.map(|recording| self.save_grid(recording, key, &found));
                found
            }
        };
        if let Some(time_s) = corrections.downbeat_s {
            grid = grid.with_downbeat_at(time_s);
        }
        Ok(Some(Beats { gait, grid, own_s: Vec::new() }))
    }
}
