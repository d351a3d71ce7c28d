//! Lists that go somewhere: a radio that stays near its start, and a journey from one track to another.

use rayon::prelude::*;

use crate::dsp::stats;
use crate::library::{StoreError, Track, TrackId};
use crate::methods::Balance;
use crate::ranking::{Hit, Ranker, Seed};

/// How much a radio's next track answers to the start rather than to the track before.
const ANCHOR_SHARE: f32 = 0.6;
const SAME_ARTIST_PENALTY: f32 = 1.5;
const LEAST_POOL: usize = 100;

impl Ranker {
    /// Drops any hit that is a copy of a seed or of an earlier hit, and keeps at most `count`.
    fn distinct<'a>(&self, seeds: &[Seed], hits: Vec<Hit<'a>>, count: usize) -> Result<Vec<Hit<'a>>, StoreError> {
        let (mut seen, mut kept) = (self.fingerprinted_seeds(seeds)?, Vec::new());
        for hit in hits {
            let candidate = self.fingerprinted(hit.track)?;
            if !seen.iter().any(|other| other.is_copy_of(&candidate)) {
                seen.push(candidate);
                kept.push(hit);
            }
            if kept.len() == count {
                break;
            }
        }
        Ok(kept)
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
        let mut pool = self.distinct(&heard, hits, size)?;
        let Some(mut last) = played.last().or(seeds.first()).cloned() else { return Ok(Vec::new()) };
        let mut list = Vec::new();
        while list.len() < count {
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
        let stops = self.distinct(ends, candidates, usize::MAX)?.into_iter().map(|hit| {
            let stop = Seed::of(hit.track, hit.model);
            let [behind, ahead] = ends.each_ref().map(|end| distance(end, &stop));
            (behind / (behind + ahead).max(f32::MIN_POSITIVE), stop)
        });
        let mut stops: Vec<(f32, Seed)> = stops.collect();
        stats::sort_by_number(&mut stops, |stop| stop.0);
        let route: Vec<&Seed> =
            [&ends[0]].into_iter().chain(stops.iter().map(|(_, stop)| stop)).chain([&ends[1]]).collect();
        let squared_steps = |to: usize| route[..to].iter().map(|from| distance(from, route[to]).powi(2)).collect();
        let steps: Vec<Vec<f32>> = (0..route.len()).into_par_iter().map(squared_steps).collect();
        Ok(cheapest_stops(&steps, count.min(stops.len())).into_iter().filter_map(|stop| route[stop].track).collect())
    }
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
    use super::*;

    #[test]
    fn stops_along_a_line_are_evenly_spaced() {
        let steps: Vec<Vec<f32>> =
            (0..13).map(|to| (0..to).map(|from| ((to - from) as f32).powi(2)).collect()).collect();
        assert_eq!(cheapest_stops(&steps, 3), [3, 6, 9]);
        assert_eq!(cheapest_stops(&steps, 0), [0; 0]);
    }
}
