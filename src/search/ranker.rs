//! One method fitted to one state of the library.
//!
//! A small library is held whole and compared exhaustively. Of a large one only sketches are held: they pick a
//! shortlist, whose features are then read from the store.

use std::collections::HashSet;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use parking_lot::Mutex;
use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use super::pull::{self, Pull};
use crate::analysis::{Blob, Gait};
use crate::library::{Catalog, RecordingId, Store, StoreError, Track, TrackId};
use crate::methods::{Balance, Method, Model, Space};

/// The recordings with the lowest shuffle keys: the same for the same music, and seldom changed by more.
const SAMPLE_SIZE: usize = 256;
/// In a larger library, each track's comparison with the sample is stored, since it would delay every start.
const MOST_WITHOUT_DIGESTS: usize = 512;
/// Raise this with any change to what a digest holds, so that stored ones are worked out again.
const DIGEST_VERSION: u32 = 2;
const BATCH_SIZE: usize = 2048;

#[derive(Clone, Copy)]
pub struct Limits {
    /// The largest library that is held whole.
    pub exhaustive: usize,
    pub shortlist: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { exhaustive: 3000, shortlist: 500 }
    }
}

/// What neighbours are sought for: a library track, a passage, or a file from elsewhere.
#[derive(Clone)]
pub struct Seed {
    pub model: Model,
    pub track: Option<TrackId>,
    pub gait: Gait,
    pub pull: Pull,
}

impl Seed {
    pub fn of(track: &Track, model: Model) -> Self {
        Self {
            model,
            track: Some(track.id).filter(|&id| id != TrackId::OUTSIDE),
            gait: track.gait(),
            pull: Pull::Together,
        }
    }
}

#[derive(Clone)]
pub struct Hit<'a> {
    pub track: &'a Track,
    pub model: Model,
    pub distance: f32,
}

pub struct Ranker {
    pub method: &'static Method,
    pub catalog: Arc<Catalog>,
    pub space: Box<dyn Space>,
    /// The places in the catalog of the tracks that the method describes.
    members: Vec<usize>,
    /// One for each member, in a small library.
    models: Option<Vec<Model>>,
    sample_key: u64,
    limits: Limits,
    pub(super) store: Mutex<Store>,
}

impl Ranker {
    pub fn load(store: &Store, catalog: Arc<Catalog>, method: &'static Method) -> Result<Self, StoreError> {
        Self::load_within(Limits::default(), store, catalog, method)
    }

    /// The same state of the library under another method.
    pub fn under(&self, method: &'static Method) -> Result<Self, StoreError> {
        let store = self.store.lock().reopen()?;
        Self::load(&store, self.catalog.clone(), method)
    }

    /// Does now, and stores, the part of loading a large library that is slow the first time.
    pub fn prepare(store: &Store, catalog: Arc<Catalog>) -> Result<(), StoreError> {
        if catalog.tracks().len() > MOST_WITHOUT_DIGESTS {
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
        let mut shuffled: Vec<_> = catalog.tracks().iter().filter_map(|track| track.recording.as_ref()).collect();
        let is_small = shuffled.len() <= limits.exhaustive;
        shuffled.sort_by_key(|recording| recording.shuffle_key);
        shuffled.dedup_by_key(|recording| recording.id);
        let blobs = shuffled.iter().filter_map(|recording| store.blob(recording.id, method.extractor()).transpose());
        let sample: Vec<Blob> = blobs.take(SAMPLE_SIZE).collect::<Result<_, _>>()?;
        let mut hasher = Xxh3::new();
        (DIGEST_VERSION, sample.iter().map(|blob| &blob.0).collect::<Vec<_>>()).hash(&mut hasher);

        let mut ranker = Self {
            method,
            catalog: catalog.clone(),
            space: method.space(&sample),
            members: Vec::new(),
            models: is_small.then(Vec::new),
            sample_key: hasher.finish(),
            limits,
            store: Mutex::new(store.reopen()?),
        };
        for (batch, tracks) in catalog.tracks().chunks(BATCH_SIZE).enumerate() {
            if ranker.add_kept_sketches(batch * BATCH_SIZE, tracks)? {
                continue;
            }
            let models = ranker.read_models(&tracks.iter().collect::<Vec<_>>())?;
            let places =
                (batch * BATCH_SIZE..).zip(&models).filter(|(_, model)| model.is_some()).map(|(place, _)| place);
            ranker.members.extend(places);
            let models: Vec<Model> = models.into_iter().flatten().collect();
            match &mut ranker.models {
                Some(all) => all.extend(models),
                None => ranker.space.add_sketches(&models),
            }
        }
        Ok(ranker)
    }

    fn keeps_digests(&self) -> bool {
        self.method.has_digests() && self.catalog.tracks().len() > MOST_WITHOUT_DIGESTS
    }

    /// The quick way to load a batch of a large library. False, with nothing added, unless every digest is there.
    fn add_kept_sketches(&mut self, first_place: usize, tracks: &[Track]) -> Result<bool, StoreError> {
        if self.is_exhaustive() || !self.keeps_digests() {
            return Ok(false);
        }
        let analysed = (first_place..).zip(tracks).filter_map(|(place, track)| Some((place, track.recording_id()?)));
        let (places, recordings): (Vec<usize>, Vec<RecordingId>) = analysed.unzip();
        let (store, key) = (self.store.get_mut(), self.sample_key);
        let digests: Option<Vec<_>> =
            store.at_one_moment(|| recordings.iter().map(|&recording| store.digest(recording, key)).collect())?;
        let is_added = digests.is_some_and(|digests| self.space.add_digests(&digests).is_ok());
        self.members.extend(places.into_iter().filter(|_| is_added));
        Ok(is_added)
    }

    /// None for a track that the method has not described, or whose stored feature is damaged.
    fn read_models(&self, tracks: &[&Track]) -> Result<Vec<Option<Model>>, StoreError> {
        struct Stored {
            recording: RecordingId,
            blob: Blob,
            digest: Option<Vec<u8>>,
        }
        let store = self.store.lock();
        let read = |track: &&Track| {
            let Some(recording) = track.recording_id() else { return Ok(None) };
            let digest = if self.keeps_digests() { store.digest(recording, self.sample_key)? } else { None };
            Ok(store.blob(recording, self.method.extractor())?.map(|blob| Stored { recording, blob, digest }))
        };
        let stored: Vec<Option<Stored>> = store.at_one_moment(|| tracks.iter().map(read).collect())?;
        let model = |stored: &Stored| self.space.model(&stored.blob, stored.digest.as_deref()).ok();
        let models: Vec<Option<Model>> = stored.par_iter().map(|stored| model(stored.as_ref()?)).collect();

        let fresh = stored.par_iter().zip(&models).filter_map(|(stored, model)| {
            let stored = stored.as_ref().filter(|stored| self.keeps_digests() && stored.digest.is_none())?;
            Some((stored.recording, self.space.digest(model.as_ref()?)?))
        });
        let fresh: Vec<_> = fresh.collect();
        if !fresh.is_empty() {
            // Only a cache: a read-only library ranks the same, more slowly.
            _ = store.save_digests(self.sample_key, &fresh);
        }
        Ok(models)
    }

    /// The tracks that the method describes, offline ones included.
    pub fn members(&self) -> impl ExactSizeIterator<Item = &Track> {
        self.members.iter().map(|&place| &self.catalog.tracks()[place])
    }

    pub fn is_exhaustive(&self) -> bool {
        self.models.is_some()
    }

    /// The members with these numbers, at no distance yet.
    pub fn hits(&self, members: &[usize]) -> Result<Vec<Hit<'_>>, StoreError> {
        let tracks: Vec<&Track> = members.iter().map(|&member| &self.catalog.tracks()[self.members[member]]).collect();
        let models = match &self.models {
            Some(all) => members.iter().map(|&member| Some(all[member].clone())).collect(),
            None => self.read_models(&tracks)?,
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
    pub(super) fn quick_distances(&self, from: &Model, balance: Balance) -> Vec<f32> {
        match &self.models {
            Some(all) => all.par_iter().map(|model| self.space.distance(from, model, balance)).collect(),
            None => self.space.rough_distances(from, balance),
        }
    }

    /// Up to `count` of the members that `allows`: a random few, and the same for the same music.
    pub(super) fn sample(&self, count: usize, allows: impl Fn(&Track) -> bool) -> Vec<usize> {
        let allowed = self.members().enumerate().filter(|(_, track)| allows(track));
        let mut keyed: Vec<_> = allowed
            .map(|(member, track)| (track.recording.as_ref().map(|recording| recording.shuffle_key), member))
            .collect();
        keyed.sort_unstable();
        keyed.into_iter().take(count).map(|(_, member)| member).collect()
    }

    /// None until the method has described the track.
    pub fn seed(&self, track: &Track) -> Result<Option<Seed>, StoreError> {
        Ok(self.read_models(&[track])?.remove(0).map(|model| Seed::of(track, model)))
    }

    /// Online tracks that `allows`, by their [distance](Pull) from the seeds: all of a small library, or else a shortlist
    /// of at least `least_count`.
    pub fn nearest(
        &self,
        seeds: &[Seed],
        balance: Balance,
        least_count: usize,
        allows: impl Fn(&Track) -> bool,
    ) -> Result<Vec<Hit<'_>>, StoreError> {
        let own: HashSet<TrackId> = seeds.iter().filter_map(|seed| seed.track).collect();
        let is_candidate = |track: &Track| track.is_online && !own.contains(&track.id) && allows(track);
        let mut members: Vec<usize> = (0..self.members.len()).collect();
        let is_allowed = |&member: &usize| is_candidate(&self.catalog.tracks()[self.members[member]]);
        if self.is_exhaustive() {
            members.retain(is_allowed);
        } else {
            let mut each: Vec<Vec<f32>> =
                seeds.iter().map(|seed| self.space.rough_distances(&seed.model, balance)).collect();
            let of_member = |member: usize| {
                pull::rough_distance(seeds.iter().zip(&each).map(|(seed, all)| (seed.pull, all[member])))
            };
            let rough = if seeds.len() == 1 { each.remove(0) } else { (0..members.len()).map(of_member).collect() };
            members = best(members, self.limits.shortlist.max(least_count), &rough, is_allowed);
        }
        let mut hits = self.hits(&members)?;
        hits.par_iter_mut().with_min_len(32).for_each(|hit| {
            let each: Vec<f32> =
                seeds.iter().map(|seed| self.space.distance(&seed.model, &hit.model, balance)).collect();
            hit.distance = pull::distance(seeds.iter().map(|seed| seed.pull).zip(each.iter().copied()));
        });
        hits.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        Ok(hits)
    }
}

/// The `count` allowed members with the least distances, in their first order. Few are asked about unless many are refused.
fn best(mut members: Vec<usize>, count: usize, distances: &[f32], is_allowed: impl Fn(&usize) -> bool) -> Vec<usize> {
    let by_distance = |a: &usize, b: &usize| distances[*a].total_cmp(&distances[*b]).then(a.cmp(b));
    let (mut kept, mut rest, mut step) = (Vec::new(), &mut members[..], count + count / 8 + 1);
    while kept.len() < count && !rest.is_empty() {
        if step < rest.len() {
            rest.select_nth_unstable_by(step, by_distance);
        }
        let (nearer, further) = rest.split_at_mut(step.min(rest.len()));
        nearer.sort_unstable_by(by_distance);
        kept.extend(nearer.iter().copied().filter(&is_allowed).take(count - kept.len()));
        (rest, step) = (further, 4 * step);
    }
    kept.sort_unstable();
    kept
}
