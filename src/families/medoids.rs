//! k-medoids: a greedy start, then each medoid moved to the middle of its own points until none moves.

use ndarray::Array2;

use crate::dsp::{Rows, kernels};

const MOST_ROUNDS: usize = 30;

fn least_by(points: impl Iterator<Item = usize>, cost: impl Fn(usize) -> f32) -> Option<usize> {
    points.map(|point| (cost(point), point)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point)
}

/// Up to `count` of the points. `distances` is `(points, points)`.
pub fn medoids(distances: &Array2<f32>, count: usize) -> Vec<usize> {
    let (points, mut medoids) = (0..distances.nrows(), Vec::new());
    let mut nearest = vec![f32::MAX; points.len()];
    for _ in 0..count {
        let cost = |point: usize| kernels::sum_pairs(&nearest, distances.row_slice(point), kernels::lesser);
        let Some(next) = least_by(points.clone().filter(|&point| nearest[point] > 0.0), cost) else { break };
        nearest
            .iter_mut()
            .zip(distances.row_slice(next))
            .for_each(|(nearest, &distance)| *nearest = nearest.min(distance));
        medoids.push(next);
    }
    for _ in 0..MOST_ROUNDS {
        let owners: Vec<_> = points
            .clone()
            .map(|point| least_by(medoids.iter().copied(), |medoid| distances[[medoid, point]]))
            .collect();
        let middle = |&medoid: &usize| {
            let own = points.clone().filter(|&point| owners[point] == Some(medoid));
            least_by(own.clone(), |centre| own.clone().map(|point| distances[[centre, point]]).sum()).unwrap_or(medoid)
        };
        let moved: Vec<usize> = medoids.iter().map(middle).collect();
        if std::mem::replace(&mut medoids, moved) == medoids {
            break;
        }
    }
    medoids
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_clump_gets_its_middle_and_equal_points_get_one() {
        let along = |points: &[f32]| Array2::from_shape_fn([points.len(); 2], |(a, b)| (points[a] - points[b]).abs());
        let mut found = medoids(&along(&[0.0, 1.0, 2.0, 20.0, 21.0, 23.0, 50.0]), 3);
        found.sort_unstable();
        assert_eq!((found, medoids(&along(&[1.0; 4]), 3)), (vec![1, 4, 6], vec![0]));
    }
}
