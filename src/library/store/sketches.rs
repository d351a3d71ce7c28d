//! A large library's sample, and each recording's comparison with it.

use rusqlite::{OptionalExtension, params};

use super::{Part, Store, StoreError};
use crate::analysis::Blob;
use crate::library::RecordingId;

/// When a sample was drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Draw {
    /// The last recording that there was to choose from.
    pub newest: RecordingId,
    /// False if other tracks were waiting for the indexer.
    pub is_final: bool,
}

pub struct Sketched<'a> {
    pub recording: RecordingId,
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

    /// Each recording's, if one is kept for this sample.
    pub fn packed_sketches(
        &self,
        recordings: &[RecordingId],
        sample_key: u64,
    ) -> Result<Vec<Option<Vec<u8>>>, StoreError> {
        const SQL: &str = "SELECT data FROM sketches WHERE recording_id = ? AND sample_key = ?";
        let sketches = self.connection.with(|connection| {
            let mut select = connection.prepare_cached(SQL)?;
            let packed = |id: &RecordingId| select.query_row([id.0, sample_key as i64], |row| row.get(0)).optional();
            recordings.iter().map(packed).collect::<Result<_, _>>()
        });
        sketches.map_err(|error| self.error(error))
    }

    /// One whose feature has been replaced since it was read is left out.
    pub fn save_sketches(&self, sample_key: u64, sketches: &[Sketched]) -> Result<(), StoreError> {
        const SQL: &str = "INSERT OR REPLACE INTO sketches
                           SELECT recording_id, ?, ? FROM features WHERE recording_id = ? AND data = ?";
        self.change(Part::Cache, |transaction| {
            let mut insert = transaction.prepare_cached(SQL)?;
            sketches.iter().try_for_each(|Sketched { recording, feature, packed }| {
                insert.execute(params![sample_key as i64, packed, recording, feature.0]).map(drop)
            })
        })
    }
}
