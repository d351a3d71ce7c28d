//! A large library's sample, and the comparison with it of each recording and each groove.

use rusqlite::{OptionalExtension, ToSql, Transaction, params};

use super::{Part, Store, StoreError};
use crate::analysis::{Blob, Extractor};
use crate::library::{GrooveId, RecordingId};
use crate::methods::PackedFeature;

/// What has a feature in the store, and may have a sketch.
pub trait Described: Copy + ToSql + Send + Sync {
    /// Takes the id and the sample's key.
    const SKETCH_QUERY: &str;

    fn feature(self, store: &Store, extractor: Extractor) -> Result<Option<Blob>, StoreError>;

    /// Unless its feature has been replaced since it was read.
    fn save_sketch(sketched: &Sketched<Self>, sample_key: i64, transaction: &Transaction) -> rusqlite::Result<usize>;
}

impl Described for RecordingId {
    const SKETCH_QUERY: &str = "SELECT data FROM sketches WHERE recording_id = ? AND sample_key = ?";

    fn feature(self, store: &Store, extractor: Extractor) -> Result<Option<Blob>, StoreError> {
        store.blob(self, extractor)
    }

    fn save_sketch(sketched: &Sketched<Self>, sample_key: i64, transaction: &Transaction) -> rusqlite::Result<usize> {
        const SQL: &str = "INSERT OR REPLACE INTO sketches
                           SELECT recording_id, ?, ? FROM features WHERE recording_id = ? AND data = ?";
        transaction.prepare_cached(SQL)?.execute(params![sample_key, sketched.packed, sketched.id, sketched.feature.0])
    }
}

impl Described for GrooveId {
    const SKETCH_QUERY: &str = "SELECT data FROM groove_sketches WHERE groove_id = ? AND sample_key = ?";

    /// It has only that of our own ranking.
    fn feature(self, store: &Store, _: Extractor) -> Result<Option<Blob>, StoreError> {
        let packed =
            store.query("SELECT feature FROM grooves WHERE id = ?", [self], |row| row.get(0).map(PackedFeature))?;
        Ok(packed.first().and_then(|packed| packed.to_blob().ok()))
    }

    fn save_sketch(sketched: &Sketched<Self>, sample_key: i64, transaction: &Transaction) -> rusqlite::Result<usize> {
        const SQL: &str = "INSERT OR REPLACE INTO groove_sketches SELECT id, ?, ? FROM grooves WHERE id = ?";
        transaction.prepare_cached(SQL)?.execute(params![sample_key, sketched.packed, sketched.id])
    }
}

/// When a sample was drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Draw {
    /// The last recording that there was to choose from.
    pub newest: RecordingId,
    /// False if other tracks were waiting for the indexer.
    pub is_final: bool,
}

pub struct Sketched<'a, Id> {
    pub id: Id,
    /// What it was made from.
    pub feature: &'a Blob,
    pub packed: Vec<u8>,
}

impl Store {
    pub fn draw(&self) -> Result<Option<Draw>, StoreError> {
        let read = |row: &rusqlite::Row| Ok(Draw { newest: RecordingId(row.get(0)?), is_final: row.get(1)? });
        Ok(self.query("SELECT newest_recording_id, is_final FROM draw", [], read)?.pop())
    }

    pub fn save_draw(&self, draw: Draw) -> Result<(), StoreError> {
        let values = params![draw.newest.0, draw.is_final];
        self.change(Part::Cache, |transaction| {
            transaction.execute("INSERT OR REPLACE INTO draw VALUES (1, ?, ?)", values).map(drop)
        })
    }

    /// Each one's, if one is kept for this sample.
    pub fn packed_sketches<Id: Described>(
        &self,
        ids: &[Id],
        sample_key: u64,
    ) -> Result<Vec<Option<Vec<u8>>>, StoreError> {
        let sketches = self.connection.with(|connection| {
            let mut select = connection.prepare_cached(Id::SKETCH_QUERY)?;
            let packed = |id: &Id| select.query_row(params![id, sample_key as i64], |row| row.get(0)).optional();
            ids.iter().map(packed).collect::<Result<_, _>>()
        });
        sketches.map_err(|error| self.error(error))
    }

    pub fn save_sketches<Id: Described>(&self, sample_key: u64, sketches: &[Sketched<Id>]) -> Result<(), StoreError> {
        self.change(Part::Cache, |transaction| {
            sketches.iter().try_for_each(|sketched| Id::save_sketch(sketched, sample_key as i64, transaction).map(drop))
        })
    }
}
