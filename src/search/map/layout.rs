//! Where each track lies on the map.

use super::forces;
#[cfg(any(test, feature = "bench"))]
use super::graph;
use super::outline::{Outline, Point};
#[cfg(any(test, feature = "bench"))]
use crate::dsp::kernels;
use crate::dsp::stats;
use crate::library::{StoreError, TrackId};
use crate::methods::Balance;
use crate::search::Ranker;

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
            .map(|points| Self { tracks: ranker.members().map(|track| track.id).collect(), points: fitted(points) }))
    }
}

fn fitted(mut points: Vec<Point>) -> Vec<Point> {
    let [xs, ys] = [0, 1].map(|axis| points.iter().map(|point| point[axis]).collect::<Vec<f32>>());
    let centre = [&xs, &ys].map(|values| (stats::min(values) + stats::max(values)) / 2.0);
    let reach = (stats::max(&xs) - centre[0]).max(stats::max(&ys) - centre[1]).max(1e-6);
    points.iter_mut().for_each(|point| *point = [0, 1].map(|axis| (point[axis] - centre[axis]) / reach));
    points
}

/// The share of the given neighbours that are among each track's `within` nearest points.
#[cfg(any(test, feature = "bench"))]
pub fn kept_share(points: &[Point], neighbours: &[Vec<u32>], within: usize) -> f32 {
    let kept = |(from, wanted): (usize, &Vec<u32>)| {
        let distances: Vec<f32> = points.iter().map(|point| kernels::squared_distance(point, &points[from])).collect();
        let near = graph::least(&distances, from, within);
        wanted.iter().filter(|neighbour| near.contains(neighbour)).count() as f32 / wanted.len() as f32
    };
    stats::mean(&neighbours.iter().enumerate().map(kept).collect::<Vec<f32>>())
}
