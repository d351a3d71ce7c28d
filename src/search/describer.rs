//! From tracks to their models under one method, by way of the store.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use parking_lot::Mutex;
use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use crate::analysis::{Blob, Extractor};
use crate::library::{RecordingId, Store, StoreError};
use crate::methods::{Method, Model, Sketches, Space};

/// Raise this with any change to what a digest holds, so that stored ones are worked out again.
const DIGEST_VERSION: u32 = 3;

pub struct Describer {
    pub space: Arc<dyn Space>,
    pub store: Mutex<Store>,
    extractor: Extractor,
    /// Stands for the sample, if each track's comparison with it is stored.
    sample_key: Option<u64>,
}

impl Describer {
    pub fn new(store: Store, method: &Method, sample: &[Blob], keeps_digests: bool) -> Self {
        let mut hasher = Xxh3::new();
        (DIGEST_VERSION, sample.iter().map(|blob| &blob.0).collect::<Vec<_>>()).hash(&mut hasher);
        let sample_key = (keeps_digests && method.has_digests()).then(|| hasher.finish());
        Self { space: method.space(sample), store: store.into(), extractor: method.extractor(), sample_key }
    }

    fn digests(&self, store: &Store, recordings: &[RecordingId]) -> Result<Vec<Option<Vec<u8>>>, StoreError> {
        self.sample_key.map_or_else(|| Ok(vec![None; recordings.len()]), |key| store.digests(recordings, key))
    }

    /// None for a recording that the method has not described, or whose stored feature is damaged.
    pub fn models(&self, recordings: &[RecordingId]) -> Result<Vec<Option<Model>>, StoreError> {
        let store = self.store.lock();
        let (blobs, digests) = store.at_one_moment(|| {
            let blobs = recordings.iter().map(|&recording| store.blob(recording, self.extractor));
            Ok((blobs.collect::<Result<Vec<_>, _>>()?, self.digests(&store, recordings)?))
        })?;
        let model = |place: usize| self.space.model(blobs[place].as_ref()?, digests[place].as_deref()).ok();
        let models: Vec<Option<Model>> = (0..recordings.len()).into_par_iter().map(model).collect();

        if let Some(key) = self.sample_key.filter(|_| digests.contains(&None)) {
            let fresh = |place: usize| {
                let model = models[place].as_ref().filter(|_| digests[place].is_none())?;
                Some((recordings[place], self.space.digest(model)?))
            };
            let fresh: Vec<_> = (0..recordings.len()).into_par_iter().filter_map(fresh).collect();
            // Only a cache: a read-only library ranks the same, more slowly.
            _ = (!fresh.is_empty()).then(|| store.save_digests(key, &fresh));
        }
        Ok(models)
    }

    /// Adds the sketch of each recording that has a model, and returns which do. Only those with no digest are modelled.
    pub fn sketch(&self, recordings: &[RecordingId], sketches: &mut dyn Sketches) -> Result<Vec<bool>, StoreError> {
        let store = self.store.lock();
        let digests = store.at_one_moment(|| self.digests(&store, recordings))?;
        drop(store);
        let (mut are_sketched, mut place) = (Vec::with_capacity(recordings.len()), 0);
        while let Some(digest) = digests.get(place) {
            if digest.as_ref().is_some_and(|digest| sketches.add_digest(digest).is_ok()) {
                are_sketched.push(true);
            } else {
                let count = 1 + digests[place + 1..].iter().take_while(|digest| digest.is_none()).count();
                let models = self.models(&recordings[place..place + count])?;
                are_sketched.extend(models.iter().map(Option::is_some));
                sketches.add_models(&models.into_iter().flatten().collect::<Vec<_>>());
            }
            place = are_sketched.len();
        }
        Ok(are_sketched)
    }
}
