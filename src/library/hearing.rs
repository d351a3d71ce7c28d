//! The second pass over one track: its beats and its grooves, from one reading of all of it.

use super::grids::grid_key;
use super::store::{EndsKey, Hearing, KeyedGrid, Whole};
use super::{Fault, GridError, Store, Track};
use crate::analysis::{Follower, Middle, Wanted, Windows};
use crate::audio::{self, AudioError, Clip};
use crate::methods::{DescribedGroove, GrooveFinder};
use crate::stalls;

/// None if `goes_on` has said no. The grooves before any error are kept.
fn hear(
    clip: &Clip,
    middle: Option<Middle>,
    follower: &mut Follower,
    goes_on: &dyn Fn() -> bool,
) -> Option<(Vec<DescribedGroove>, Result<(), AudioError>)> {
    let mut finder = GrooveFinder::default();
    let outcome = Windows::open(clip, middle).and_then(|mut windows| {
        while let Some(window) = windows.next()?.filter(|_| goes_on()) {
            stalls::show_progress();
            follower.hear(&window);
            finder.hear(&window);
        }
        Ok(())
    });
    goes_on().then(|| (finder.finish(), outcome))
}

impl Whole {
    /// None if `goes_on` has said no.
    pub fn hear(clip: &Clip, middle: Option<Middle>, wanted: Wanted, goes_on: &dyn Fn() -> bool) -> Option<Self> {
        let mut follower = Follower::new(wanted);
        let (grooves, outcome) = hear(clip, middle, &mut follower, goes_on)?;
        let grid = outcome.is_ok().then(|| KeyedGrid { key: grid_key(wanted, clip), grid: follower.finish() });
        Some(Self { hearing: Hearing { grooves, fault: outcome.err().map(Fault::from) }, grid })
    }

    pub fn failed(fault: Fault) -> Self {
        Self { hearing: Hearing { grooves: Vec::new(), fault: Some(fault) }, grid: None }
    }
}

fn ends_key(track: &Track) -> Result<EndsKey, AudioError> {
    match track.cue_number {
        // An album is known by all of its audio.
        Some(_) => Ok(EndsKey::default()),
        None => EndsKey::of(&track.path, audio::identify(&track.path)?),
    }
}

impl Store {
    /// Of any track, at once if the second pass has not come to it. None if `goes_on` has said no.
    pub fn grooves_of(
        &self,
        track: &Track,
        goes_on: &dyn Fn() -> bool,
    ) -> Result<Option<Vec<DescribedGroove>>, GridError> {
        if let Some(kept) = self.kept_grooves(track.id)? {
            return Ok(Some(kept));
        }
        let (clip, no_beats) = (track.readable_clip()?, &mut Follower::new(Wanted::default()));
        let Some((grooves, outcome)) = hear(&clip, None, no_beats, goes_on) else { return Ok(None) };
        outcome.map_err(|cause| GridError::Audio { address: track.address(), cause })?;
        let hearing = Hearing { grooves, fault: None };
        // Only a cache: a read-only library gives the same, more slowly.
        _ = track.recording_id().and_then(|id| self.save_hearing(track.id, id, ends_key(track).ok()?, &hearing).ok());
        Ok(Some(hearing.grooves))
    }
}
