//! A ranking made into a useful list: one row for each recording, and no artist or album filling it.

use std::collections::HashMap;

use super::pull::Pull;
use super::{Hit, Ranker, Reason, Seed};
use crate::analysis::{Fingerprint, Overview};
use crate::library::{StoreError, Track, TrackId};
use crate::methods::{Balance, Model};
use crate::work::Pulses;

const MOST_PER_ALBUM: usize = 2;
const MOST_PER_ARTIST: usize = 3;
/// Copies differ in length by no more than some silence at their ends.
const COPY_SLACK_S: f64 = 15.0;
/// How far past the last row to look for more copies of the rows.
const COPY_LOOKAHEAD: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Listing {
    pub count: usize,
    pub folds_copies: bool,
    pub has_caps: bool,
}

#[derive(Clone, Debug)]
pub struct Neighbour {
    pub track: TrackId,
    pub distance: f32,
    pub reason: Option<Reason>,
    /// Other files with the same recording.
    pub copies: Vec<TrackId>,
}

#[derive(Clone, Debug, Default)]
pub struct Neighbours {
    pub rows: Vec<Neighbour>,
    /// Copies of the seeds themselves, which are no discovery.
    pub own_copies: Vec<TrackId>,
    /// Tracks nearer than the last row that the caps left out.
    pub capped: usize,
    /// The median distance of the tracks compared, against which the rows' can be judged.
    pub usual_distance: f32,
}

/// A track with what it takes to recognise its copies.
pub struct Fingerprinted<'a> {
    track: &'a Track,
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

#[derive(PartialEq, Eq, Hash)]
enum Group {
    Artist(String),
    /// Many albums are called "Live", so the folder tells them apart.
    Album(String, std::path::PathBuf),
}

fn groups(track: &Track) -> impl Iterator<Item = (Group, usize)> {
    let artist = track.tags.artist.as_ref().map(|artist| (Group::Artist(artist.to_lowercase()), MOST_PER_ARTIST));
    let album = track
        .tags
        .album
        .as_ref()
        .map(|album| (Group::Album(album.to_lowercase(), track.folder().into()), MOST_PER_ALBUM));
    artist.into_iter().chain(album)
}

impl Ranker {
    pub fn fingerprinted<'a>(&self, track: &'a Track) -> Result<Fingerprinted<'a>, StoreError> {
        let overview = track.recording_id().map(|recording| self.store().feature::<Overview>(recording)).transpose()?;
        Ok(Fingerprinted { track, fingerprint: overview.flatten().map(|overview| overview.fingerprint) })
    }

    pub fn fingerprinted_seeds(&self, seeds: &[Seed]) -> Result<Vec<Fingerprinted<'_>>, StoreError> {
        seeds.iter().filter_map(|seed| self.catalog.get(seed.track?)).map(|track| self.fingerprinted(track)).collect()
    }

    /// None where several tracks are the query, since no one reason fits them all.
    fn seed_to_explain<'a>(&self, seeds: &'a [Seed], other: &Model, balance: Balance) -> Option<&'a Seed> {
        let pulling = |pull: Pull| seeds.iter().filter(move |seed| seed.pull == pull);
        let distance = |seed: &Seed| self.space.distance(&seed.model, other, balance);
        let nearest = pulling(Pull::Either).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.or_else(|| pulling(Pull::Together).next().filter(|_| pulling(Pull::Together).count() == 1))
    }

    pub fn neighbours(
        &self,
        seeds: &[Seed],
        balance: Balance,
        listing: Listing,
        pulses: &Pulses,
        allows: impl Fn(&Track) -> bool + Sync,
    ) -> Result<Neighbours, StoreError> {
        let hits = self.nearest(seeds, balance, listing.count.saturating_mul(2), allows)?;
        let mut list = Neighbours {
            usual_distance: hits.get(hits.len() / 2).map_or(0.0, |hit| hit.distance),
            ..Default::default()
        };
        let (own, mut listed) = (self.fingerprinted_seeds(seeds)?, Vec::<Fingerprinted>::new());
        let (mut counts, mut lookahead) = (HashMap::new(), COPY_LOOKAHEAD);
        for Hit { track, model, distance } in hits {
            let is_full = list.rows.len() == listing.count;
            if is_full && (lookahead == 0 || !listing.folds_copies) {
                break;
            }
            lookahead -= usize::from(is_full);
            let candidate = self.fingerprinted(track)?;
            // A copy is about as near as what it copies, so the last row is the likeliest.
            let copied = |among: &[Fingerprinted]| {
                among.iter().rposition(|other| listing.folds_copies && other.is_copy_of(&candidate))
            };
            if copied(&own).is_some() {
                list.own_copies.push(track.id);
            } else if let Some(row) = copied(&listed) {
                list.rows[row].copies.push(track.id);
            } else if is_full {
            } else if listing.has_caps && groups(track).any(|(group, most)| counts.get(&group) >= Some(&most)) {
                list.capped += 1;
            } else {
                groups(track).for_each(|(group, _)| *counts.entry(group).or_insert(0) += 1);
                let reason = self
                    .seed_to_explain(seeds, &model, balance)
                    .and_then(|seed| self.reason(seed, &Seed::of(track, model).corrected(track, pulses)));
                list.rows.push(Neighbour { track: track.id, distance, reason, copies: Vec::new() });
                listed.push(candidate);
            }
        }
        Ok(list)
    }
}
