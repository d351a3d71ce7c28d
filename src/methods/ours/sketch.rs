//! A tenth of a track's description, from which a large library picks its shortlist: the principal components of its
//! pattern and of its vectors, along axes found in the library's sample.

use multiversion::multiversion;
use serde::{Deserialize, Serialize};

use super::VECTORS;
use super::pattern::OUTLINE_REACH;
use super::point::Point;
use super::profile::{Parts, Profile};
use crate::dsp::{Rows, eigen, kernels, stack_rows, stats};
use crate::methods::compact::Bytes;

const PATTERN_AXES: usize = 256;
const VECTOR_AXES: [usize; VECTORS.len()] = [64, 16, 128, 16, 16, 16];

#[derive(Serialize, Deserialize)]
pub struct Sketch {
    /// First, so that a model can read it alone from a stored sketch.
    profile: Profile,
    pattern: Bytes,
    vectors: Bytes,
}

pub struct Axes {
    pattern: Vec<Bytes>,
    vectors: [Vec<Bytes>; VECTORS.len()],
}

/// The leading `count`, by way of the small matrix of the vectors' products with each other.
fn principal_axes(vectors: &[&Bytes], count: usize) -> Vec<Bytes> {
    if vectors.is_empty() {
        return Vec::new();
    }
    let rows = stack_rows(vectors.iter().map(|vector| vector.to_vec()));
    let axis = |mix: eigen::Pair| {
        let mut axis = rows.mixed_by(&mix.vector);
        stats::scale(&mut axis, if mix.value > 1e-4 { mix.value.sqrt().recip() } else { 0.0 });
        Bytes::new(&axis)
    };
    eigen::leading(vectors.len(), count, |a, b| vectors[a].dot(vectors[b]).into()).into_iter().map(axis).collect()
}

/// In one call, since for rows this short the choice of instruction set would cost as much as the work.
#[multiversion(targets = "simd")]
fn products<const N: usize>(rows: &[Bytes; N], other: &Bytes) -> [f32; N] {
    let mut products = [0.0; N];
    for (product, row) in products.iter_mut().zip(rows) {
        *product = kernels::byte_products(&row.values, &other.values) as f32 * (row.scale * other.scale);
    }
    products
}

impl Axes {
    pub fn new(sample: &[Point]) -> Self {
        let outlines: Vec<Bytes> = sample.iter().map(|point| point.pattern.outline().0).collect();
        let of = |vector: usize| sample.iter().map(|point| &point.directions[vector]).collect::<Vec<_>>();
        Self {
            pattern: principal_axes(&outlines.iter().collect::<Vec<_>>(), PATTERN_AXES),
            vectors: std::array::from_fn(|vector| principal_axes(&of(vector), VECTOR_AXES[vector])),
        }
    }

    fn pattern_components(&self, point: &Point, shift: isize) -> Bytes {
        let outline = point.pattern.outline();
        Bytes::new(&self.pattern.iter().map(|axis| outline.dot(axis, shift)).collect::<Vec<f32>>())
    }

    fn vector_components(&self, point: &Point, weights: [f32; VECTORS.len()]) -> Bytes {
        let vectors = self.vectors.iter().zip(&point.directions).zip(weights);
        let components =
            vectors.flat_map(|((axes, direction), weight)| axes.iter().map(move |axis| weight * axis.dot(direction)));
        Bytes::new(&components.collect::<Vec<f32>>())
    }

    pub fn sketch(&self, point: &Point, profile: &Profile) -> Sketch {
        let (pattern, vectors) =
            (self.pattern_components(point, 0), self.vector_components(point, [1.0; VECTORS.len()]));
        Sketch { profile: profile.clone(), pattern, vectors }
    }

    /// The query alone is shifted and weighted, so that each sketch costs only a few short products.
    pub fn rough_distance(
        &self,
        query: &Point,
        profile: &Profile,
        weights: Parts,
    ) -> impl Fn(&Sketch) -> f32 + Sync + use<> {
        const MIDDLE: usize = OUTLINE_REACH as usize;
        let [any_tempo, same_tempo, _, _, vector_weights @ ..] = weights;
        let shifted: [Bytes; 2 * MIDDLE + 1] =
            std::array::from_fn(|shift| self.pattern_components(query, shift as isize - OUTLINE_REACH));
        let (vectors, own_scale) = (self.vector_components(query, vector_weights), profile.scale(&weights));
        move |other| {
            let cosines = products(&shifted, &other.pattern);
            let best = |cosines: &[f32]| cosines.iter().copied().fold(f32::MIN, f32::max);
            let similarity = any_tempo * best(&cosines)
                + same_tempo * best(&cosines[MIDDLE - 1..=MIDDLE + 1])
                + vectors.dot(&other.vectors);
            -own_scale.standard_score(similarity) - other.profile.scale(&weights).standard_score(similarity)
        }
    }
}
