//! What the second pass has heard: each recording's grooves.

use std::path::{Path, PathBuf};

use rusqlite::{Transaction, params};

use super::{Part, Store, StoreError, paths};
use crate::analysis::{Blob, Grid, Groove};
use crate::audio::{self, AudioError, Identity};
use crate::library::{Fault, GrooveId, RecordingId, TrackId};
use crate::methods::{DescribedGroove, PackedFeature};

/// Stands for what a recording's hash leaves out of a file.
#[derive(Clone, Copy, Default)]
pub struct EndsKey(pub(super) i64);

impl EndsKey {
    /// It reads the rest of a file that is known by its middle, and decodes nothing.
    pub fn of(path: &Path, identity: Identity) -> Result<Self, AudioError> {
        Ok(if identity.is_of_the_middle() { Self(audio::identify_whole(path)?.hash.0 as i64) } else { Self::default() })
    }
}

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
    with_keys: i64,
    newest: Option<GrooveId>,
}

#[derive(Clone, Copy)]
pub struct ListedGroove {
    pub track: TrackId,
    /// None for a track that was heard, and has no groove.
    pub id: Option<GrooveId>,
}

pub fn save_hearing(
    transaction: &Transaction,
    id: RecordingId,
    ends: EndsKey,
    hearing: &Hearing,
) -> rusqlite::Result<()> {
    const SQL: &str = "INSERT OR REPLACE INTO hearings (recording_id, ends_key, version, problem, problem_kind)
        VALUES (?, ?, ?, ?, ?) RETURNING id";
    let (fault, kind) = hearing.fault.as_ref().map(|fault| (&fault.reason, fault.kind.name())).unzip();
    let values = params![id, ends.0, Groove::VERSION, fault, kind];
    let id: i64 = transaction.prepare_cached(SQL)?.query_row(values, |row| row.get(0))?;
    let mut insert = transaction.prepare_cached("INSERT INTO grooves (hearing_id, data, feature) VALUES (?, ?, ?)")?;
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

    /// With these ends, or with any.
    pub fn has_heard(&self, recording: RecordingId, ends: Option<EndsKey>) -> Result<bool, StoreError> {
        const SQL: &str =
            "SELECT 1 FROM hearings WHERE recording_id = ? AND ends_key = coalesce(?, ends_key) AND version = ?";
        Ok(!self.query(SQL, params![recording, ends.map(|ends| ends.0), Groove::VERSION], |_| Ok(()))?.is_empty())
    }

    /// Those with a track that waits for the second pass. They come in the order of the shuffle, so that a ranking's
    /// sample is the first to be heard, and then stays.
    pub(in crate::library) fn unheard_files(&self) -> Result<Vec<PathBuf>, StoreError> {
        const SQL: &str = "SELECT path FROM tracks JOIN recordings ON recordings.id = tracks.recording_id
            LEFT JOIN hearings USING (recording_id, ends_key) WHERE is_online AND version IS NOT ?
            ORDER BY substr(audio_hash, 9)";
        self.query(SQL, [Groove::VERSION], |row| paths::read(row, 0))
    }

    /// In the order of the tracks' ids, and then of time.
    pub fn groove_list(&self) -> Result<Vec<ListedGroove>, StoreError> {
        const SQL: &str = "SELECT tracks.id, grooves.id FROM tracks CROSS JOIN hearings USING (recording_id, ends_key)
            LEFT JOIN grooves ON hearing_id = hearings.id WHERE version = ? ORDER BY tracks.id, grooves.id";
        self.query(SQL, [Groove::VERSION], |row| Ok(ListedGroove { track: TrackId(row.get(0)?), id: row.get(1)? }))
    }

    /// None if it is damaged or gone.
    pub fn groove(&self, id: GrooveId) -> Result<Option<Groove>, StoreError> {
        let blob = self.query("SELECT data FROM grooves WHERE id = ?", [id], |row| row.get(0).map(Blob))?.pop();
        Ok(blob.and_then(|blob| Groove::from_blob(&blob).ok()))
    }

    /// None unless it has been heard, and all is sound.
    pub(in crate::library) fn kept_grooves(&self, track: TrackId) -> Result<Option<Vec<DescribedGroove>>, StoreError> {
        const HEARING: &str = "SELECT hearings.id FROM tracks JOIN hearings USING (recording_id, ends_key)
            WHERE tracks.id = ? AND version = ?";
        const GROOVES: &str = "SELECT data, feature FROM grooves WHERE hearing_id = ? ORDER BY id";
        let read = |row: &rusqlite::Row| {
            let (groove, feature) = (Groove::from_blob(&Blob(row.get(0)?)).ok(), PackedFeature(row.get(1)?));
            Ok(groove.filter(|_| feature.to_blob().is_ok()).map(|groove| DescribedGroove { groove, feature }))
        };
        self.at_one_moment(|| {
            let hearing = self.query(HEARING, params![track.0, Groove::VERSION], |row| row.get::<_, i64>(0))?.pop();
            let Some(hearing) = hearing else { return Ok(None) };
            Ok(self.query(GROOVES, [hearing], read)?.into_iter().collect())
        })
    }

    /// Unless the track has come to hold another recording meanwhile.
    pub(in crate::library) fn save_hearing(
        &self,
        track: TrackId,
        recording: RecordingId,
        ends: EndsKey,
        hearing: &Hearing,
    ) -> Result<(), StoreError> {
        const SQL: &str = "UPDATE tracks SET ends_key = ? WHERE id = ? AND recording_id = ?";
        self.change(Part::Cache, |transaction| match transaction.execute(SQL, params![ends.0, track.0, recording])? {
            0 => Ok(()),
            _ => save_hearing(transaction, recording, ends, hearing),
        })
    }

    pub fn grooves_mark(&self) -> Result<GroovesMark, StoreError> {
        const SQL: &str = "SELECT (SELECT count(*) FROM hearings), (SELECT count(ends_key) FROM tracks), (SELECT max(id) FROM grooves)";
        let read =
            |row: &rusqlite::Row| Ok(GroovesMark { heard: row.get(0)?, with_keys: row.get(1)?, newest: row.get(2)? });
        Ok(self.query(SQL, [], read)?.pop().unwrap_or_default())
    }
}
