//! What has been worked out for each recording, and could be worked out again.

use rusqlite::{Transaction, params};

use super::{Part, Store, StoreError};
use crate::analysis::{Blob, Extractor, Feature, Grid};
use crate::audio::AudioHash;
use crate::library::RecordingId;

pub struct Lacking {
    pub extractors: Vec<Extractor>,
    /// Whether an older version of each is stored, and serves meanwhile.
    pub is_update: bool,
}

pub(super) fn save_grid(transaction: &Transaction, id: RecordingId, key: u64, grid: &Grid) -> rusqlite::Result<()> {
    let values = params![id, key as i64, grid.to_blob().0];
    transaction.prepare_cached("INSERT OR REPLACE INTO grids VALUES (?, ?, ?)")?.execute(values).map(drop)
}

impl Store {
    /// None unless it was extracted in a version that can still be used.
    pub fn blob(&self, recording: RecordingId, extractor: Extractor) -> Result<Option<Blob>, StoreError> {
        const SQL: &str = "SELECT data FROM features WHERE recording_id = ? AND key = ? AND version BETWEEN ? AND ?";
        let values = params![recording.0, extractor.key, extractor.oldest_usable_version, extractor.version];
        Ok(self.query(SQL, values, |row| row.get(0).map(Blob))?.pop())
    }

    /// None unless it was extracted in the extractor's present version.
    pub fn current_blob(&self, recording: RecordingId, extractor: Extractor) -> Result<Option<Blob>, StoreError> {
        self.blob(recording, Extractor { oldest_usable_version: extractor.version, ..extractor })
    }

    /// All that is stored for a recording, or nothing for a track that has none yet.
    pub fn blobs(&self, recording: Option<RecordingId>) -> Result<Vec<Blob>, StoreError> {
        self.query("SELECT data FROM features WHERE recording_id = ?", [recording.map(|id| id.0)], |row| {
            row.get(0).map(Blob)
        })
    }

    pub fn feature<F: Feature>(&self, recording: RecordingId) -> Result<Option<F>, StoreError> {
        Ok(self.blob(recording, Extractor::of::<F>())?.and_then(|blob| F::from_blob(&blob).ok()))
    }

    pub fn recording_named(&self, audio: AudioHash) -> Result<Option<RecordingId>, StoreError> {
        const SQL: &str = "SELECT id FROM recordings WHERE audio_hash = ?";
        Ok(self.query(SQL, [audio.0.to_be_bytes()], |row| row.get(0).map(RecordingId))?.pop())
    }

    /// Those of `wanted` that are missing, outdated or damaged for this audio. One that is not
    /// [worth updating](Feature::IS_WORTH_UPDATING) is among them only if the audio must be decoded for another anyway.
    pub fn lacking(&self, audio: AudioHash, wanted: &[Extractor]) -> Result<Lacking, StoreError> {
        let Some(recording) = self.recording_named(audio)? else {
            return Ok(Lacking { extractors: wanted.to_vec(), is_update: false });
        };
        let mut lacking = Lacking { extractors: Vec::new(), is_update: true };
        for &extractor in wanted {
            let is_sound = |blob: Option<Blob>| blob.is_some_and(|blob| (extractor.describe)(&blob).is_ok());
            if !is_sound(self.current_blob(recording, extractor)?) {
                lacking.extractors.push(extractor);
                lacking.is_update &= is_sound(self.blob(recording, extractor)?);
            }
        }
        if lacking.is_update && lacking.extractors.iter().all(|extractor| !extractor.is_worth_updating) {
            lacking.extractors.clear();
        }
        Ok(lacking)
    }

    pub fn kept_grid(&self, recording: RecordingId, key: u64) -> Result<Option<Blob>, StoreError> {
        const SQL: &str = "SELECT data FROM grids WHERE recording_id = ? AND key = ?";
        Ok(self.query(SQL, params![recording.0, key as i64], |row| row.get(0).map(Blob))?.pop())
    }

    pub fn save_grid(&self, recording: RecordingId, key: u64, grid: &Grid) -> Result<(), StoreError> {
        self.change(Part::Cache, |transaction| save_grid(transaction, recording, key, grid))
    }

    /// Changes whenever a feature is stored.
    pub fn features_mark(&self) -> Result<Option<i64>, StoreError> {
        Ok(self.query("SELECT max(rowid) FROM features", [], |row| row.get(0))?.pop().flatten())
    }
}
