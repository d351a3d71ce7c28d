//! An order in which each track is near the last in feel and tempo.

use rayon::prelude::*;

use crate::library::{StoreError, Track};
use crate::methods::Balance;
use crate::ranking::{Ranker, Seed};
use crate::work::Pulses;

/// The work grows with the square of this.
pub const MOST_IN_FLOW: usize = 2000;
const BALANCE: Balance = Balance { sound: 0.0, same_tempo: 0.55 };
/// A step of an octave in tempo costs as much as this many steps between typical tracks.
const OCTAVE_COST: f32 = 3.0;

impl Ranker {
    /// The places of the tracks in their new order. The first stays first, and those not analysed go last.
    pub fn flow(&self, tracks: &[Option<&Track>], pulses: &Pulses) -> Result<Vec<usize>, StoreError> {
        let seed = |track: &Track| Ok(self.seed(track)?.map(|seed| Seed { pulse: pulses.of(track), ..seed }));
        let seeds: Vec<Option<Seed>> =
            tracks.iter().map(|track| track.map_or(Ok(None), seed)).collect::<Result<_, StoreError>>()?;
        let (known, unknown): (Vec<usize>, Vec<usize>) = (0..seeds.len()).partition(|&place| seeds[place].is_some());
        let seeds: Vec<Seed> = seeds.into_iter().flatten().collect();
        let step = |a: &Seed, b: &Seed| {
            let octaves = a.pulse.bpm.zip(b.pulse.bpm).map_or(0.0, |(a, b)| (a / b).log2().abs());
            self.space.distance(&a.model, &b.model, BALANCE).min(2.0) + OCTAVE_COST * octaves
        };
        let steps: Vec<Vec<f32>> = seeds
            .par_iter()
            .enumerate()
            .map(|(place, a)| seeds[..place].iter().map(|b| step(a, b)).collect())
            .collect();
        let path = short_path(seeds.len(), |a, b| steps[a.max(b)][a.min(b)]);
        Ok(path.into_iter().map(|point| known[point]).chain(unknown).collect())
    }
}

/// From point 0 through all the others: the nearest each time, then stretches reversed and points moved while that
/// shortens it (2-opt and or-opt).
fn short_path(count: usize, step: impl Fn(usize, usize) -> f32) -> Vec<usize> {
    let mut path: Vec<usize> = (0..count).collect();
    for place in 1..count {
        let nearest =
            (place..count).min_by(|&a, &b| step(path[place - 1], path[a]).total_cmp(&step(path[place - 1], path[b])));
        path.swap(place, nearest.unwrap_or(place));
    }
    let mut has_shortened = true;
    while std::mem::take(&mut has_shortened) {
        for (first, last) in (1..count).flat_map(|first| (first + 1..count).map(move |last| (first, last))) {
            let ends = |a: usize, b: usize| {
                step(path[first - 1], path[a]) + path.get(last + 1).map_or(0.0, |&after| step(path[b], after))
            };
            if ends(last, first) < ends(first, last) - 1e-4 {
                path[first..=last].reverse();
                has_shortened = true;
            }
        }
        for from in 1..count {
            let point = path.remove(from);
            let detour = |to: usize| {
                step(path[to - 1], point)
                    + path.get(to).map_or(0.0, |&after| step(point, after) - step(path[to - 1], after))
            };
            let best = (1..count)
                .min_by(|&a, &b| detour(a).total_cmp(&detour(b)))
                .filter(|&to| detour(to) < detour(from) - 1e-4);
            has_shortened |= best.is_some();
            path.insert(best.unwrap_or(from), point);
        }
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_turns_back_first_where_the_nearest_step_would_strand_a_point() {
        let points: [f32; 6] = [0.0, 9.0, 1.0, -1.5, 5.0, 3.0];
        assert_eq!(short_path(6, |a, b| (points[a] - points[b]).abs()), [0, 3, 2, 5, 4, 1]);
        assert_eq!(short_path(0, |_, _| 0.0), [0; 0]);
    }
}
