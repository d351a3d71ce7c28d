//! From recordings or grooves to their models under one method, by way of the store.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::{panic, thread};

use parking_lot::{Mutex, MutexGuard};
use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use crate::analysis::{Blob, Extractor};
use crate::library::{Described, Sketched, Store, StoreError};
use crate::methods::{Model, Sketches, Space};

/// Raise this with any change to what a packed sketch holds, so that stored ones are worked out again.
const SKETCH_VERSION: u32 = 5;
/// A shortlist's features lie all over the library's file, and a disk answers several reads at once sooner than in
/// turn.
const MOST_READERS: usize = 8;
const LEAST_READS_EACH: usize = 32;

pub type Packed = Option<Vec<u8>>;

pub struct Describer {
    space: Arc<dyn Space>,
    extractor: Extractor,
    /// The first also serves whoever else needs the store.
    readers: Vec<Mutex<Store>>,
    /// Stands for the sample, if each track's comparison with it is stored.
    sample_key: Option<u64>,
}

impl Describer {
    pub fn new(store: &Store, extractor: Extractor, space: Arc<dyn Space>, is_large: bool) -> Result<Self, StoreError> {
        let count = if is_large { MOST_READERS } else { 1 };
        let readers = (0..count).map(|_| store.reopen().map(Mutex::new)).collect::<Result<_, _>>()?;
        Ok(Self { space, extractor, readers, sample_key: None })
    }

    /// `sample` is what the space was fitted to.
    pub fn store_sketches(&mut self, sample: &[Blob]) {
        let mut hasher = Xxh3::new();
        (SKETCH_VERSION, sample.iter().map(|blob| &blob.0).collect::<Vec<_>>()).hash(&mut hasher);
        self.sample_key = Some(hasher.finish());
    }

    pub fn store(&self) -> MutexGuard<'_, Store> {
        self.readers[0].lock()
    }

    /// `read` gives one value for each of its share of the ids.
    fn read_shared<Id: Sync, T: Send>(
        &self,
        ids: &[Id],
        read: impl Fn(&Store, &[Id]) -> Result<Vec<T>, StoreError> + Sync,
    ) -> Result<Vec<T>, StoreError> {
        let read_share = |(share, reader): (_, &Mutex<Store>)| {
            let store = reader.lock();
            store.at_one_moment(|| read(&store, share))
        };
        let size = ids.len().div_ceil(self.readers.len()).max(LEAST_READS_EACH);
        let mut shares = ids.chunks(size).zip(&self.readers);
        let shares: Vec<Vec<T>> = thread::scope(|scope| {
            let first = shares.next();
            let others: Vec<_> = shares.map(|share| scope.spawn(move || read_share(share))).collect();
            let joined =
                others.into_iter().map(|other| other.join().unwrap_or_else(|payload| panic::resume_unwind(payload)));
            first.map(read_share).into_iter().chain(joined).collect::<Result<_, _>>()
        })?;
        Ok(shares.into_iter().flatten().collect())
    }

    fn packed_sketches<Id: Described>(&self, ids: &[Id]) -> Result<Vec<Packed>, StoreError> {
        match self.sample_key {
            Some(key) => self.read_shared(ids, |store, share| store.packed_sketches(share, key)),
            None => Ok(vec![None; ids.len()]),
        }
    }

    /// None for one that the method has not described, or whose stored feature is damaged.
    pub fn models<Id: Described>(&self, ids: &[Id]) -> Result<Vec<Option<Model>>, StoreError> {
        self.models_given(ids, &self.packed_sketches(ids)?)
    }

    /// [`Self::models`] for a caller who has their packed sketches. Any that are missing are stored.
    pub fn models_given<Id: Described>(
        &self,
        ids: &[Id],
        all_packed: &[Packed],
    ) -> Result<Vec<Option<Model>>, StoreError> {
        let blobs =
            self.read_shared(ids, |store, share| share.iter().map(|id| id.feature(store, self.extractor)).collect())?;
        let model = |(blob, packed): (&Option<Blob>, &Packed)| self.space.model(blob.as_ref()?, packed.as_deref()).ok();
        let models: Vec<Option<Model>> = blobs.par_iter().zip(all_packed).map(model).collect();

        if let Some(key) = self.sample_key.filter(|_| all_packed.contains(&None)) {
            let fresh = |place: usize| {
                let model = models[place].as_ref().filter(|_| all_packed[place].is_none())?;
                let (id, feature) = (ids[place], blobs[place].as_ref()?);
                Some(Sketched { id, feature, packed: self.space.packed_sketch(model)? })
            };
            let fresh: Vec<_> = (0..ids.len()).into_par_iter().filter_map(fresh).collect();
            // Only a cache: a read-only library ranks the same, more slowly.
            if !fresh.is_empty() {
                _ = self.store().save_sketches(key, &fresh);
            }
        }
        Ok(models)
    }

    /// Adds the sketch of each that has a model, and returns which do. Only those with no packed sketch are
    /// modelled.
    pub fn sketch<Id: Described>(&self, ids: &[Id], sketches: &mut dyn Sketches) -> Result<Vec<bool>, StoreError> {
        let all_packed = self.packed_sketches(ids)?;
        let (mut are_sketched, mut place) = (Vec::with_capacity(ids.len()), 0);
        while let Some(packed) = all_packed.get(place) {
            if packed.as_ref().is_some_and(|packed| sketches.add_packed(packed).is_ok()) {
                are_sketched.push(true);
            } else {
                let count = 1 + all_packed[place + 1..].iter().take_while(|packed| packed.is_none()).count();
                let models = self.models_given(&ids[place..place + count], &vec![None; count])?;
                are_sketched.extend(models.iter().map(Option::is_some));
                sketches.add_models(&models.into_iter().flatten().collect::<Vec<_>>());
            }
            place = are_sketched.len();
        }
        Ok(are_sketched)
    }
}
