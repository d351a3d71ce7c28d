//! A [`Metric`] without its types, so that the rest of the program can hold any of them.

use std::any::{Any, TypeId};
use std::sync::Arc;

use rayon::prelude::*;

use super::metric::{Balance, Likeness, Metric, Prefilter};
use crate::analysis::{Blob, Damaged, Extractor, Feature};

/// A model of some [`Metric`], of use only to the [`Space`] that made it.
#[derive(Clone)]
pub struct Model(Arc<dyn Any + Send + Sync>);

/// A fitted [`Metric`] without its types.
pub trait Space: Send + Sync {
    fn model(&self, blob: &Blob, packed: Option<&[u8]>) -> Result<Model, Damaged>;
    fn packed_sketch(&self, model: &Model) -> Option<Vec<u8>>;
    fn distance(&self, a: &Model, b: &Model, balance: Balance) -> f32;
    fn likeness(&self, a: &Model, b: &Model) -> Option<Likeness>;
    /// None yet, with room for `count`.
    fn sketches(self: Arc<Self>, count: usize) -> Box<dyn Sketches>;
    fn prepare_for_sketches(&self);
}

/// What a large library holds of its tracks.
pub trait Sketches: Send + Sync {
    fn add_models(&mut self, models: &[Model]);
    fn add_packed(&mut self, packed: &[u8]) -> Result<(), Damaged>;
    fn packed_sketch(&self, place: usize) -> Option<Vec<u8>>;
    /// To the sketches at these places in the order of their adding.
    fn rough_distances(&self, query: &Model, balance: Balance, places: &[usize]) -> Vec<f32>;
    /// After the last has been added.
    fn finish(&mut self);
    /// In place of [`Self::finish`], after each batch: keeps only what the prefilter needs of it.
    fn condense(&mut self);
    /// To all of them, once they are finished.
    fn prefilter_distances(&self, query: &Model, balance: Balance) -> Option<Vec<f32>>;
}

struct Fitted<M: Metric>(M);

struct Sketched<M: Metric> {
    space: Arc<Fitted<M>>,
    sketches: Vec<M::Sketch>,
    prefilter: Option<Box<dyn Prefilter<M>>>,
}

fn typed<M: Metric>(model: &Model) -> &M::Model {
    model.0.downcast_ref().expect("a model stays with its own space")
}

impl<M: Metric> Space for Fitted<M> {
    fn model(&self, blob: &Blob, packed: Option<&[u8]>) -> Result<Model, Damaged> {
        Ok(Model(Arc::new(self.0.model(M::Feature::from_blob(blob)?, packed))))
    }

    fn packed_sketch(&self, model: &Model) -> Option<Vec<u8>> {
        M::STORES_SKETCHES.then(|| M::pack(&self.0.sketch(typed::<M>(model))))?
    }

    fn distance(&self, a: &Model, b: &Model, balance: Balance) -> f32 {
        self.0.distance(typed::<M>(a), typed::<M>(b), balance)
    }

    fn likeness(&self, a: &Model, b: &Model) -> Option<Likeness> {
        self.0.likeness(typed::<M>(a), typed::<M>(b))
    }

    fn sketches(self: Arc<Self>, count: usize) -> Box<dyn Sketches> {
        Box::new(Sketched { space: self, sketches: Vec::with_capacity(count), prefilter: M::prefilter() })
    }

    fn prepare_for_sketches(&self) {
        self.0.prepare_for_sketches();
    }
}

impl<M: Metric> Sketches for Sketched<M> {
    fn add_models(&mut self, models: &[Model]) {
        self.sketches.par_extend(models.par_iter().map(|model| self.space.0.sketch(typed::<M>(model))));
    }

    fn add_packed(&mut self, packed: &[u8]) -> Result<(), Damaged> {
        M::unpack(packed).map(|sketch| self.sketches.push(sketch)).ok_or(Damaged)
    }

    fn rough_distances(&self, query: &Model, balance: Balance, places: &[usize]) -> Vec<f32> {
        let sketches: Vec<&M::Sketch> = places.iter().map(|&place| &self.sketches[place]).collect();
        self.space.0.rough_distances(typed::<M>(query), balance, &sketches)
    }

    fn packed_sketch(&self, place: usize) -> Option<Vec<u8>> {
        M::pack(&self.sketches[place])
    }

    fn finish(&mut self) {
        if let Some(prefilter) = &mut self.prefilter {
            prefilter.add(&self.sketches);
        }
    }

    fn condense(&mut self) {
        self.finish();
        self.sketches.clear();
    }

    fn prefilter_distances(&self, query: &Model, balance: Balance) -> Option<Vec<f32>> {
        Some(self.prefilter.as_ref()?.distances(&self.space.0, typed::<M>(query), balance))
    }
}

/// A [`Metric`] without its type, so that different ones fit in a list.
#[derive(Clone, Copy)]
pub struct Kind {
    pub extractor: Extractor,
    pub metric: TypeId,
    pub has_sliders: bool,
    pub stores_sketches: bool,
    pub fit: fn(&[Blob]) -> Arc<dyn Space>,
}

impl Kind {
    pub const fn of<M: Metric>() -> Self {
        Self {
            extractor: Extractor::of::<M::Feature>(),
            metric: TypeId::of::<M>(),
            has_sliders: M::HAS_SLIDERS,
            stores_sketches: M::STORES_SKETCHES,
            fit: |blobs| {
                let sample: Vec<M::Feature> =
                    blobs.iter().filter_map(|blob| M::Feature::from_blob(blob).ok()).collect();
                Arc::new(Fitted(M::fit(&sample)))
            },
        }
    }
}
