//! Things of one kind that are ranked: a library's tracks, or their grooves.
//!
//! A small pool is held whole and compared exhaustively. Of a large one only sketches are held: they pick a shortlist,
//! whose features are then read from the store. Of a large pool of grooves, even the sketches stay in the store, and
//! only what a prefilter needs is held.

use std::sync::Arc;
use std::thread;

use parking_lot::MutexGuard;
use rayon::prelude::*;

use super::describer::Describer;
use super::pull;
use super::seed::Seed;
use super::shortlist::{Sieves, Wanted, shortlist};
use crate::analysis::Blob;
use crate::dsp::stats;
use crate::library::{Described, Store, StoreError};
use crate::methods::{Balance, Method, Model, Sketches, Space};

const BATCH_SIZE: usize = 4096;

#[derive(Clone, Copy)]
pub struct Limits {
    /// The largest pool that is held whole.
    pub exhaustive: usize,
    pub shortlist: usize,
    pub sample: usize,
}

impl Limits {
    /// Whether comparing each of so many with the sample would delay every start, so that the outcome is better stored.
    pub(super) fn stores_sketches(self, count: usize) -> bool {
        count > 2 * self.sample
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self { exhaustive: 3000, shortlist: 500, sample: 256 }
    }
}

/// What is held of a large pool.
#[derive(Clone, Copy, PartialEq)]
pub enum Holding {
    Sketches,
    Prefilter,
}

/// One for each member.
enum Held {
    Models(Vec<Model>),
    Sketches(Box<dyn Sketches>),
    Prefilter(Box<dyn Sketches>),
}

pub struct Near {
    pub member: usize,
    pub model: Model,
    pub distance: f32,
}

pub struct Pool<Id> {
    pub space: Arc<dyn Space>,
    ids: Vec<Id>,
    held: Held,
    describer: Describer,
}

impl<Id: Described> Pool<Id> {
    /// Those of `ids` that the method describes become its members, in their order, and it returns which those are.
    /// The sample is the first of `candidates`.
    pub fn load(
        store: &Store,
        method: &Method,
        limits: Limits,
        holding: Holding,
        ids: &[Id],
        candidates: Vec<Id>,
    ) -> Result<(Self, Vec<bool>), StoreError> {
        let blobs = candidates.into_iter().filter_map(|id| id.feature(store, method.extractor()).transpose());
        let sample: Vec<Blob> = blobs.take(limits.sample).collect::<Result<_, _>>()?;
        let (space, is_large) = (method.space(&sample), ids.len() > limits.exhaustive);
        let mut describer = Describer::new(store, method.extractor(), space.clone(), is_large)?;
        if method.stores_sketches() && limits.stores_sketches(ids.len()) {
            describer.store_sketches(&sample);
        }

        let mut are_described = Vec::with_capacity(ids.len());
        let held = if is_large {
            let holds_all = holding == Holding::Sketches;
            let mut sketches = space.clone().sketches(if holds_all { ids.len() } else { BATCH_SIZE });
            thread::scope(|scope| {
                scope.spawn(|| space.prepare_for_sketches());
                for batch in ids.chunks(BATCH_SIZE) {
                    are_described.extend(describer.sketch(batch, &mut *sketches)?);
                    if !holds_all {
                        sketches.condense();
                    }
                }
                sketches.finish();
                Ok::<_, StoreError>(())
            })?;
            if holds_all { Held::Sketches(sketches) } else { Held::Prefilter(sketches) }
        } else {
            let mut models = Vec::with_capacity(ids.len());
            for batch in ids.chunks(BATCH_SIZE) {
                models.extend(describer.models(batch)?);
            }
            are_described.extend(models.iter().map(Option::is_some));
            Held::Models(models.into_iter().flatten().collect())
        };
        let ids = ids.iter().zip(&are_described).filter_map(|(&id, is)| is.then_some(id)).collect();
        Ok((Self { space, ids, held, describer }, are_described))
    }

    pub fn store(&self) -> MutexGuard<'_, Store> {
        self.describer.store()
    }

    pub fn id(&self, member: usize) -> Id {
        self.ids[member]
    }

    fn ids_of(&self, members: &[usize]) -> Vec<Id> {
        members.iter().map(|&member| self.ids[member]).collect()
    }

    pub fn is_exhaustive(&self) -> bool {
        matches!(self.held, Held::Models(_))
    }

    /// Whether or not it is a member.
    pub fn model_of(&self, id: Id) -> Result<Option<Model>, StoreError> {
        Ok(self.describer.models(&[id])?.pop().flatten())
    }

    /// Those of these members that the store still has, at no distance yet.
    pub fn modelled(&self, members: &[usize]) -> Result<Vec<Near>, StoreError> {
        let models = match &self.held {
            Held::Models(all) => members.iter().map(|&member| Some(all[member].clone())).collect(),
            Held::Sketches(sketches) => {
                let all_packed: Vec<_> = members.iter().map(|&member| sketches.packed_sketch(member)).collect();
                self.describer.models_given(&self.ids_of(members), &all_packed)?
            }
            Held::Prefilter(_) => self.describer.models(&self.ids_of(members))?,
        };
        let near = |(&member, model): (&usize, Option<Model>)| Some(Near { member, model: model?, distance: 0.0 });
        Ok(members.iter().zip(models).filter_map(near).collect())
    }

    pub fn distance(&self, seeds: &[Seed], model: &Model, balance: Balance) -> f32 {
        let each: Vec<f32> = seeds.iter().map(|seed| self.space.distance(&seed.model, model, balance)).collect();
        pull::distance(seeds.iter().map(|seed| seed.pull).zip(each.iter().copied()))
    }

    /// These members, by their [distance](pull::Pull) from the seeds.
    pub fn ranked(&self, seeds: &[Seed], balance: Balance, members: &[usize]) -> Result<Vec<Near>, StoreError> {
        let mut all = self.modelled(members)?;
        all.par_iter_mut().with_min_len(32).for_each(|near| near.distance = self.distance(seeds, &near.model, balance));
        stats::sort_by_number(&mut all, |near| near.distance);
        Ok(all)
    }

    /// All that are allowed of a small pool, or else a shortlist.
    pub fn nearest(&self, seeds: &[Seed], balance: Balance, wanted: &Wanted) -> Result<Vec<Near>, StoreError> {
        let members: Vec<usize> = match self.held {
            Held::Models(_) => (0..self.ids.len()).filter(wanted.is_allowed).collect(),
            // From within the pool of threads, which need not then be woken for each stage.
            _ => rayon::scope(|_| shortlist(self, self.ids.len(), seeds, balance, wanted))?,
        };
        self.ranked(seeds, balance, &members)
    }

    /// From each of some models to these members, in an order like that of the true distances.
    pub fn quick_distances(
        &self,
        models: &[&Model],
        balance: Balance,
        members: &[usize],
    ) -> Result<Vec<Vec<f32>>, StoreError> {
        let each = |distances: &dyn Fn(&Model) -> Vec<f32>| Ok(models.iter().copied().map(distances).collect());
        match &self.held {
            Held::Models(all) => each(&|from| {
                members.par_iter().map(|&member| self.space.distance(from, &all[member], balance)).collect()
            }),
            Held::Sketches(all) => each(&|from| all.rough_distances(from, balance, members)),
            Held::Prefilter(_) => {
                let mut read = self.space.clone().sketches(members.len());
                let are_read = self.describer.sketch(&self.ids_of(members), &mut *read)?;
                let places: Vec<usize> = (0..are_read.iter().filter(|&&is_read| is_read).count()).collect();
                each(&|from| {
                    let mut distances = read.rough_distances(from, balance, &places).into_iter();
                    are_read.iter().map(|is| is.then(|| distances.next()).flatten().unwrap_or(f32::MAX)).collect()
                })
            }
        }
    }
}

impl<Id: Described> Sieves for Pool<Id> {
    fn prefilter_distances(&self, seed: &Seed, balance: Balance) -> Option<Vec<f32>> {
        match &self.held {
            Held::Models(_) => None,
            Held::Sketches(all) | Held::Prefilter(all) => all.prefilter_distances(&seed.model, balance),
        }
    }

    fn rough_distances(
        &self,
        seeds: &[Seed],
        balance: Balance,
        members: &[usize],
    ) -> Result<Vec<Vec<f32>>, StoreError> {
        self.quick_distances(&seeds.iter().map(|seed| &seed.model).collect::<Vec<_>>(), balance, members)
    }
}
