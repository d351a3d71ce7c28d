//! Dynamic time warping with the three unweighted steps of Sakoe and Chiba, fixed ends and no band.

use multiversion::multiversion;
use ndarray::{Array2, ArrayRef2};

use super::kernels::{LANES, Lanes, lesser, load};

/// The cost of the best path divided by its number of nodes.
///
/// Cells on one anti-diagonal do not depend on each other, so they are filled a vector at a time.
#[multiversion(targets = "simd")]
pub fn mean_cost(a: &[f32], b: &[f32]) -> f32 {
    if a.is_empty() || b.is_empty() {
        return 0.0;
    }
    const FAR: f32 = 1e30;
    // Padding that is far from everything keeps the lanes past either end off the path.
    let padded_a = [a, &[FAR; LANES]].concat();
    let reversed_b: Vec<f32> = b.iter().rev().copied().chain([-FAR; LANES]).collect();
    let size = a.len() + 1 + LANES;
    let mut costs = [vec![FAR; size], vec![FAR; size], vec![FAR; size]];
    let mut nodes = [vec![0.0; size], vec![0.0; size], vec![0.0; size]];
    costs[0][0] = 0.0;
    for diagonal in 0..a.len() + b.len() - 1 {
        let ([older, old, new], [older_nodes, old_nodes, new_nodes]) = (&mut costs, &mut nodes);
        for i in ((diagonal + 1).saturating_sub(b.len())..a.len().min(diagonal + 1)).step_by(LANES) {
            let (a, b) = (load::<LANES>(&padded_a, i), load::<LANES>(&reversed_b, b.len() - 1 + i - diagonal));
            let (both, up, left) = (load::<LANES>(older, i), load::<LANES>(old, i), load::<LANES>(old, i + 1));
            let both_nodes = load::<LANES>(older_nodes, i);
            let (up_nodes, left_nodes) = (load::<LANES>(old_nodes, i), load::<LANES>(old_nodes, i + 1));
            let (mut cost, mut count) = ([0.0; LANES], [0.0; LANES]);
            for lane in 0..LANES {
                let (up, left, both) = (up[lane], left[lane], both[lane]);
                let (up_nodes, left_nodes, both_nodes) = (up_nodes[lane], left_nodes[lane], both_nodes[lane]);
                let side = lesser(up, left);
                let side_nodes = if up < left { up_nodes } else { left_nodes };
                cost[lane] = lesser(side, both) + (a[lane] - b[lane]).abs();
                count[lane] = 1.0 + if side < both { side_nodes } else { both_nodes };
            }
            new[i + 1..i + 1 + LANES].copy_from_slice(&cost);
            new_nodes[i + 1..i + 1 + LANES].copy_from_slice(&count);
        }
        older[0] = FAR;
        costs.rotate_left(1);
        nodes.rotate_left(1);
    }
    costs[1][a.len()] / nodes[1][a.len()]
}

/// [`mean_cost`] from `a` to a different series in each lane of `b`, which is far quicker than one by one.
#[multiversion(targets = "simd")]
pub fn mean_costs(a: &[f32], b: &[Lanes]) -> Lanes {
    #[derive(Clone, Copy)]
    #[repr(align(64))]
    struct Cell {
        cost: Lanes,
        nodes: Lanes,
    }
    const OFF_PATH: Cell = Cell { cost: [1e30; LANES], nodes: [0.0; LANES] };
    let mut row = vec![OFF_PATH; b.len()];
    for (i, a) in a.iter().enumerate() {
        let (mut left, mut both) = (OFF_PATH, if i == 0 { Cell { cost: [0.0; LANES], ..OFF_PATH } } else { OFF_PATH });
        for (cell, b) in row.iter_mut().zip(b) {
            let up = *cell;
            for (lane, b) in b.iter().enumerate() {
                let (up_cost, both_cost, left_cost) = (up.cost[lane], both.cost[lane], left.cost[lane]);
                let (up_nodes, both_nodes, left_nodes) = (up.nodes[lane], both.nodes[lane], left.nodes[lane]);
                let (above, above_nodes) =
                    (lesser(up_cost, both_cost), if up_cost < both_cost { up_nodes } else { both_nodes });
                left.cost[lane] = lesser(left_cost, above) + (a - b).abs();
                left.nodes[lane] = 1.0 + if left_cost < above { left_nodes } else { above_nodes };
            }
            (*cell, both) = (left, up);
        }
    }
    row.last().map_or([0.0; LANES], |end| std::array::from_fn(|lane| end.cost[lane] / end.nodes[lane]))
}

/// The best path as indices into `a` and `b`, from their starts to their ends. Ties prefer the diagonal.
pub fn path(a: &[f32], b: &[f32]) -> Vec<[usize; 2]> {
    let mut total =
        Array2::from_shape_fn((a.len() + 1, b.len() + 1), |(i, j)| if i + j == 0 { 0.0 } else { f32::INFINITY });
    let best_before = |total: &ArrayRef2<f32>, [i, j]: [usize; 2]| {
        let steps = [[i, j - 1], [i - 1, j]];
        steps.into_iter().fold([i - 1, j - 1], |best, step| if total[step] < total[best] { step } else { best })
    };
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            total[[i, j]] = (a[i - 1] - b[j - 1]).abs() + total[best_before(&total, [i, j])];
        }
    }
    let mut path = Vec::new();
    let mut cell = [a.len(), b.len()];
    while cell[0] > 0 && cell[1] > 0 {
        path.push(cell.map(|index| index - 1));
        cell = best_before(&total, cell);
    }
    path.reverse();
    path
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_stretched_copy_costs_nothing() {
        assert_eq!(mean_cost(&[1.0, 5.0, 2.0], &[1.0, 1.0, 5.0, 5.0, 2.0]), 0.0);
        assert_eq!(mean_cost(&[0.0, 0.0], &[1.0, 3.0]), 2.0);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn the_vector_kernel_matches_the_plain_path(
            a in prop::collection::vec(0f32..1.0, 1..70),
            b in prop::collection::vec(0f32..1.0, 1..70),
        ) {
            let path = path(&a, &b);
            let plain = path.iter().map(|&[i, j]| (a[i] - b[j]).abs()).sum::<f32>() / path.len() as f32;
            prop_assert!((mean_cost(&a, &b) - plain).abs() < 1e-5);
        }
    }

    #[test]
    fn many_at_once_cost_the_same_as_one_by_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let a: Vec<f32> = (0..40).map(|_| random.f32()).collect();
        let b: Vec<Lanes> = (0..33).map(|_| std::array::from_fn(|_| random.f32())).collect();
        let one = |lane: usize| mean_cost(&a, &b.iter().map(|point| point[lane]).collect::<Vec<_>>());
        assert_eq!(mean_costs(&a, &b), std::array::from_fn(one));
    }
}
