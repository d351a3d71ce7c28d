//! A large library's sample, and each recording's comparison with it.

use rusqlite::{OptionalExtension, params};

use super::{Store, StoreError};
use crate::library::RecordingId;

/// When a sample was drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Draw {
    /// The last recording that there was to choose from.
    pub newest: RecordingId,
    /// False if other tracks were waiting for the indexer.
    pub is_final: bool,
}

impl Store {
    pub fn draw(&self) -> Result<Option<Draw>, StoreError> {
        let read = |row: &rusqlite::Row| Ok(Draw { newest: RecordingId(row.get(0)?), is_final: row.get(1)? });
        Ok(self.query("SELECT newest_recording_id, is_final FROM draw", [], read)?.pop())
    }

    pub fn save_draw(&self, draw: Draw) -> Result<(), StoreError> {
        let values = params![draw.newest.0, draw.is_final];
        self.change(|transaction| transaction.execute("INSERT OR REPLACE INTO draw VALUES (1, ?, ?)", values).map(drop))
    }

    /// Each recording's, if one is kept for this sample.
    pub fn packed_sketches(
        &self,
        recordings: &[RecordingId],
        sample_key: u64,
    ) -> Result<Vec<Option<Vec<u8>>>, StoreError> {
        const SQL: &str = "SELECT data FROM digests WHERE recording_id = ? AND sample_key = ?";
        let sketches = self.connection.with(|connection| {
            let mut select = connection.prepare_cached(SQL)?;
            let packed = |id: &RecordingId| select.query_row([id.0, sample_key as i64], |row| row.get(0)).optional();
            recordings.iter().map(packed).collect::<Result<_, _>>()
        });
        sketches.map_err(|error| self.error(error))
    }

    pub fn save_sketches(&self, sample_key: u64, sketches: &[(RecordingId, Vec<u8>)]) -> Result<(), StoreError> {
        self.change(|transaction| {
            let mut insert = transaction.prepare_cached("INSERT OR REPLACE INTO digests VALUES (?, ?, ?)")?;
            sketches.iter().try_for_each(|(recording, bytes)| {
                insert.execute(params![recording.0, sample_key as i64, bytes]).map(drop)
            })
        })
    }
}
