//! Which of a large library's members are worth ranking exactly.

use rayon::prelude::*;

use super::pull::{self, Pull};
use super::seed::Seed;
use crate::library::StoreError;
use crate::methods::Balance;

/// The prefilter passes this many times the usual shortlist on to the sketches.
const PREFILTER_FACTOR: usize = 12;
/// Our own sketches, which are those that have a prefilter, are exact enough for a shorter list.
const SHARE_AFTER_PREFILTER: f32 = 0.6;

/// The two measures that are cheaper than the true distance.
pub trait Sieves: Sync {
    /// To every member, if there is a prefilter.
    fn prefilter_distances(&self, seed: &Seed, balance: Balance) -> Option<Vec<f32>>;
    /// From each seed.
    fn rough_distances(&self, seeds: &[Seed], balance: Balance, members: &[usize])
    -> Result<Vec<Vec<f32>>, StoreError>;
}

pub struct Wanted<'a> {
    pub usual_count: usize,
    pub least_count: usize,
    pub is_allowed: &'a (dyn Fn(&usize) -> bool + Sync),
}

/// In their first order.
pub fn shortlist(
    sieves: &dyn Sieves,
    size: usize,
    seeds: &[Seed],
    balance: Balance,
    wanted: &Wanted,
) -> Result<Vec<usize>, StoreError> {
    // What is near any of several seeds is near one, so each can search by itself, for its share of the list.
    if seeds.len() > 1 && seeds.iter().all(|seed| seed.pull == Pull::Either) {
        let share = Wanted { usual_count: wanted.usual_count / seeds.len(), ..*wanted };
        let each = seeds.par_chunks(1).map(|seed| shortlist(sieves, size, seed, balance, &share));
        let mut members = each.collect::<Result<Vec<_>, _>>()?.concat();
        members.sort_unstable();
        members.dedup();
        return Ok(members);
    }
    let (mut members, mut count): (Vec<usize>, _) = ((0..size).collect(), wanted.usual_count.max(wanted.least_count));
    if let Some(each) = seeds.iter().map(|seed| sieves.prefilter_distances(seed, balance)).collect() {
        members = best(&members, &pulled(seeds, each), count.saturating_mul(PREFILTER_FACTOR), wanted.is_allowed);
        count = ((wanted.usual_count as f32 * SHARE_AFTER_PREFILTER) as usize).max(wanted.least_count);
    }
    let each = sieves.rough_distances(seeds, balance, &members)?;
    Ok(best(&members, &pulled(seeds, each), count, wanted.is_allowed))
}

/// From the distances of each seed, those of all together.
fn pulled(seeds: &[Seed], mut each: Vec<Vec<f32>>) -> Vec<f32> {
    if each.len() <= 1 {
        return each.pop().unwrap_or_default();
    }
    let of_member = |place| pull::rough_distance(seeds.iter().zip(&each).map(|(seed, all)| (seed.pull, all[place])));
    (0..each[0].len()).map(of_member).collect()
}

/// The `count` allowed members with the least distances, in their first order. Few are asked about unless many are
/// refused.
fn best(members: &[usize], distances: &[f32], count: usize, is_allowed: &dyn Fn(&usize) -> bool) -> Vec<usize> {
    let mut keys: Vec<Key> =
        distances.iter().zip(members).map(|(&distance, &member)| Key::new(distance, member)).collect();
    let (mut kept, mut rest, mut step) = (Vec::new(), &mut keys[..], count.saturating_add(count / 8 + 1));
    while kept.len() < count && !rest.is_empty() {
        if step < rest.len() {
            rest.select_nth_unstable(step);
        }
        let (nearer, further) = rest.split_at_mut(step.min(rest.len()));
        nearer.sort_unstable();
        kept.extend(nearer.iter().map(Key::member).filter(is_allowed).take(count - kept.len()));
        (rest, step) = (further, step.saturating_mul(4));
    }
    kept.sort_unstable();
    kept
}

/// A distance and then a member as one number, which is several times quicker to order than the pair.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key(i64);

impl Key {
    fn new(distance: f32, member: usize) -> Self {
        // Negative numbers order backwards by their bits.
        let bits = distance.to_bits() as i32;
        Self(i64::from(bits ^ (bits >> 31 & i32::MAX)) << 32 | member as i64)
    }

    fn member(&self) -> usize {
        self.0 as u32 as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_that_are_allowed_are_kept_and_ties_go_to_the_first() {
        let (members, distances) = ([2, 3, 5, 7, 8, 9], [0.5, -1.0, 0.5, -3.0, -2.0, 4.0]);
        assert_eq!(best(&members, &distances, 2, &|_| true), [7, 8]);
        assert_eq!(best(&members, &distances, 2, &|member| *member < 7), [2, 3]);
        assert_eq!(best(&members, &distances, 9, &|member| member % 2 == 0), [2, 8]);
    }
}
