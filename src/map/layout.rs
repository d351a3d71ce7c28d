//! Where each track lies on the map.

use std::f32::consts::FRAC_PI_2;

use super::forces;
use super::outline::{Outline, Point};
use crate::dsp::stats;
use crate::library::{StoreError, TrackId};
use crate::methods::Balance;
use crate::ranking::Ranker;

/// How many are tried within a right angle.
const TURNS: usize = 12;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    pub tracks: Vec<TrackId>,
    /// Centred, and within one of the centre along both axes.
    pub points: Vec<Point>,
}

impl Layout {
    pub fn new(
        ranker: &Ranker,
        balance: Balance,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Option<Self>, StoreError> {
        let points =
            Outline::new(ranker, balance, is_cancelled)?.and_then(|outline| forces::settle(&outline, is_cancelled));
        Ok(points
            .map(|points| Self { tracks: ranker.members().map(|track| track.id).collect(), points: fitted(&points) }))
    }
}

/// Turned to lie in the smallest square, so that a long layout runs from corner to corner, and then scaled to it.
fn fitted(points: &[Point]) -> Vec<Point> {
    let turns = (0..TURNS).map(|turn| centred(points, FRAC_PI_2 * turn as f32 / TURNS as f32));
    let reach = |points: &[Point]| stats::max(points.as_flattened()).max(1e-6);
    let points = turns.min_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or_default();
    let reach = reach(&points);
    points.iter().map(|point| point.map(|place| place / reach)).collect()
}

fn centred(points: &[Point], turn_radians: f32) -> Vec<Point> {
    let (sine, cosine) = turn_radians.sin_cos();
    let [xs, ys] = [[cosine, -sine], [sine, cosine]].map(|[of_x, of_y]| {
        let places: Vec<f32> = points.iter().map(|[x, y]| of_x * x + of_y * y).collect();
        let centre = (stats::min(&places) + stats::max(&places)) / 2.0;
        places.into_iter().map(move |place| place - centre)
    });
    xs.zip(ys).map(Point::from).collect()
}

/// The share of the given neighbours that are among each track's `within` nearest points.
#[cfg(any(test, feature = "bench"))]
pub fn kept_share(points: &[Point], neighbours: &[Vec<u32>], within: usize) -> f32 {
    use super::graph;
    use crate::dsp::kernels;

    let kept = |(from, wanted): (usize, &Vec<u32>)| {
        let distances: Vec<f32> = points.iter().map(|point| kernels::squared_distance(point, &points[from])).collect();
        let near = graph::least(&distances, from, within);
        wanted.iter().filter(|neighbour| near.contains(neighbour)).count() as f32 / wanted.len() as f32
    };
    stats::mean(&neighbours.iter().enumerate().map(kept).collect::<Vec<f32>>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::kernels;

    #[test]
    fn a_row_of_points_runs_from_corner_to_corner_and_keeps_its_proportions() {
        let points = fitted(&[[2.0, 5.0], [3.0, 5.0], [6.0, 5.0]]);
        let wanted = [-1.0, -1.0, -0.5, -0.5, 1.0, 1.0];
        assert!(kernels::squared_distance(points.as_flattened(), &wanted) < 1e-8, "{points:?}");
    }
}
