//! Stochastic descent on the pull of neighbours and the push of random pairs.

use super::outline::{NEIGHBOURS, Outline, Point};

/// Updates of one neighbour pair in all, which a small library spends on more rounds.
const BUDGET: usize = 200_000_000;
const ROUNDS: std::ops::RangeInclusive<usize> = 100..=1500;
const PUSHES_PER_PULL: usize = 4;
/// Stronger than UMAP's, which opens clumps out so that their tracks can be told apart and clicked.
const REPULSION: f32 = 3.0;
const LONGEST_STEP: f32 = 4.0;

/// None if `is_cancelled` turns true on the way.
pub fn settle(outline: &Outline, is_cancelled: &(dyn Fn() -> bool + Sync)) -> Option<Vec<Point>> {
    let count = outline.principal.len();
    let mut random = fastrand::Rng::with_seed(1);
    let spread = (outline.principal.iter().map(|[x, y]| x * x + y * y).sum::<f32>() / count as f32).sqrt().max(1e-6);
    let size = (count as f32).powf(0.25) / spread;
    let mut points: Vec<Point> =
        outline.principal.iter().map(|point| point.map(|value| value * size + 0.01 * random.f32())).collect();

    let rounds = (BUDGET / (count * NEIGHBOURS).max(1)).clamp(*ROUNDS.start(), *ROUNDS.end());
    for round in 0..rounds {
        if is_cancelled() {
            return None;
        }
        let rate = 0.5 * (1.0 - round as f32 / rounds as f32).powi(2);
        for (own, neighbours) in outline.neighbours.iter().enumerate() {
            let mut point = points[own];
            for (rank, &neighbour) in neighbours.iter().enumerate() {
                let rate = rate / (1.0 + 0.15 * rank as f32);
                let pull = force(point, points[neighbour as usize], |square| -2.0 * rate / (1.0 + square));
                let other = &mut points[neighbour as usize];
                (point, *other) =
                    ([0, 1].map(|axis| point[axis] + pull[axis]), [0, 1].map(|axis| other[axis] - pull[axis]));
                let strength = |square: f32| 2.0 * REPULSION * rate / ((0.05 + square) * (1.0 + square));
                let pushes: [Point; PUSHES_PER_PULL] =
                    std::array::from_fn(|_| force(point, points[random.usize(..count)], strength));
                point = pushes.iter().fold(point, |point, push| [point[0] + push[0], point[1] + push[1]]);
            }
            points[own] = point;
        }
    }
    Some(points)
}

/// On `point`, away from `other`, by a strength that depends on their squared distance.
fn force(point: Point, other: Point, strength: impl Fn(f32) -> f32) -> Point {
    let away = [point[0] - other[0], point[1] - other[1]];
    let strength = strength(away[0] * away[0] + away[1] * away[1]);
    away.map(|away| (strength * away).clamp(-LONGEST_STEP, LONGEST_STEP))
}
