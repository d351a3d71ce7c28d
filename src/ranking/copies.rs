//! Telling the copies of a recording from other tracks.

use std::collections::{BTreeMap, HashSet};

use super::{Ranker, Seed};
use crate::analysis::{Fingerprint, Overview};
use crate::library::{RecordingId, StoreError, Track};

/// Copies differ in length by no more than some silence at their ends.
const COPY_SLACK_S: f64 = 15.0;
/// Of the tracks that are longer than one, and of those that are not. It keeps a list's cost in line with its length.
const MOST_COMPARED: usize = 200;

/// A track with what it takes to recognise its copies.
pub struct Fingerprinted<'a> {
    pub(super) track: &'a Track,
    fingerprint: Option<Fingerprint>,
}

impl Fingerprinted<'_> {
    pub fn is_copy_of(&self, other: &Self) -> bool {
        let gap_s = self.track.duration_s().zip(other.track.duration_s()).map(|(a, b)| (a - b).abs());
        let prints = self.fingerprint.as_ref().zip(other.fingerprint.as_ref());
        self.track.recording_id() == other.track.recording_id()
            || (gap_s.is_some_and(|gap_s| gap_s < COPY_SLACK_S) && prints.is_some_and(|(a, b)| a.matches(b)))
    }
}

impl Ranker {
    pub fn fingerprinted<'a>(&self, track: &'a Track) -> Result<Fingerprinted<'a>, StoreError> {
        let overview = track.recording_id().map(|recording| self.store().feature::<Overview>(recording)).transpose()?;
        Ok(Fingerprinted { track, fingerprint: overview.flatten().map(|overview| overview.fingerprint) })
    }

    pub fn fingerprinted_seeds(&self, seeds: &[Seed]) -> Result<Vec<Fingerprinted<'_>>, StoreError> {
        seeds.iter().filter_map(|seed| self.catalog.get(seed.track?)).map(|track| self.fingerprinted(track)).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    length_ms: u64,
    turn: usize,
}

/// The tracks of a list that may grow very long.
#[derive(Default)]
pub struct Taken<'a> {
    recordings: HashSet<Option<RecordingId>>,
    by_length: BTreeMap<Place, Fingerprinted<'a>>,
}

impl<'a> Taken<'a> {
    fn place(&self, track: &Track) -> Place {
        Place { length_ms: (track.duration_s().unwrap_or(0.0) * 1e3) as u64, turn: self.by_length.len() }
    }

    pub fn add(&mut self, one: Fingerprinted<'a>) {
        self.recordings.insert(one.track.recording_id());
        self.by_length.insert(self.place(one.track), one);
    }

    /// Only those that are nearest in length are looked at.
    pub fn has_copy_of(&self, one: &Fingerprinted<'a>) -> bool {
        let place = self.place(one.track);
        let (shorter, longer) = (self.by_length.range(..place).rev(), self.by_length.range(place..));
        let mut nearest = shorter.take(MOST_COMPARED).chain(longer.take(MOST_COMPARED));
        self.recordings.contains(&one.track.recording_id()) || nearest.any(|(_, other)| other.is_copy_of(one))
    }
}
