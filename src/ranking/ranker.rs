//! One method fitted to one state of the library.
//!
//! A small library is held whole and compared exhaustively. Of a large one only sketches are held: they pick a
//! shortlist, whose features are then read from the store.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::thread;

use parking_lot::MutexGuard;
use rayon::prelude::*;

use super::describer::Describer;
use super::pull;
use super::sample;
use super::seed::Seed;
use super::shortlist::{Wanted, shortlist};
use crate::analysis::Blob;
use crate::dsp::stats;
use crate::library::{Catalog, RecordingId, Store, StoreError, Track, TrackId};
use crate::methods::{Balance, Method, Model, Sketches, Space};

const BATCH_SIZE: usize = 4096;

#[derive(Clone, Copy)]
pub struct Limits {
    /// The largest library that is held whole.
    pub exhaustive: usize,
    pub shortlist: usize,
    pub sample: usize,
}

impl Limits {
    /// Whether comparing each track with the sample would delay every start, so that the outcome is better stored.
    fn stores_sketches(self, catalog: &Catalog) -> bool {
        catalog.tracks().len() > 2 * self.sample
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self { exhaustive: 3000, shortlist: 500, sample: 256 }
    }
}

#[derive(Clone)]
pub struct Hit<'a> {
    pub track: &'a Track,
    pub model: Model,
    pub distance: f32,
}

/// One for each member.
enum Held {
    Models(Vec<Model>),
    Sketches(Box<dyn Sketches>),
}

pub struct Ranker {
    pub method: &'static Method,
    pub catalog: Arc<Catalog>,
    pub space: Arc<dyn Space>,
    /// The places in the catalog of the tracks that the method describes.
    members: Vec<usize>,
    held: Held,
    limits: Limits,
    describer: Describer,
}

impl Ranker {
    pub fn load(store: &Store, catalog: Arc<Catalog>, method: &'static Method) -> Result<Self, StoreError> {
        Self::load_within(Limits::default(), store, catalog, method)
    }

    /// The same state of the library under our own ranking, which this may be already.
    pub fn ours(self: Arc<Self>) -> Result<Arc<Self>, StoreError> {
        if self.method.has_sliders() {
            return Ok(self);
        }
        let store = self.store().reopen()?;
        Self::load(&store, self.catalog.clone(), Method::default()).map(Arc::new)
    }

    /// Does now, and stores, the part of loading a large library that is slow the first time.
    pub fn prepare(store: &Store, catalog: Arc<Catalog>) -> Result<(), StoreError> {
        if Limits::default().stores_sketches(&catalog) {
            Self::load(store, catalog, Method::default())?;
        }
        Ok(())
    }

    pub fn load_within(
        limits: Limits,
        store: &Store,
        catalog: Arc<Catalog>,
        method: &'static Method,
    ) -> Result<Self, StoreError> {
        let analysed = catalog.tracks().iter().enumerate();
        let analysed = analysed.filter_map(|(place, track)| Some((place, track.recording_id()?)));
        let (places, recordings): (Vec<usize>, Vec<RecordingId>) = analysed.unzip();
        let is_large = recordings.len() > limits.exhaustive;
        let candidates = sample::candidates(store, &catalog, is_large)?;
        let blobs =
            candidates.into_iter().filter_map(|recording| store.blob(recording, method.extractor()).transpose());
        let sample: Vec<Blob> = blobs.take(limits.sample).collect::<Result<_, _>>()?;
        let space = method.space(&sample);
        let mut describer = Describer::new(store, method.extractor(), space.clone(), is_large)?;
        if method.stores_sketches() && limits.stores_sketches(&catalog) {
            describer.store_sketches(&sample);
        }

        let mut are_described = Vec::with_capacity(recordings.len());
        let held = if is_large {
            let mut sketches = space.clone().sketches(recordings.len());
            thread::scope(|scope| {
                scope.spawn(|| space.prepare_for_sketches());
                for batch in recordings.chunks(BATCH_SIZE) {
                    are_described.extend(describer.sketch(batch, &mut *sketches)?);
                }
                sketches.finish();
                Ok::<_, StoreError>(())
            })?;
            Held::Sketches(sketches)
        } else {
            let mut models = Vec::with_capacity(recordings.len());
            for batch in recordings.chunks(BATCH_SIZE) {
                models.extend(describer.models(batch)?);
            }
            are_described.extend(models.iter().map(Option::is_some));
            Held::Models(models.into_iter().flatten().collect())
        };
        let members = places.into_iter().zip(are_described).filter_map(|(place, is)| is.then_some(place)).collect();
        Ok(Self { method, catalog, space, members, held, limits, describer })
    }

    pub fn store(&self) -> MutexGuard<'_, Store> {
        self.describer.store()
    }

    /// The tracks that the method describes, offline ones included.
    pub fn members(&self) -> impl ExactSizeIterator<Item = &Track> {
        self.members.iter().map(|&place| &self.catalog.tracks()[place])
    }

    pub fn is_exhaustive(&self) -> bool {
        matches!(self.held, Held::Models(_))
    }

    /// The members with these numbers, at no distance yet.
    pub fn hits(&self, members: &[usize]) -> Result<Vec<Hit<'_>>, StoreError> {
        let tracks: Vec<&Track> = members.iter().map(|&member| &self.catalog.tracks()[self.members[member]]).collect();
        let models = match &self.held {
            Held::Models(all) => members.iter().map(|&member| Some(all[member].clone())).collect(),
            Held::Sketches(sketches) => {
                let recordings: Vec<RecordingId> = tracks.iter().filter_map(|track| track.recording_id()).collect();
                let all_packed: Vec<_> = members.iter().map(|&member| sketches.packed_sketch(member)).collect();
                self.describer.models_given(&recordings, &all_packed)?
            }
        };
        Ok(tracks
            .into_iter()
            .zip(models)
            .filter_map(|(track, model)| Some(Hit { track, model: model?, distance: 0.0 }))
            .collect())
    }

    pub fn all_hits(&self) -> Result<Vec<Hit<'_>>, StoreError> {
        self.hits(&(0..self.members.len()).collect::<Vec<_>>())
    }

    /// From one model to every member, in an order like that of the true distances.
    pub fn quick_distances(&self, from: &Model, balance: Balance) -> Vec<f32> {
        match &self.held {
            Held::Models(all) => all.par_iter().map(|model| self.space.distance(from, model, balance)).collect(),
            Held::Sketches(all) => all.rough_distances(from, balance, &(0..self.members.len()).collect::<Vec<_>>()),
        }
    }

    /// Up to `count` of the members that `allows`: a random few, and the same for the same music.
    pub fn sample(&self, count: usize, allows: impl Fn(&Track) -> bool) -> Vec<usize> {
        let allowed = self.members().enumerate().filter(|(_, track)| allows(track));
        let mut keyed: Vec<_> = allowed
            .map(|(member, track)| (track.recording.as_ref().map(|recording| recording.shuffle_key), member))
            .collect();
        keyed.sort_unstable();
        keyed.into_iter().take(count).map(|(_, member)| member).collect()
    }

    /// None until the method has described the track.
    pub fn seed(&self, track: &Track) -> Result<Option<Seed>, StoreError> {
        Ok(self.describer.models(track.recording_id().as_slice())?.pop().flatten().map(|model| Seed::of(track, model)))
    }

    /// Online tracks that `allows`, by their [distance](Pull) from the seeds: all of a small library, or else a
    /// shortlist of at least `least_count`.
    pub fn nearest(
        &self,
        seeds: &[Seed],
        balance: Balance,
        least_count: usize,
        allows: impl Fn(&Track) -> bool + Sync,
    ) -> Result<Vec<Hit<'_>>, StoreError> {
        let own: BTreeSet<TrackId> = seeds.iter().filter_map(|seed| seed.track).collect();
        let is_candidate = |track: &Track| track.is_online && !own.contains(&track.id) && allows(track);
        let is_allowed = |&member: &usize| is_candidate(&self.catalog.tracks()[self.members[member]]);
        let members: Vec<usize> = match &self.held {
            Held::Models(_) => (0..self.members.len()).filter(is_allowed).collect(),
            Held::Sketches(sketches) => {
                let wanted = Wanted { usual_count: self.limits.shortlist, least_count, is_allowed: &is_allowed };
                // From within the pool, which need not then be woken for each stage.
                rayon::scope(|_| shortlist(&**sketches, self.members.len(), seeds, balance, &wanted))
            }
        };
        let mut hits = self.hits(&members)?;
        hits.par_iter_mut().with_min_len(32).for_each(|hit| {
            let each: Vec<f32> =
                seeds.iter().map(|seed| self.space.distance(&seed.model, &hit.model, balance)).collect();
            hit.distance = pull::distance(seeds.iter().map(|seed| seed.pull).zip(each.iter().copied()));
        });
        stats::sort_by_number(&mut hits, |hit| hit.distance);
        Ok(hits)
    }
}
