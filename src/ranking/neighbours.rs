//! A query's nearest tracks.

use super::list::{Candidate, Lister, Listing, Neighbours};
use super::passages::Among;
use super::pool::Near;
use super::reason::explain;
use super::{Hit, Ranker, Seed};
use crate::dsp::stats;
use crate::library::{StoreError, Track};
use crate::methods::Balance;
use crate::work::Pulses;

enum Rival<'a> {
    Whole(Hit<'a>),
    Part(Near),
}

impl Ranker {
    /// `among` grooves, a track may be near by one of its parts, and each row points to its nearest passage.
    pub fn neighbours(
        &self,
        seeds: &[Seed],
        among: Option<Among>,
        balance: Balance,
        listing: Listing,
        pulses: &Pulses,
        allows: impl Fn(&Track) -> bool + Sync,
    ) -> Result<Neighbours, StoreError> {
        let hits = self.nearest(seeds, balance, listing.count.saturating_mul(2), &allows)?;
        let mut lister = Lister::new(self, seeds, listing, hits.get(hits.len() / 2).map_or(0.0, |hit| hit.distance))?;
        let mut parts = among.map(|among| among.best_parts(balance, &allows)).transpose()?.unwrap_or_default();
        let mut rivals: Vec<Rival> = hits
            .into_iter()
            .map(|hit| match parts.remove(&hit.track.id) {
                Some(part) if part.distance < hit.distance => Rival::Part(part),
                _ => Rival::Whole(hit),
            })
            .collect();
        rivals.extend(parts.into_values().map(Rival::Part));
        stats::sort_by_number(
            &mut rivals,
            |(Rival::Whole(Hit { distance, .. }) | Rival::Part(Near { distance, .. }))| *distance,
        );

        for rival in rivals {
            match (rival, among) {
                _ if !lister.wants_more() => break,
                (Rival::Whole(Hit { track, model, distance }), _) => {
                    let reason = Box::new(move || explain(&*self.space, seeds, &model, pulses.of(track), balance));
                    lister.offer(Candidate { track, distance, passage: None, spans_s: Vec::new(), reason })?;
                }
                (Rival::Part(part), Some(among)) => {
                    let Some(place) = among.place(part)? else { continue };
                    lister.offer(among.candidate(&place, place.groove.longest_span_s(), balance, pulses))?;
                }
                (Rival::Part(_), None) => {}
            }
        }
        let mut list = lister.finish();
        among.map(|among| among.point_to_passages(&mut list, balance, pulses)).transpose()?;
        Ok(list)
    }
}
