//! What the second pass has heard: each recording's grooves.

use std::path::PathBuf;

use rusqlite::{Transaction, params};

use super::{Part, Store, StoreError, paths};
use crate::analysis::{Blob, Grid, Groove};
use crate::library::{Fault, GrooveId, RecordingId};
use crate::methods::{DescribedGroove, PackedFeature};

/// Of one recording.
pub struct Hearing {
    pub grooves: Vec<DescribedGroove>,
    /// What kept it from being heard to its end.
    pub fault: Option<Fault>,
}

pub struct KeyedGrid {
    /// Stands for the tempo and metre that it was found for.
    pub key: u64,
    pub grid: Grid,
}

/// What the indexer's second pass makes of a recording.
pub struct Whole {
    pub hearing: Hearing,
    /// None after a fault.
    pub grid: Option<KeyedGrid>,
}

/// Changes whenever a recording is heard whole, or forgotten.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct GroovesMark {
    heard: i64,
    newest: Option<GrooveId>,
}

#[derive(Clone, Copy)]
pub struct ListedGroove {
    pub recording: RecordingId,
    /// None for a recording that was heard, and has no groove.
    pub id: Option<GrooveId>,
}

pub fn save_hearing(transaction: &Transaction, id: RecordingId, hearing: &Hearing) -> rusqlite::Result<()> {
    let (fault, kind) = hearing.fault.as_ref().map(|fault| (&fault.reason, fault.kind.name())).unzip();
    transaction.prepare_cached("DELETE FROM hearings WHERE recording_id = ?")?.execute([id])?;
    transaction.prepare_cached("INSERT INTO hearings VALUES (?, ?, ?, ?)")?.execute(params![
        id,
        Groove::VERSION,
        fault,
        kind
    ])?;
    let mut insert =
        transaction.prepare_cached("INSERT INTO grooves (recording_id, data, feature) VALUES (?, ?, ?)")?;
    hearing.grooves.iter().try_for_each(|DescribedGroove { groove, feature }| {
        insert.execute(params![id, groove.to_blob().0, feature.0]).map(drop)
    })
}

impl Store {
    /// Whether the second pass is wanted. None until the user has said.
    pub fn wants_passages(&self) -> Result<Option<bool>, StoreError> {
        Ok(self.query("SELECT wants_passages FROM state", [], |row| row.get(0))?.pop().flatten())
    }

    pub fn want_passages(&self, is_wanted: bool) -> Result<(), StoreError> {
        self.change(Part::Catalog, |transaction| {
            transaction.execute("UPDATE state SET wants_passages = ?", [is_wanted]).map(drop)
        })
    }

    pub fn has_heard(&self, recording: RecordingId) -> Result<bool, StoreError> {
        const SQL: &str = "SELECT 1 FROM hearings WHERE recording_id = ? AND version = ?";
        Ok(!self.query(SQL, params![recording, Groove::VERSION], |_| Ok(()))?.is_empty())
    }

    /// Those with a track that waits for the second pass. They come in the order of the shuffle, so that a ranking's
    /// sample is the first to be heard, and then stays.
    pub(in crate::library) fn unheard_files(&self) -> Result<Vec<PathBuf>, StoreError> {
        const SQL: &str = "SELECT path FROM tracks JOIN recordings ON recordings.id = tracks.recording_id
            WHERE is_online AND recordings.id NOT IN (SELECT recording_id FROM hearings WHERE version = ?)
            ORDER BY substr(audio_hash, 9)";
        self.query(SQL, [Groove::VERSION], |row| paths::read(row, 0))
    }

    /// In the order of the recordings, and then of time.
    pub fn groove_list(&self) -> Result<Vec<ListedGroove>, StoreError> {
        const SQL: &str = "SELECT recording_id, id FROM hearings LEFT JOIN grooves USING (recording_id)
            WHERE version = ? ORDER BY recording_id, id";
        self.query(SQL, [Groove::VERSION], |row| Ok(ListedGroove { recording: row.get(0)?, id: row.get(1)? }))
    }

    /// None if it is damaged or gone.
    pub fn groove(&self, id: GrooveId) -> Result<Option<Groove>, StoreError> {
        let blob = self.query("SELECT data FROM grooves WHERE id = ?", [id], |row| row.get(0).map(Blob))?.pop();
        Ok(blob.and_then(|blob| Groove::from_blob(&blob).ok()))
    }

    /// None unless it has been heard, and all is sound.
    pub(in crate::library) fn kept_grooves(&self, id: RecordingId) -> Result<Option<Vec<DescribedGroove>>, StoreError> {
        const SQL: &str = "SELECT data, feature FROM grooves WHERE recording_id = ? ORDER BY id";
        let read = |row: &rusqlite::Row| {
            let (groove, feature) = (Groove::from_blob(&Blob(row.get(0)?)).ok(), PackedFeature(row.get(1)?));
            Ok(groove.filter(|_| feature.to_blob().is_ok()).map(|groove| DescribedGroove { groove, feature }))
        };
        self.at_one_moment(|| {
            Ok(if self.has_heard(id)? { self.query(SQL, [id], read)?.into_iter().collect() } else { None })
        })
    }

    pub(in crate::library) fn save_hearing(&self, id: RecordingId, hearing: &Hearing) -> Result<(), StoreError> {
        self.change(Part::Cache, |transaction| save_hearing(transaction, id, hearing))
    }

    pub fn grooves_mark(&self) -> Result<GroovesMark, StoreError> {
        const SQL: &str = "SELECT (SELECT count(*) FROM hearings), (SELECT max(id) FROM grooves)";
        let read = |row: &rusqlite::Row| Ok(GroovesMark { heard: row.get(0)?, newest: row.get(1)? });
        Ok(self.query(SQL, [], read)?.pop().unwrap_or_default())
    }
}
