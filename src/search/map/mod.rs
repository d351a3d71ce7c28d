//! The library in two dimensions, with each track near its nearest neighbours.
//!
//! The principal components of the tracks' distances to some landmarks give the broad shape. Then neighbours attract
//! and random pairs repel, as in LargeVis and UMAP. Every step is seeded, so the same library gives the same map.

mod forces;
mod graph;

use rayon::prelude::*;

use super::Ranker;
use crate::dsp::{Matrix, eigen, kernels, stats};
use crate::library::{StoreError, TrackId};
use crate::methods::Balance;

const LANDMARKS: usize = 128;
pub const NEIGHBOURS: usize = 10;

pub type Point = [f32; 2];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    pub tracks: Vec<TrackId>,
    /// Centred, and within one of the centre along both axes.
    pub points: Vec<Point>,
}

/// What a layout is made from, one entry for each of the ranker's members.
pub struct Sketch {
    pub principal: Vec<Point>,
    pub neighbours: Vec<Vec<u32>>,
}

impl Sketch {
    /// None if `is_cancelled` turns true on the way.
    pub fn new(
        ranker: &Ranker,
        balance: Balance,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Option<Self>, StoreError> {
        let mut lottery: Vec<usize> = (0..ranker.members().len()).collect();
        let numbers: Vec<_> =
            ranker.members().map(|track| track.recording.as_ref().map(|recording| recording.lottery_number)).collect();
        lottery.sort_by_key(|&member| numbers[member]);
        lottery.truncate(LANDMARKS);
        let all = if ranker.is_exhaustive() { ranker.all_hits()? } else { Vec::new() };
        let exact_row = |from: usize| -> Vec<f32> {
            all.iter().map(|hit| ranker.space.distance(&all[from].model, &hit.model, balance)).collect()
        };

        let mut columns = Matrix::zeros(lottery.len(), numbers.len());
        for ((landmark, hit), column) in lottery.iter().zip(ranker.hits(&lottery)?).zip(columns.rows_mut()) {
            if is_cancelled() {
                return Ok(None);
            }
            let distances =
                if all.is_empty() { ranker.space.rough_distances(&hit.model, balance) } else { exact_row(*landmark) };
            column.copy_from_slice(&tamed(distances));
        }
        let positions = columns.transposed();
        let neighbours = if all.is_empty() {
            Some(graph::approximate_neighbours(&positions, NEIGHBOURS))
        } else {
            let nearest = |from| (!is_cancelled()).then(|| graph::least(&exact_row(from), from, NEIGHBOURS));
            (0..all.len()).into_par_iter().map(nearest).collect()
        };
        Ok(neighbours.map(|neighbours| Self { principal: principal_components(&columns), neighbours }))
    }
}

/// Standardised, with outliers held in so that they do not become a principal component of their own.
fn tamed(mut distances: Vec<f32>) -> Vec<f32> {
    let [low, high] = [0.001, 0.9].map(|share| stats::quantile(&mut distances.clone(), share));
    distances.iter_mut().for_each(|distance| *distance = distance.max(low).min(high));
    stats::standardise(&mut distances);
    distances
}

/// Of points that are the columns of a matrix whose rows have zero mean.
fn principal_components(rows: &Matrix) -> Vec<Point> {
    if rows.height() < 2 {
        return vec![[0.0; 2]; rows.width()];
    }
    let pairs = eigen::leading(rows.height(), 2, |a, b| kernels::dot(rows.row(a), rows.row(b)).into());
    let axes = Matrix::from_rows(pairs.iter().map(|pair| &pair.vector));
    let projected = axes.times(rows);
    projected.row(0).iter().zip(projected.row(1)).map(|(&x, &y)| [x, y]).collect()
}

impl Layout {
    pub fn new(
        ranker: &Ranker,
        balance: Balance,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Option<Self>, StoreError> {
        let points =
            Sketch::new(ranker, balance, is_cancelled)?.and_then(|sketch| forces::settle(&sketch, is_cancelled));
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
