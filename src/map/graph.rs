//! Each track's nearest neighbours.

use ndarray::ArrayRef2;
use rayon::prelude::*;

use crate::dsp::{Rows, kernels};

const TREES: u64 = 12;
const LEAF_SIZE: usize = 96;

/// The places of the `count` least distances, the least first, leaving out the track's own.
pub fn least(distances: &[f32], own: usize, count: usize) -> Vec<u32> {
    let mut places: Vec<u32> = (0..distances.len() as u32).filter(|&place| place as usize != own).collect();
    let by_distance = |a: &u32, b: &u32| distances[*a as usize].total_cmp(&distances[*b as usize]).then(a.cmp(b));
    if count < places.len() {
        places.select_nth_unstable_by(count, by_distance);
    }
    places.truncate(count);
    places.sort_unstable_by(by_distance);
    places.shrink_to_fit();
    places
}

/// Halves the points along the line between two of them, again and again, until near ones share a leaf.
fn sort_into_leaves(
    points: &ArrayRef2<f32>,
    members: &mut [u32],
    random: &mut fastrand::Rng,
    leaves: &mut Vec<Vec<u32>>,
) {
    if members.len() <= LEAF_SIZE {
        return leaves.push(members.to_vec());
    }
    let [from, to] = [(); 2].map(|()| points.row_slice(members[random.usize(..members.len())] as usize));
    let direction: Vec<f32> = from.iter().zip(to).map(|(from, to)| to - from).collect();
    members.sort_by_cached_key(|&member| (1e3 * kernels::dot(&direction, points.row_slice(member as usize))) as i64);
    let (lower, upper) = members.split_at_mut(members.len() / 2);
    sort_into_leaves(points, lower, random, leaves);
    sort_into_leaves(points, upper, random, leaves);
}

/// For `(points, dimensions)`, by a forest of random projection trees.
pub fn approximate_neighbours(points: &ArrayRef2<f32>, count: usize) -> Vec<Vec<u32>> {
    let distance =
        |a: u32, b: u32| kernels::squared_distance(points.row_slice(a as usize), points.row_slice(b as usize));
    let mut found: Vec<Vec<u32>> = vec![Vec::new(); points.nrows()];
    for tree in 0..TREES {
        let (mut members, mut leaves): (Vec<u32>, _) = ((0..points.nrows() as u32).collect(), Vec::new());
        sort_into_leaves(points, &mut members, &mut fastrand::Rng::with_seed(tree), &mut leaves);
        let improve = |member: u32, leaf: &[u32]| {
            let known = &found[member as usize];
            let candidates: Vec<u32> =
                leaf.iter().filter(|&other| *other != member && !known.contains(other)).chain(known).copied().collect();
            let distances: Vec<f32> = candidates.iter().map(|&other| distance(member, other)).collect();
            (member, least(&distances, usize::MAX, count).iter().map(|&place| candidates[place as usize]).collect())
        };
        let improved: Vec<(u32, Vec<u32>)> =
            leaves.par_iter().flat_map_iter(|leaf| leaf.iter().map(|&member| improve(member, leaf))).collect();
        improved.into_iter().for_each(|(member, neighbours)| found[member as usize] = neighbours);
    }
    found
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;

    #[test]
    fn the_forest_finds_nearly_all_true_neighbours() {
        let mut random = fastrand::Rng::with_seed(1);
        let points = Array2::from_shape_fn((1500, 6), |(_, _)| random.f32());
        let hits: usize = (approximate_neighbours(&points, 10).iter().enumerate())
            .map(|(own, found)| {
                let distances: Vec<f32> =
                    points.row_slices().map(|row| kernels::squared_distance(row, points.row_slice(own))).collect();
                least(&distances, own, 10).iter().filter(|neighbour| found.contains(neighbour)).count()
            })
            .sum();
        assert!(hits > 14_500, "{hits}");
    }
}
