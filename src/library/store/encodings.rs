//! Which recordings are encodings of one sound, and so share the user's work.

use std::path::PathBuf;

use rusqlite::{Connection, params};

use super::{Part, Store, StoreError, paths};
use crate::analysis::{Blob, WholeFingerprint};
use crate::audio::Clip;
use crate::library::RecordingId;

/// An original that has work and no track online, by the encoding of it that is known best.
pub struct Stray {
    pub original: RecordingId,
    pub recording: RecordingId,
    /// Where it was last seen, and how long it was, unless format 2 had already lost its track.
    pub address: Option<PathBuf>,
    pub duration_s: Option<f64>,
    pub sought_up_to: RecordingId,
}

/// A recording that a track holds.
pub struct Candidate {
    pub recording: RecordingId,
    pub address: PathBuf,
    pub clip: Clip,
    pub is_online: bool,
}

/// Has every model read an original's work again.
pub fn announce(connection: &Connection, original: RecordingId) -> rusqlite::Result<()> {
    connection.prepare_cached("INSERT OR REPLACE INTO changes (recording_id) VALUES (?)")?.execute([original]).map(drop)
}

/// Likewise, and the playlists that it is in.
pub(super) fn announce_work(connection: &Connection, original: RecordingId) -> rusqlite::Result<()> {
    const PLAYLISTS: &str = "INSERT OR REPLACE INTO changes (playlist_id) SELECT DISTINCT playlist_id FROM playlist_entries WHERE recording_id = ?";
    announce(connection, original)?;
    connection.prepare_cached(PLAYLISTS)?.execute([original]).map(drop)
}

struct Kin {
    original: RecordingId,
    offset_s: f64,
    has_marks: bool,
}

fn kin_of(connection: &Connection, recording: RecordingId) -> rusqlite::Result<Kin> {
    const SQL: &str =
        "SELECT original_id, offset_s, EXISTS (SELECT 1 FROM corrections WHERE recording_id = original_id)
                           OR EXISTS (SELECT 1 FROM annotations WHERE recording_id = original_id)
                       FROM recordings WHERE id = ?";
    connection.query_row(SQL, [recording], |row| {
        Ok(Kin { original: row.get(0)?, offset_s: row.get(1)?, has_marks: row.get(2)? })
    })
}

impl Store {
    /// Those that some recording has not been compared with yet.
    pub(in crate::library) fn strays(&self) -> Result<Vec<Stray>, StoreError> {
        const SQL: &str = "SELECT original.id, best.id, best.address, best.duration_s, original.sought_up_to
            FROM recordings AS original JOIN recordings AS best ON best.id = (
                SELECT id FROM recordings WHERE original_id = original.id
                ORDER BY id IN (SELECT recording_id FROM fingerprints) DESC, id DESC)
            WHERE original.id IN worked_originals AND original.sought_up_to < (SELECT max(id) FROM recordings)
              AND NOT EXISTS (SELECT 1 FROM recordings JOIN tracks ON recording_id = recordings.id
                              WHERE original_id = original.id AND is_online)";
        self.query(SQL, [], |row| {
            let address = row.get::<_, Option<_>>(2)?.map(crate::paths::from_bytes);
            Ok(Stray {
                original: row.get(0)?,
                recording: row.get(1)?,
                address,
                duration_s: row.get(3)?,
                sought_up_to: row.get(4)?,
            })
        })
    }

    /// In the order of their recordings, each by an online track if it has one.
    pub(in crate::library) fn candidates_after(&self, last: RecordingId) -> Result<Vec<Candidate>, StoreError> {
        const SQL: &str = "SELECT recording_id, address, path, start_s, end_s, max(is_online)
            FROM tracks JOIN recordings ON recordings.id = recording_id WHERE recording_id > ? AND address NOTNULL
            GROUP BY recording_id ORDER BY recording_id";
        self.query(SQL, [last], |row| {
            let clip = Clip::new(paths::read(row, 2)?, row.get(3)?..row.get(4)?);
            Ok(Candidate { recording: row.get(0)?, address: paths::read(row, 1)?, clip, is_online: row.get(5)? })
        })
    }

    pub(in crate::library) fn mark_sought(&self, strays: &[Stray]) -> Result<(), StoreError> {
        self.change(Part::Cache, |transaction| {
            let mut update = transaction.prepare("UPDATE recordings SET sought_up_to = ? WHERE id = ?")?;
            strays.iter().try_for_each(|stray| update.execute([stray.sought_up_to, stray.original]).map(drop))
        })
    }

    /// Records that `later` has what `earlier` has, so much later. False if each has marks of its own, and so they stay
    /// apart.
    pub(in crate::library) fn join(
        &self,
        earlier: RecordingId,
        later: RecordingId,
        shift_s: f64,
    ) -> Result<bool, StoreError> {
        self.change(Part::Catalog, |transaction| {
            let (old, new) = (kin_of(transaction, earlier)?, kin_of(transaction, later)?);
            let added_s = old.offset_s + shift_s - new.offset_s;
            let (joining, original, added_s) = match (old.has_marks, new.has_marks) {
                _ if old.original == new.original => return Ok(false),
                (true, true) => return Ok(false),
                (false, true) => (old.original, new.original, -added_s),
                (_, false) => (new.original, old.original, added_s),
            };
            const SQL: &str =
                "UPDATE recordings SET original_id = ?, offset_s = round(offset_s + ?, 3) WHERE original_id = ?";
            transaction.execute(SQL, params![original, added_s, joining])?;
            for table in ["playlist_entries", "labels"] {
                let sql = format!("UPDATE OR REPLACE {table} SET recording_id = ? WHERE recording_id = ?");
                transaction.execute(&sql, [original, joining])?;
            }
            announce(transaction, joining)?;
            announce_work(transaction, original).map(|()| true)
        })
    }

    pub(in crate::library) fn whole_fingerprint(
        &self,
        recording: RecordingId,
    ) -> Result<Option<WholeFingerprint>, StoreError> {
        let blob = self
            .query("SELECT data FROM fingerprints WHERE recording_id = ?", [recording], |row| row.get(0).map(Blob))?;
        Ok(blob.first().and_then(|blob| WholeFingerprint::from_blob(blob).ok()))
    }

    pub(in crate::library) fn save_whole_fingerprint(
        &self,
        recording: RecordingId,
        fingerprint: &WholeFingerprint,
    ) -> Result<(), StoreError> {
        self.change(Part::Cache, |transaction| {
            transaction.execute(
                "INSERT OR REPLACE INTO fingerprints VALUES (?, ?)",
                params![recording, fingerprint.to_blob().0],
            )?;
            // The dated copy must have it too.
            transaction.execute("UPDATE state SET copied_revision = NULL", []).map(drop)
        })
    }
}
