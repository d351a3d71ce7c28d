//! Lists that go somewhere: a radio that stays near its start, and a journey from one track to another. The work of
//! each grows no faster than its length.

use rayon::prelude::*;

use crate::dsp::stats;
use crate::library::{StoreError, Track, TrackId};
use crate::methods::Balance;
use crate::ranking::{Hit, Ranker, Seed, Taken};

/// How much a radio's next track answers to the start rather than to the track before.
const ANCHOR_SHARE: f32 = 0.6;
const SAME_ARTIST_PENALTY: f32 = 1.5;
const LEAST_POOL: usize = 100;
/// A radio's next track is one of so many that are nearest its start and have not yet played.
const MOST_CHOICES: usize = 200;
/// A longer journey is planned in legs of so many stops.
const LEG_STOPS: usize = 50;

impl Ranker {
    /// Without any hit that is a copy of a seed or of an earlier hit.
    fn distinct<'a>(
        &'a self,
        seeds: &[Seed],
        hits: Vec<Hit<'a>>,
    ) -> Result<impl Iterator<Item = Result<Hit<'a>, StoreError>> + use<'a>, StoreError> {
        let mut taken = Taken::default();
        self.fingerprinted_seeds(seeds)?.into_iter().for_each(|seed| taken.add(seed));
        Ok(hits.into_iter().filter_map(move |hit| match self.fingerprinted(hit.track) {
            Ok(one) if taken.has_copy_of(&one) => None,
            one => Some(one.map(|one| taken.add(one)).map(|()| hit)),
        }))
    }

    /// Up to `count` tracks to follow the seeds, each near both them and the one before. A longer list with the same
    /// start begins with none of `played` or their copies.
    pub fn radio(
        &self,
        seeds: &[Seed],
        balance: Balance,
        count: usize,
        played: &[Seed],
        allows: impl Fn(&Track) -> bool + Sync,
    ) -> Result<Vec<TrackId>, StoreError> {
        let size = count.saturating_mul(2).max(LEAST_POOL);
        let hits = self.nearest(seeds, balance, size.saturating_add(played.len()), allows)?;
        let heard: Vec<Seed> = seeds.iter().chain(played).cloned().collect();
        let (mut waiting, mut pool) = (self.distinct(&heard, hits)?.take(size), Vec::new());
        let Some(mut last) = played.last().or(seeds.first()).cloned() else { return Ok(Vec::new()) };
        let mut list = Vec::new();
        while list.len() < count {
            for hit in waiting.by_ref().take(MOST_CHOICES - pool.len()) {
                pool.push(hit?);
            }
            let last_artist = last.track.and_then(|id| self.catalog.get(id)?.real_artist());
            let cost = |hit: &Hit| {
                let step = self.space.distance(&last.model, &hit.model, balance);
                let repeats_artist = last_artist.is_some() && last_artist == hit.track.real_artist();
                (ANCHOR_SHARE * hit.distance + (1.0 - ANCHOR_SHARE) * step)
                    * if repeats_artist { SAME_ARTIST_PENALTY } else { 1.0 }
            };
            let Some((next, _)) = pool.iter().map(cost).enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            let Hit { track, model, .. } = pool.remove(next);
            last = Seed::of(track, model);
            list.push(track.id);
        }
        Ok(list)
    }

    /// Up to `count` tracks to lie between two others, each further along than the last. Among such lists it is the
    /// one with the least sum of squared steps, which favours even ones.
    pub fn journey(&self, ends: &[Seed; 2], balance: Balance, count: usize) -> Result<Vec<TrackId>, StoreError> {
        let (size, mut candidates) = (count.saturating_mul(2).max(LEAST_POOL), Vec::new());
        for seeds in [&ends[..], &ends[..1], &ends[1..]] {
            candidates.extend(self.nearest(seeds, balance, size, |_| true)?.into_iter().take(size));
        }
        let distance = |a: &Seed, b: &Seed| self.space.distance(&a.model, &b.model, balance);
        let progress = |stop: &Seed| {
            let [behind, ahead] = ends.each_ref().map(|end| distance(end, stop));
            behind / (behind + ahead).max(f32::MIN_POSITIVE)
        };
        let stops = self.distinct(ends, candidates)?.map(|hit| hit.map(|hit| Seed::of(hit.track, hit.model)));
        let mut stops: Vec<(f32, Seed)> =
            stops.map(|stop| stop.map(|stop| (progress(&stop), stop))).collect::<Result<_, _>>()?;
        stats::sort_by_number(&mut stops, |stop| stop.0);
        let route: Vec<&Seed> =
            [&ends[0]].into_iter().chain(stops.iter().map(|(_, stop)| stop)).chain([&ends[1]]).collect();
        let chosen = stops_by_legs(stops.len(), count, |from, to| distance(route[from], route[to]).powi(2));
        Ok(chosen.into_iter().filter_map(|stop| route[stop].track).collect())
    }
}

/// Up to `count` of the points from 1 to `offered`, for a cheap way from point 0 to the one after them. Each leg has its
/// share of the points, and leads from the last leg's last stop towards the next leg's first point.
fn stops_by_legs(offered: usize, count: usize, step: impl Fn(usize, usize) -> f32 + Sync) -> Vec<usize> {
    let (count, mut stops) = (count.min(offered), Vec::new());
    while stops.len() < count {
        let wanted = LEG_STOPS.min(count - stops.len());
        let [first, beyond] = [stops.len(), stops.len() + wanted].map(|made| 1 + made * offered / count);
        let leg: Vec<usize> = [stops.last().copied().unwrap_or(0)].into_iter().chain(first..=beyond).collect();
        let steps_into = |to: usize| leg[..to].iter().map(|&from| step(from, leg[to])).collect();
        let steps: Vec<Vec<f32>> = (0..leg.len()).into_par_iter().map(steps_into).collect();
        stops.extend(cheapest_stops(&steps, wanted).into_iter().map(|stop| leg[stop]));
    }
    stops
}

/// The `count` stops on the cheapest way from the first point to the last, where `steps[to][from]` needs `from < to`.
fn cheapest_stops(steps: &[Vec<f32>], count: usize) -> Vec<usize> {
    let mut costs: Vec<f32> = (0..steps.len()).map(|point| if point == 0 { 0.0 } else { f32::INFINITY }).collect();
    let mut came_from: Vec<Vec<usize>> = Vec::new();
    for _ in 0..=count {
        let best_way = |into: &Vec<f32>| {
            let ways = into.iter().zip(&costs).map(|(step, cost)| cost + step).enumerate();
            ways.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f32::INFINITY))
        };
        let origins;
        (origins, costs) = steps.iter().map(best_way).unzip();
        came_from.push(origins);
    }
    let mut point = steps.len() - 1;
    let back = |origins: &Vec<usize>| {
        point = origins[point];
        point
    };
    let mut stops: Vec<usize> = came_from[1..].iter().rev().map(back).collect();
    stops.reverse();
    stops
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    fn along_a_line(from: usize, to: usize) -> f32 {
        ((to - from) as f32).powi(2)
    }

    #[test]
    fn stops_along_a_line_are_evenly_spaced() {
        assert_eq!(stops_by_legs(11, 3, along_a_line), [3, 6, 9]);
        assert_eq!(stops_by_legs(11, 0, along_a_line), [0; 0]);
        assert_eq!(stops_by_legs(120, 999, along_a_line), Vec::from_iter(1..=120));
    }

    #[test]
    fn a_long_way_stays_even_and_weighs_steps_in_line_with_its_length() {
        let [short, long] = [100, 1000].map(|count| {
            let weighed = AtomicUsize::new(0);
            let stops = stops_by_legs(4 * count, count, |from, to| {
                weighed.fetch_add(1, Ordering::Relaxed);
                along_a_line(from, to)
            });
            assert!(
                stops.len() == count && stops.array_windows().all(|[a, b]| (3..=8).contains(&(b - a))),
                "{stops:?}"
            );
            weighed.into_inner()
        });
        assert_eq!(long, 10 * short);
    }
}
