//! The user's work follows the sound. When its file has gone, another encoding of the recording is looked for among
//! the tracks, and the two then share the work.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::reader::guarded;
use super::store::{Candidate, Stray};
use super::{RecordingId, Store, StoreError, Track};
use crate::analysis::{Fingerprint, Known, Overview, Trace};
use crate::audio::Clip;

/// Another encoding under another name differs in length by no more than this.
const MOST_GROWTH_S: f64 = 18.0;

/// Work that another encoding has come to share.
#[derive(Debug, PartialEq)]
pub struct Followed {
    pub to: PathBuf,
    pub shift_s: f64,
}

/// None if the file cannot be read just now.
fn trace(clip: &Clip) -> Option<Trace> {
    let span_s = clip.span_s.clone();
    let traced = guarded(&clip.path, move |path| Ok(Trace::read(&Clip::new(path, span_s))?));
    traced.inspect_err(|fault| log::warn!("{}: {}", clip.path.display(), fault.reason)).ok()
}

/// A name only earns a candidate a closer look. The audio decides.
fn is_namesake(stray: &Stray, candidate: &Candidate) -> bool {
    let is_whole_file = candidate.address == candidate.clip.path;
    let is_alike = |address: &Path| {
        address == candidate.address || (is_whole_file && address.file_stem() == candidate.address.file_stem())
    };
    stray.address.as_deref().is_some_and(is_alike)
        && stray.duration_s.is_some_and(|duration_s| (0.5..2.0).contains(&(duration_s / candidate.clip.duration_s())))
}

impl Store {
    /// Takes the fingerprint of all of a track, unless it is kept already. Marks need that to follow it exactly.
    pub fn keep_fingerprint(&self, track: &Track) -> Result<(), StoreError> {
        let (Some(recording), Some(clip)) = (track.recording_id(), track.clip()) else { return Ok(()) };
        if self.whole_fingerprint(recording)?.is_some() {
            return Ok(());
        }
        // Other music may have taken the file's place since it was scanned.
        let centre = self.central_fingerprint(recording)?.zip(track.excerpt().ok().flatten());
        let is_unchanged = centre.is_some_and(|(centre, signal)| centre.matches(&Fingerprint::new(&signal)));
        let Some(trace) = is_unchanged.then(|| trace(&clip)).flatten() else { return Ok(()) };
        self.save_whole_fingerprint(recording, &trace.fingerprint())
    }

    fn central_fingerprint(&self, recording: RecordingId) -> Result<Option<Fingerprint>, StoreError> {
        Ok(self.feature::<Overview>(recording)?.map(|overview| overview.fingerprint))
    }

    /// Each stray is compared with each recording once, however many scans follow.
    pub(super) fn follow_work(&self) -> Result<Vec<Followed>, StoreError> {
        let (mut strays, mut followed) = (self.strays()?, Vec::new());
        let Some(oldest) = strays.iter().map(|stray| stray.sought_up_to).min() else { return Ok(followed) };
        let candidates = self.candidates_after(oldest)?;
        let centres: Vec<Option<Fingerprint>> = self.at_one_moment(|| {
            candidates.iter().map(|candidate| self.central_fingerprint(candidate.recording)).collect()
        })?;
        for stray in &mut strays {
            let centre = self.central_fingerprint(stray.recording)?;
            let is_likely = |(candidate, other): &(&Candidate, &Option<Fingerprint>)| {
                let is_as_long = stray
                    .duration_s
                    .is_none_or(|duration_s| (duration_s - candidate.clip.duration_s()).abs() < MOST_GROWTH_S);
                let sounds_alike =
                    || centre.as_ref().zip(other.as_ref()).is_some_and(|(own, other)| own.may_match(other));
                candidate.recording > stray.sought_up_to
                    && candidate.recording != stray.recording
                    && (is_namesake(stray, candidate) || (is_as_long && sounds_alike()))
            };
            let likely: Vec<&Candidate> =
                candidates.par_iter().zip(&centres).filter(is_likely).map(|(candidate, _)| candidate).collect();
            let known = self.whole_fingerprint(stray.recording)?.map(Known::Whole).or(centre.map(Known::Centre));
            let mut is_complete = true;
            for candidate in likely {
                let Some(known) = &known else { break };
                let Some(trace) = candidate.is_online.then(|| trace(&candidate.clip)).flatten() else {
                    is_complete = false;
                    continue;
                };
                log::debug!("{} is compared with work that has no track", candidate.address.display());
                if let Some(shift_s) =
                    trace.shift_from_s(known, stray.duration_s.unwrap_or(candidate.clip.duration_s()))
                    && self.join(stray.recording, candidate.recording, shift_s)?
                {
                    log::info!("work has followed its sound to {}", candidate.address.display());
                    followed.push(Followed { to: candidate.address.clone(), shift_s });
                }
            }
            if let Some(last) = candidates.last().filter(|_| is_complete) {
                stray.sought_up_to = stray.sought_up_to.max(last.recording);
            }
        }
        if !candidates.is_empty() {
            // Only a cache: a read-only library searches again.
            _ = self.mark_sought(&strays);
        }
        Ok(followed)
    }
}
