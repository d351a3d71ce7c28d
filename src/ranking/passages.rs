//! Lists of passages, and what grooves add to a list of tracks.

use std::collections::BTreeMap;
use std::ops::Range;

use super::grooves::{GrooveRanker, GrooveSeeds, Home};
use super::list::{Candidate, Lister, Listing, Neighbours, Passage};
use super::pool::Near;
use super::reason::explain;
use super::{Ranker, Seed};
use crate::analysis::{Groove, SHORTEST_SPAN_S};
use crate::dsp::stats;
use crate::library::{StoreError, Track, TrackId};
use crate::methods::{Balance, Model};
use crate::span;
use crate::work::Pulses;

/// A track of n grooves has n + 1 chances to be near, and the distance of its best is multiplied by this power of that.
const HANDICAP_EXPONENT: f32 = 0.35;
/// Few tracks are neighbours by a part, so this share of the usual shortlist finds them.
const PARTS_SHORTLIST_SHARE: f32 = 0.3;
/// Grooves are more than tracks, and described more coarsely, so their shortlist is this many times the usual.
const PASSAGES_SHORTLIST_FACTOR: f32 = 1.7;

/// A standard deviation nearer than a typical pair.
const LIKE_DISTANCE: f32 = 0.5;

/// One of a track's grooves, as it stands to a query.
pub(super) struct Place<'a> {
    pub track: &'a Track,
    pub groove: Groove,
    pub model: Model,
    pub distance: f32,
}

/// A search among grooves.
#[derive(Clone, Copy)]
pub struct Among<'a> {
    pub ranker: &'a GrooveRanker,
    pub seeds: &'a GrooveSeeds,
}

fn passage(track: &Track, groove: &Groove, span_s: &Range<f64>, pulses: &Pulses) -> Passage {
    Passage { span_s: span_s.clone(), pulse: pulses.of_passage(track, span_s, groove.pulse) }
}

/// What remains of some spans beside a passage, as far as it is long enough to have a feel.
fn beside(spans_s: &[Range<f64>], passage_s: &Range<f64>) -> Vec<Range<f64>> {
    let remains = |span_s: &Range<f64>| {
        span::around(span_s, passage_s)
            .map(|side_s| (side_s == *span_s || span::length(&side_s) >= SHORTEST_SPAN_S).then_some(side_s))
    };
    spans_s.iter().flat_map(remains).flatten().collect()
}

impl<'a> Among<'a> {
    /// None if the store has lost it.
    pub(super) fn place(self, Near { member, model, distance }: Near) -> Result<Option<Place<'a>>, StoreError> {
        Ok(self.ranker.groove(member)?.map(|groove| Place {
            track: self.ranker.track_of(member),
            groove,
            model,
            distance,
        }))
    }

    /// Of one of its spans.
    pub(super) fn candidate(
        self,
        place: &Place<'a>,
        span_s: &Range<f64>,
        balance: Balance,
        pulses: &Pulses,
    ) -> Candidate<'a> {
        let (passage, model) = (passage(place.track, &place.groove, span_s, pulses), place.model.clone());
        let (space, pulse) = (&*self.ranker.pool.space, passage.pulse);
        let reason = Box::new(move || explain(space, &self.seeds.seeds, &model, pulse, balance));
        Candidate {
            track: place.track,
            distance: place.distance,
            passage: Some(passage),
            spans_s: place.groove.spans_s.clone(),
            reason,
        }
    }

    /// The nearest groove of each track that has several, at a distance that allows for how many.
    pub(super) fn best_parts(
        self,
        balance: Balance,
        allows: impl Fn(&Track) -> bool + Sync,
    ) -> Result<BTreeMap<TrackId, Near>, StoreError> {
        let (Self { ranker, seeds }, mut best) = (self, BTreeMap::new());
        let count = (ranker.limits.shortlist as f32 * PARTS_SHORTLIST_SHARE) as usize;
        let is_part = |member, track: &Track| ranker.company_of(member) > 1 && allows(track);
        for near in ranker.nearest(seeds, balance, [count, 0], is_part)? {
            let handicap = (ranker.company_of(near.member) as f32 + 1.0).powf(HANDICAP_EXPONENT);
            best.entry(ranker.track_of(near.member).id).or_insert(Near { distance: near.distance * handicap, ..near });
        }
        Ok(best)
    }

    /// Gives each row that has none the passage of its track that is nearest the query, if the track has been heard.
    pub(super) fn point_to_passages(
        self,
        list: &mut Neighbours,
        balance: Balance,
        pulses: &Pulses,
    ) -> Result<(), StoreError> {
        let Self { ranker, seeds } = self;
        let lacking = list.rows.iter().filter(|row| row.passage.is_none() && !seeds.seeds.is_empty());
        let members: Vec<usize> = lacking.flat_map(|row| ranker.members_of(row.track)).collect();
        for near in ranker.pool.ranked(&seeds.seeds, balance, &members)? {
            let track = ranker.track_of(near.member);
            if let Some(row) = list.rows.iter_mut().find(|row| row.track == track.id && row.passage.is_none()) {
                let Some(groove) = ranker.groove(near.member)? else { continue };
                let pulse = row.passage.insert(passage(track, &groove, groove.longest_span_s(), pulses)).pulse;
                let (own, whole) = (groove.pulse.stated(), track.measured_pulse().stated());
                let is_unlike_its_track = !own.is_unsure() && (!own.has_beat_of(whole) || own.metre != whole.metre);
                // The tempo and the reason of such a track as a whole would not be those of what makes it near.
                if near.distance < row.distance && is_unlike_its_track && ranker.company_of(near.member) > 1 {
                    row.reason = explain(&*ranker.pool.space, &seeds.seeds, &near.model, pulse, balance);
                    row.is_by_passage = true;
                }
            }
        }
        Ok(())
    }

    /// The rest of a passage's own track, the nearest first.
    fn home_places(self, balance: Balance) -> Vec<Place<'a>> {
        let Some(Home { track, passage_s, grooves }) = &self.seeds.home else { return Vec::new() };
        let place = |(groove, model): &(Groove, Model)| {
            let groove = Groove { spans_s: beside(&groove.spans_s, passage_s), ..*groove };
            let distance = self.ranker.pool.distance(&self.seeds.seeds, model, balance);
            (!groove.spans_s.is_empty()).then(|| Place { track, groove, model: model.clone(), distance })
        };
        let mut places: Vec<Place> = grooves.iter().filter_map(place).collect();
        stats::sort_by_number(&mut places, |place| place.distance);
        places
    }
}

impl Ranker {
    /// The nearest passages of other tracks, and of its own if the query is a passage.
    pub fn passages(
        &self,
        seeds: &[Seed],
        among: Among,
        balance: Balance,
        listing: Listing,
        pulses: &Pulses,
        allows: impl Fn(&Track) -> bool + Sync,
    ) -> Result<Neighbours, StoreError> {
        let usual_count = (among.ranker.limits.shortlist as f32 * PASSAGES_SHORTLIST_FACTOR) as usize;
        let counts = [usual_count, listing.count.saturating_mul(2)];
        let nearest = among.ranker.nearest(among.seeds, balance, counts, |_, track| allows(track))?;
        let home = among.home_places(balance);
        let usual = nearest.get(nearest.len() / 2).map(|near| near.distance);
        let usual_distance = usual.or(home.last().map(|place| place.distance)).unwrap_or(0.0);

        let (mut lister, mut own) = (Lister::new(self, seeds, listing, usual_distance)?, home.iter().peekable());
        let mut nearest = nearest.into_iter().peekable();
        while lister.wants_more() {
            let other;
            let is_nearer = |place: &&Place| nearest.peek().is_none_or(|near| place.distance <= near.distance);
            let (place, is_home) = if let Some(place) = own.next_if(is_nearer) {
                (place, true)
            } else {
                let Some(near) = nearest.next() else { break };
                let Some(place) = among.place(near)? else { continue };
                other = place;
                (&other, false)
            };
            let longest_s = place.groove.longest_span_s();
            let repeats =
                place.groove.spans_s.iter().filter(|&span_s| span_s != longest_s && (is_home || !listing.has_caps));
            for span_s in [longest_s].into_iter().chain(repeats) {
                lister.offer(among.candidate(place, span_s, balance, pulses))?;
            }
        }
        let mut list = lister.finish();
        // In a small library, even an unlike place is listed.
        let farthest = list.rows.last().map_or(0.0, |row| row.distance).min(LIKE_DISTANCE);
        let alike = home.iter().take_while(|place| place.distance <= farthest);
        list.own_places_s = alike.flat_map(|place| place.groove.spans_s.clone()).collect();
        Ok(list)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_passage_is_cut_out_of_its_own_span_and_leaves_no_scraps() {
        let spans_s = [0.0..6.0, 20.0..100.0, 120.0..140.0];
        assert_eq!(beside(&spans_s, &(50.0..60.0)), [0.0..6.0, 20.0..50.0, 60.0..100.0, 120.0..140.0]);
        assert_eq!(beside(&spans_s, &(22.0..125.0)), [0.0..6.0, 125.0..140.0]);
    }
}
