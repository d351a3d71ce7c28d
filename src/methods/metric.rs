//! How features are compared.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::analysis::Feature;

/// The two sliders of our own ranking, each from 0 to 1. The papers' methods take no notice of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Balance {
    /// From rhythm alone to sound alone.
    pub sound: f32,
    /// From any tempo to the same tempo.
    pub same_tempo: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Closeness {
    Different,
    Similar,
    Same,
}

/// The measured parts of a distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Likeness {
    pub pattern: Closeness,
    /// Of what the low, middle and high registers each do, from −1 to 1.
    pub registers: [f32; 3],
    /// The second track's speed over the first's, where their patterns match well enough to tell.
    pub speed_ratio: Option<f32>,
    pub sound: Closeness,
}

pub trait Metric: Send + Sync + Sized + 'static {
    type Feature: Feature;
    /// A feature made ready for comparison.
    type Model: Send + Sync + 'static;
    /// What a large library keeps in memory of each track, to pick a shortlist.
    type Sketch: Send + Sync;

    /// Whether it takes notice of the [`Balance`].
    const HAS_SLIDERS: bool = false;
    /// Whether it implements [`Self::pack`] and [`Self::unpack`].
    const STORES_SKETCHES: bool = false;

    /// Takes whatever statistics the metric needs from a sample of the library, which may be empty.
    fn fit(sample: &[Self::Feature]) -> Self;

    /// `packed` is what [`Self::pack`] gave for this feature and sample, if it was kept.
    fn model(&self, feature: Self::Feature, packed: Option<&[u8]>) -> Self::Model;

    /// A sketch to be kept, if it is too slow to work out for a whole library at every start.
    fn pack(_sketch: &Self::Sketch) -> Option<Vec<u8>> {
        None
    }

    fn unpack(_packed: &[u8]) -> Option<Self::Sketch> {
        None
    }

    /// Symmetric, finite, not negative, and zero from a model to itself.
    fn distance(&self, a: &Self::Model, b: &Self::Model, balance: Balance) -> f32;

    /// Does now whatever the first sketch or rough distance would have to wait for.
    fn prepare_for_sketches(&self) {}

    fn sketch(&self, model: &Self::Model) -> Self::Sketch;

    /// A cheap measure that orders sketches much as the distance from `query` orders their models.
    fn rough_distances(&self, query: &Self::Model, balance: Balance, sketches: &[&Self::Sketch]) -> Vec<f32>;

    /// A measure that is cheaper and rougher still, if there is one. It has no sketches yet.
    fn prefilter() -> Option<Box<dyn Prefilter<Self>>> {
        None
    }

    fn likeness(&self, _a: &Self::Model, _b: &Self::Model) -> Option<Likeness> {
        None
    }
}

/// Keeps a little of each sketch.
pub trait Prefilter<M: Metric>: Send + Sync {
    fn add(&mut self, sketches: &[M::Sketch]);
    /// To each that has been added.
    fn distances(&self, metric: &M, query: &M::Model, balance: Balance) -> Vec<f32>;
}

/// [`Metric::rough_distances`] for a measure that takes one sketch at a time.
pub fn measure_each<Sketch: Sync>(sketches: &[&Sketch], measure: impl Fn(&Sketch) -> f32 + Sync) -> Vec<f32> {
    sketches.par_iter().with_min_len(512).map(|sketch| measure(sketch)).collect()
}
