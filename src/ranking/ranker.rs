//! One method fitted to one state of the library.

use std::collections::BTreeSet;
use std::sync::Arc;

use parking_lot::MutexGuard;

use super::pool::{Holding, Limits, Near, Pool};
use super::sample;
use super::seed::Seed;
use super::shortlist::Wanted;
use crate::library::{Catalog, RecordingId, Store, StoreError, Track, TrackId};
use crate::methods::{Balance, Method, Model, Space};

#[derive(Clone)]
pub struct Hit<'a> {
    pub track: &'a Track,
    pub model: Model,
    pub distance: f32,
}

pub struct Ranker {
    pub method: &'static Method,
    pub catalog: Arc<Catalog>,
    pub space: Arc<dyn Space>,
    /// The places in the catalog of the tracks that the method describes.
    members: Vec<usize>,
    pool: Pool<RecordingId>,
    limits: Limits,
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
        if Limits::default().stores_sketches(catalog.tracks().len()) {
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
        let candidates = sample::candidates(store, &catalog, limits)?;
        let (pool, are_described) = Pool::load(store, method, limits, Holding::Sketches, &recordings, candidates)?;
        let members = places.into_iter().zip(are_described).filter_map(|(place, is)| is.then_some(place)).collect();
        Ok(Self { method, catalog, space: pool.space.clone(), members, pool, limits })
    }

    pub fn store(&self) -> MutexGuard<'_, Store> {
        self.pool.store()
    }

    /// The tracks that the method describes, offline ones included.
    pub fn members(&self) -> impl ExactSizeIterator<Item = &Track> {
        self.members.iter().map(|&place| &self.catalog.tracks()[place])
    }

    pub fn is_exhaustive(&self) -> bool {
        self.pool.is_exhaustive()
    }

    fn track_of(&self, member: usize) -> &Track {
        &self.catalog.tracks()[self.members[member]]
    }

    fn as_hits(&self, all: Vec<Near>) -> Vec<Hit<'_>> {
        all.into_iter()
            .map(|Near { member, model, distance }| Hit { track: self.track_of(member), model, distance })
            .collect()
    }

    /// The members with these numbers, at no distance yet.
    pub fn hits(&self, members: &[usize]) -> Result<Vec<Hit<'_>>, StoreError> {
        Ok(self.as_hits(self.pool.modelled(members)?))
    }

    pub fn all_hits(&self) -> Result<Vec<Hit<'_>>, StoreError> {
        self.hits(&(0..self.members.len()).collect::<Vec<_>>())
    }

    /// From one model to every member, in an order like that of the true distances.
    pub fn quick_distances(&self, from: &Model, balance: Balance) -> Vec<f32> {
        let each = self.pool.quick_distances(&[from], balance, &(0..self.members.len()).collect::<Vec<_>>());
        each.expect("the sketches of tracks are held").concat()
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
        let model = track.recording_id().map(|recording| self.pool.model_of(recording)).transpose()?.flatten();
        Ok(model.map(|model| Seed::of(track, model)))
    }

    /// Online tracks that `allows`, by their distance from the seeds: all of a small library, or else a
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
        let is_allowed = &|&member: &usize| is_candidate(self.track_of(member));
        let wanted = Wanted { usual_count: self.limits.shortlist, least_count, is_allowed };
        Ok(self.as_hits(self.pool.nearest(seeds, balance, &wanted)?))
    }
}
