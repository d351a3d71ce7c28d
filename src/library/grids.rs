//! A whole track's beats as the audio has them: found when they are first wanted, and kept in the store.

use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use xxhash_rust::xxh3::xxh3_64;

use super::{RecordingId, Store, StoreError, Track};
use crate::analysis::{EXCERPT_S, Grid, Odds, Pulse, Readings, Signal, Unsuitable, Wanted};
use crate::audio::{self, AudioError, Clip};

#[derive(Debug, thiserror::Error)]
pub enum GridError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("{} has not been read yet", .0.display())]
    NotRead(PathBuf),
    #[error("{}: {cause}", address.display())]
    Audio { address: PathBuf, cause: AudioError },
}

/// Of the recordings whose beats were tracked again last, the latest at the end. Every tap needs them.
static KEPT_ODDS: Mutex<Vec<KeptOdds>> = Mutex::new(Vec::new());
const MOST_KEPT_ODDS: usize = 16;

struct KeptOdds {
    recording: Option<RecordingId>,
    clip: Clip,
    odds: Arc<Odds>,
}

/// Stands for all that a recording's beats depend on.
pub(super) fn grid_key(wanted: Wanted, clip: &Clip) -> u64 {
    let basis = [wanted.measured, wanted.given].map(|pulse| (pulse.bpm, pulse.metre));
    xxh3_64(format!("{basis:?} {}", clip.duration_s()).as_bytes())
}

impl Track {
    pub(super) fn readable_clip(&self) -> Result<Clip, GridError> {
        self.clip().ok_or_else(|| GridError::NotRead(self.address()))
    }

    /// What the index hears, even of a track that is too short for it. None if that is silent.
    pub fn excerpt(&self) -> Result<Option<Signal>, GridError> {
        let (clip, named) = (self.readable_clip()?, |cause| GridError::Audio { address: self.address(), cause });
        match Signal::excerpt(&clip) {
            Ok(signal) => Ok(Some(signal)),
            Err(Unsuitable::TooShort) if clip.duration_s() < EXCERPT_S => {
                Ok(Some(Signal::padded(audio::read_mono(&clip).map_err(named)?)))
            }
            Err(Unsuitable::TooShort | Unsuitable::Silent) => Ok(None),
            Err(Unsuitable::Audio(cause)) => Err(named(cause)),
        }
    }

    /// None if `goes_on` has said no.
    pub fn odds(&self, goes_on: &dyn Fn() -> bool) -> Result<Option<Arc<Odds>>, GridError> {
        let (recording, clip) = (self.recording_id(), self.readable_clip()?);
        if let Some(kept) = KEPT_ODDS.lock().iter().find(|kept| kept.recording == recording && kept.clip == clip) {
            return Ok(Some(kept.odds.clone()));
        }
        let read = Odds::read(&clip, goes_on).map_err(|cause| GridError::Audio { address: self.address(), cause })?;
        let Some(odds) = read.map(Arc::new) else { return Ok(None) };
        let mut kept = KEPT_ODDS.lock();
        kept.push(KeptOdds { recording, clip, odds: odds.clone() });
        if kept.len() > MOST_KEPT_ODDS {
            kept.remove(0);
        }
        Ok(Some(odds))
    }

    /// What the index and its tag say of it, or else would.
    pub fn heard(&self) -> Result<Wanted, GridError> {
        if self.typical_bar().is_some() {
            return Ok(self.tagged());
        }
        let readings = self.excerpt()?.map(|signal| signal.shared::<Readings>()).unwrap_or_default();
        Ok(Wanted::by_tag(readings.pulse(), readings.tempi_bpm(), self.tags.bpm))
    }
}

impl Store {
    /// By the audio alone.
    pub fn measured_grid(&self, track: &Track) -> Result<Grid, GridError> {
        let wanted = Wanted { given: Pulse::default(), ..track.heard()? };
        Ok(self.found_grid(track, wanted, &|| true)?.unwrap_or_default())
    }

    /// None if `goes_on` has said no.
    pub fn found_grid(
        &self,
        track: &Track,
        wanted: Wanted,
        goes_on: &dyn Fn() -> bool,
    ) -> Result<Option<Grid>, GridError> {
        let clip = track.readable_clip()?;
        let named = |cause| GridError::Audio { address: track.address(), cause };
        let (key, recording) = (grid_key(wanted, &clip), track.recording_id());
        let kept = recording.map(|recording| self.kept_grid(recording, key)).transpose()?.flatten();
        let grid = match kept.and_then(|blob| Grid::from_blob(&blob, wanted.pulse()).ok()) {
            Some(kept) => kept,
            None => {
                let Some(found) = Grid::find(&clip, wanted, goes_on).map_err(named)? else { return Ok(None) };
                // Only a cache: a read-only library gives the same, more slowly.
                _ = recording.map(|recording| self.save_grid(recording, key, &found));
                found
            }
        };
        Ok(Some(grid))
    }
}
