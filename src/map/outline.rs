//! The broad shape of the library, and who is whose neighbour.

use ndarray::{Array1, Array2, Axis};
use rayon::prelude::*;

use super::graph;
use crate::dsp::{Rows, eigen, kernels, stack_rows, stats};
use crate::library::StoreError;
use crate::methods::Balance;
use crate::ranking::Ranker;

const LANDMARKS: usize = 128;
pub const NEIGHBOURS: usize = 10;

pub type Point = [f32; 2];

/// What a layout is made from, one entry for each of the ranker's members.
pub struct Outline {
    pub principal: Vec<Point>,
    pub neighbours: Vec<Vec<u32>>,
}

impl Outline {
    /// None if `is_cancelled` turns true on the way.
    pub fn new(
        ranker: &Ranker,
        balance: Balance,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Option<Self>, StoreError> {
        let landmarks = ranker.sample(LANDMARKS, |_| true);
        let all = if ranker.is_exhaustive() { ranker.all_hits()? } else { Vec::new() };
        let exact_row = |from: usize| -> Vec<f32> {
            all.iter().map(|hit| ranker.space.distance(&all[from].model, &hit.model, balance)).collect()
        };

        let mut positions = Array2::zeros((ranker.members().len(), landmarks.len()));
        for (hit, mut column) in ranker.hits(&landmarks)?.into_iter().zip(positions.columns_mut()) {
            if is_cancelled() {
                return Ok(None);
            }
            column.assign(&Array1::from(tamed(ranker.quick_distances(&hit.model, balance))));
        }
        let neighbours = if all.is_empty() {
            Some(graph::approximate_neighbours(&positions, NEIGHBOURS))
        } else {
            let nearest = |from| (!is_cancelled()).then(|| graph::least(&exact_row(from), from, NEIGHBOURS));
            (0..all.len()).into_par_iter().map(nearest).collect()
        };
        Ok(neighbours.map(|neighbours| Self { principal: principal_components(&positions), neighbours }))
    }
}

/// Standardised, with outliers held in so that they do not become a principal component of their own.
fn tamed(mut distances: Vec<f32>) -> Vec<f32> {
    let [low, high] = [0.001, 0.9].map(|share| stats::quantile(&mut distances.clone(), share));
    distances.iter_mut().for_each(|distance| *distance = distance.max(low).min(high));
    stats::standardise(&mut distances);
    distances
}

/// Of `(points, dimensions)`, whose columns have zero mean.
fn principal_components(points: &Array2<f32>) -> Vec<Point> {
    if points.ncols() < 2 {
        return vec![[0.0; 2]; points.nrows()];
    }
    // Some points at a time, since a second copy of a large library's would be the window's peak of memory.
    let blocks = || points.axis_chunks_iter(Axis(0), 4096).map(|block| block.transposed());
    let mut products = Array2::<f64>::zeros((points.ncols(), points.ncols()));
    for rows in blocks() {
        for ((a, b), sum) in products.indexed_iter_mut().filter(|((a, b), _)| b <= a) {
            *sum += f64::from(kernels::dot(rows.row_slice(a), rows.row_slice(b)));
        }
    }
    let axes = stack_rows(eigen::leading(points.ncols(), 2, |a, b| products[[a, b]]).iter().map(|pair| &pair.vector));
    let project = |rows: Array2<f32>| axes.times(&rows).transposed().values().as_chunks().0.to_vec();
    blocks().flat_map(project).collect()
}
