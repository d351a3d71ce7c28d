//! A ranking made into a useful list: one row for each recording, and no track, artist or album filling it.

use std::collections::HashMap;
use std::ops::Range;

use super::copies::Fingerprinted;
use super::{Ranker, Reason, Seed};
use crate::analysis::Pulse;
use crate::library::{Album, StoreError, Track, TrackId};
use crate::units;
use crate::work::Pulses;

const MOST_PASSAGES_PER_TRACK: usize = 3;
const MOST_PER_ALBUM: usize = 2;
const MOST_PER_ARTIST: usize = 3;
/// How far past the last row to look for more copies of the rows.
const COPY_LOOKAHEAD: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Listing {
    pub count: usize,
    pub folds_copies: bool,
    pub has_caps: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Passage {
    pub span_s: Range<f64>,
    pub pulse: Pulse,
}

#[derive(Clone, Debug)]
pub struct Neighbour {
    pub track: TrackId,
    pub distance: f32,
    pub reason: Option<Reason>,
    /// Other files with the same recording.
    pub copies: Vec<TrackId>,
    /// Where its track is nearest the query. None until the second pass has heard it.
    pub passage: Option<Passage>,
    /// Whether it is listed for that passage, and its reason is that passage's.
    pub is_by_passage: bool,
}

impl Neighbour {
    /// The passage that it is listed for.
    pub fn part(&self) -> Option<&Passage> {
        self.passage.as_ref().filter(|_| self.is_by_passage)
    }

    /// Whether it lists this passage, or with none this track whole.
    pub fn is(&self, track: TrackId, passage_s: Option<&Range<f64>>) -> bool {
        self.track == track && self.part().map(|part| &part.span_s) == passage_s
    }

    /// Such as "Party mix, 12:40-14:22", from its track's name.
    pub fn named(&self, name: &str) -> String {
        self.part().map_or_else(|| name.into(), |part| format!("{name}, {}", units::clock_span(&part.span_s)))
    }

    pub fn pulse(&self, track: &Track, pulses: &Pulses) -> Pulse {
        self.part().map_or_else(|| pulses.of(track), |part| part.pulse)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Neighbours {
    pub rows: Vec<Neighbour>,
    /// Copies of the seeds themselves, which are no discovery.
    pub own_copies: Vec<TrackId>,
    /// How many that are nearer than the last row the caps left out.
    pub capped: usize,
    /// The median distance of those compared, against which the rows' can be judged.
    pub usual_distance: f32,
    /// In a list of passages like a passage: the other places in its own track that are like it.
    pub own_places_s: Vec<Range<f64>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Group<'a> {
    Artist(String),
    Album(Album<'a>),
}

fn groups(track: &Track) -> impl Iterator<Item = (Group<'_>, usize)> {
    let artist = track.real_artist().map(|artist| (Group::Artist(artist.to_lowercase()), MOST_PER_ARTIST));
    let album = track.tags.album.as_ref().map(|_| (Group::Album(track.album()), MOST_PER_ALBUM));
    artist.into_iter().chain(album)
}

/// What may become a row.
pub(super) struct Candidate<'a> {
    pub track: &'a Track,
    pub distance: f32,
    pub passage: Option<Passage>,
    /// Wherever else its groove occurs too.
    pub spans_s: Vec<Range<f64>>,
    /// Asked only of those that do.
    pub reason: Box<dyn FnOnce() -> Option<Reason> + 'a>,
}

/// Is offered candidates, the nearest first.
pub(super) struct Lister<'a> {
    ranker: &'a Ranker,
    listing: Listing,
    own: Vec<Fingerprinted<'a>>,
    /// One for each row.
    listed: Vec<Fingerprinted<'a>>,
    counts: HashMap<Group<'a>, usize>,
    lookahead: usize,
    list: Neighbours,
}

fn add_once(ids: &mut Vec<TrackId>, id: TrackId) {
    ids.extend((!ids.contains(&id)).then_some(id));
}

impl<'a> Lister<'a> {
    pub fn new(ranker: &'a Ranker, seeds: &[Seed], listing: Listing, usual_distance: f32) -> Result<Self, StoreError> {
        Ok(Self {
            ranker,
            listing,
            own: ranker.fingerprinted_seeds(seeds)?,
            listed: Vec::new(),
            counts: HashMap::new(),
            lookahead: if listing.folds_copies { COPY_LOOKAHEAD } else { 0 },
            list: Neighbours { usual_distance, ..Neighbours::default() },
        })
    }

    fn is_full(&self) -> bool {
        self.list.rows.len() == self.listing.count
    }

    pub fn wants_more(&self) -> bool {
        !self.is_full() || self.lookahead > 0
    }

    pub fn offer(
        &mut self,
        Candidate { track, distance, passage, spans_s, reason }: Candidate<'a>,
    ) -> Result<(), StoreError> {
        let (is_full, candidate) = (self.is_full(), self.ranker.fingerprinted(track)?);
        self.lookahead = self.lookahead.saturating_sub(is_full.into());
        let is_copy = |other: &Fingerprinted| {
            self.listing.folds_copies && other.track.id != track.id && other.is_copy_of(&candidate)
        };
        let is_seed = self.own.iter().any(|own| own.track.id == track.id) || track.id == TrackId::OUTSIDE;
        let is_kin = |row: &usize| self.list.rows[*row].track == track.id || is_copy(&self.listed[*row]);
        let kin: Vec<usize> = (0..self.listed.len()).filter(is_kin).collect();
        // Files with one middle may differ elsewhere, so a passage is a copy only of one at the same place.
        let is_same_place = |row: &Neighbour| {
            let holds =
                |part: &Passage| spans_s.iter().any(|own_s| part.span_s.contains(&own_s.start.midpoint(own_s.end)));
            row.track != track.id && (passage.is_none() || row.part().is_none_or(holds))
        };
        let (earlier, copied) = (kin.len(), kin.iter().copied().rfind(|&row| is_same_place(&self.list.rows[row])));
        let is_capped = match earlier {
            0 => !is_seed && groups(track).any(|(group, most)| self.counts.get(&group) >= Some(&most)),
            _ => earlier >= MOST_PASSAGES_PER_TRACK,
        };
        if !is_seed && self.own.iter().any(is_copy) {
            add_once(&mut self.list.own_copies, track.id);
        } else if let Some(row) = copied.filter(|_| !is_seed) {
            add_once(&mut self.list.rows[row].copies, track.id);
        } else if is_full {
        } else if self.listing.has_caps && is_capped {
            self.list.capped += 1;
        } else {
            for (group, _) in groups(track).filter(|_| earlier == 0 && !is_seed) {
                *self.counts.entry(group).or_insert(0) += 1;
            }
            let (is_by_passage, copies) = (passage.is_some(), Vec::new());
            self.list.rows.push(Neighbour {
                track: track.id,
                distance,
                reason: reason(),
                copies,
                passage,
                is_by_passage,
            });
            self.listed.push(candidate);
        }
        Ok(())
    }

    pub fn finish(self) -> Neighbours {
        self.list
    }
}
