//! How features are compared.

use std::any::{Any, TypeId};
use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::analysis::{Blob, Damaged, Extractor, Feature};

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
    /// Whether it implements [`Self::digest`] and [`Self::sketch_from`].
    const HAS_DIGESTS: bool = false;

    /// Takes whatever statistics the metric needs from a sample of the library, which may be empty.
    fn fit(sample: &[Self::Feature]) -> Self;

    /// `digest` is what [`Self::digest`] gave for this feature and sample, if it was kept.
    fn model(&self, feature: Self::Feature, digest: Option<&[u8]>) -> Self::Model;

    /// A sketch to be kept, if it is too slow to work out for a whole library at every start.
    fn digest(_sketch: &Self::Sketch) -> Option<Vec<u8>> {
        None
    }

    fn sketch_from(_digest: &[u8]) -> Option<Self::Sketch> {
        None
    }

    /// Symmetric, finite, not negative, and zero from a model to itself.
    fn distance(&self, a: &Self::Model, b: &Self::Model, balance: Balance) -> f32;

    /// Does now whatever the first sketch or rough distance would have to wait for.
    fn prepare_for_sketches(&self) {}

    fn sketch(&self, model: &Self::Model) -> Self::Sketch;

    /// A cheap measure that orders sketches much as the distance from `query` orders their models.
    fn rough_distances(&self, query: &Self::Model, balance: Balance, sketches: &[&Self::Sketch]) -> Vec<f32>;

    /// A measure that is cheaper and rougher still, if there is one.
    fn glancer(_sketches: &[Self::Sketch]) -> Option<Glancer<Self>> {
        None
    }

    fn likeness(&self, _a: &Self::Model, _b: &Self::Model) -> Option<Likeness> {
        None
    }
}

/// From a query to each of the sketches that it was made for.
pub type Glancer<M> = Box<dyn Fn(&M, &<M as Metric>::Model, Balance) -> Vec<f32> + Send + Sync>;

/// [`Metric::rough_distances`] for a measure that takes one sketch at a time.
pub fn measure_each<Sketch: Sync>(sketches: &[&Sketch], measure: impl Fn(&Sketch) -> f32 + Sync) -> Vec<f32> {
    sketches.par_iter().with_min_len(512).map(|sketch| measure(sketch)).collect()
}

/// A model of some [`Metric`], of use only to the [`Space`] that made it.
#[derive(Clone)]
pub struct Model(Arc<dyn Any + Send + Sync>);

/// A fitted [`Metric`] without its types.
pub trait Space: Send + Sync {
    fn model(&self, blob: &Blob, digest: Option<&[u8]>) -> Result<Model, Damaged>;
    fn digest(&self, model: &Model) -> Option<Vec<u8>>;
    fn distance(&self, a: &Model, b: &Model, balance: Balance) -> f32;
    fn likeness(&self, a: &Model, b: &Model) -> Option<Likeness>;
    /// None yet, with room for `count`.
    fn sketches(self: Arc<Self>, count: usize) -> Box<dyn Sketches>;
    fn prepare_for_sketches(&self);
}

/// What a large library holds of its tracks.
pub trait Sketches: Send + Sync {
    fn add_models(&mut self, models: &[Model]);
    fn add_digest(&mut self, digest: &[u8]) -> Result<(), Damaged>;
    fn digest(&self, place: usize) -> Option<Vec<u8>>;
    /// To the sketches at these places in the order of their adding.
    fn rough_distances(&self, query: &Model, balance: Balance, places: &[usize]) -> Vec<f32>;
    /// After the last has been added.
    fn finish(&mut self);
    /// To all of them, once they are finished.
    fn glance(&self, query: &Model, balance: Balance) -> Option<Vec<f32>>;
}

struct Fitted<M: Metric>(M);

struct Sketched<M: Metric> {
    space: Arc<Fitted<M>>,
    sketches: Vec<M::Sketch>,
    glancer: Option<Glancer<M>>,
}

fn typed<M: Metric>(model: &Model) -> &M::Model {
    model.0.downcast_ref().expect("a model stays with its own space")
}

impl<M: Metric> Space for Fitted<M> {
    fn model(&self, blob: &Blob, digest: Option<&[u8]>) -> Result<Model, Damaged> {
        Ok(Model(Arc::new(self.0.model(M::Feature::from_blob(blob)?, digest))))
    }

    fn digest(&self, model: &Model) -> Option<Vec<u8>> {
        M::HAS_DIGESTS.then(|| M::digest(&self.0.sketch(typed::<M>(model))))?
    }

    fn distance(&self, a: &Model, b: &Model, balance: Balance) -> f32 {
        self.0.distance(typed::<M>(a), typed::<M>(b), balance)
    }

    fn likeness(&self, a: &Model, b: &Model) -> Option<Likeness> {
        self.0.likeness(typed::<M>(a), typed::<M>(b))
    }

    fn sketches(self: Arc<Self>, count: usize) -> Box<dyn Sketches> {
        Box::new(Sketched { space: self, sketches: Vec::with_capacity(count), glancer: None })
    }

    fn prepare_for_sketches(&self) {
        self.0.prepare_for_sketches();
    }
}

impl<M: Metric> Sketches for Sketched<M> {
    fn add_models(&mut self, models: &[Model]) {
        self.sketches.par_extend(models.par_iter().map(|model| self.space.0.sketch(typed::<M>(model))));
    }

    fn add_digest(&mut self, digest: &[u8]) -> Result<(), Damaged> {
        M::sketch_from(digest).map(|sketch| self.sketches.push(sketch)).ok_or(Damaged)
    }

    fn rough_distances(&self, query: &Model, balance: Balance, places: &[usize]) -> Vec<f32> {
        let sketches: Vec<&M::Sketch> = places.iter().map(|&place| &self.sketches[place]).collect();
        self.space.0.rough_distances(typed::<M>(query), balance, &sketches)
    }

    fn digest(&self, place: usize) -> Option<Vec<u8>> {
        M::digest(&self.sketches[place])
    }

    fn finish(&mut self) {
        self.glancer = M::glancer(&self.sketches);
    }

    fn glance(&self, query: &Model, balance: Balance) -> Option<Vec<f32>> {
        Some(self.glancer.as_ref()?(&self.space.0, typed::<M>(query), balance))
    }
}

/// A [`Metric`] without its type, so that different ones fit in a list.
#[derive(Clone, Copy)]
pub struct Kind {
    pub extractor: Extractor,
    pub metric: TypeId,
    pub has_sliders: bool,
    pub has_digests: bool,
    pub fit: fn(&[Blob]) -> Arc<dyn Space>,
}

impl Kind {
    pub const fn of<M: Metric>() -> Self {
        Self {
            extractor: Extractor::of::<M::Feature>(),
            metric: TypeId::of::<M>(),
            has_sliders: M::HAS_SLIDERS,
            has_digests: M::HAS_DIGESTS,
            fit: |blobs| {
                let sample: Vec<M::Feature> =
                    blobs.iter().filter_map(|blob| M::Feature::from_blob(blob).ok()).collect();
                Arc::new(Fitted(M::fit(&sample)))
            },
        }
    }
}
