//! What the user has made, and forgetting, which is the one act that can discard it.

use std::collections::HashSet;

use rusqlite::{OptionalExtension as _, Row, params};

use super::{Store, StoreError};
use crate::annotations::Annotations;
use crate::library::{Catalog, Corrections, Playlist, RecordingId, Track};

/// The recordings that only offline tracks hold.
const OFFLINE_RECORDINGS: &str =
    "SELECT recording_id FROM tracks WHERE recording_id IS NOT NULL GROUP BY recording_id HAVING NOT max(is_online)";

/// What becomes of the user's own work on tracks that are forgotten.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edits {
    /// It returns if the same audio ever does.
    Keep,
    Discard,
}

impl Catalog {
    /// The offline tracks that the user has corrected, annotated or listed, less those whose recording is online in
    /// another file.
    pub fn edited_offline_tracks(&self, playlists: &[Playlist]) -> Vec<&Track> {
        let listed: HashSet<RecordingId> =
            playlists.iter().flat_map(|list| &list.entries).filter_map(|entry| entry.recording).collect();
        let is_edited = |track: &&Track| {
            !track.corrections().is_empty()
                || !track.annotations().is_empty()
                || track.recording_id().is_some_and(|id| listed.contains(&id))
        };
        let (online, mut offline): (Vec<&Track>, _) =
            self.tracks().iter().filter(is_edited).partition(|track| track.is_online);
        let online: HashSet<_> = online.into_iter().map(Track::recording_id).collect();
        offline.retain(|track| !online.contains(&track.recording_id()));
        offline
    }
}

/// From the columns `bpm`, `metre` and `downbeat_s`, which start at this one.
pub(super) fn read_corrections(row: &Row, column: usize) -> rusqlite::Result<Corrections> {
    let metre = row.get_ref(column + 1)?.as_str_or_null()?.and_then(|text| text.parse().ok());
    Ok(Corrections { bpm: row.get(column)?, metre, downbeat_s: row.get(column + 2)? })
}

/// Annotations that cannot be read are an error, so that they are never taken for none and overwritten.
pub(super) fn read_annotations(row: &Row, column: usize) -> rusqlite::Result<Option<Annotations>> {
    let parsed = row.get_ref(column)?.as_str_or_null()?.map(serde_json::from_str).transpose();
    parsed.map_err(|error| rusqlite::Error::FromSqlConversionFailure(column, rusqlite::types::Type::Text, error.into()))
}

impl Store {
    /// `change` is given what is stored.
    pub fn annotate(&self, recording: RecordingId, change: impl FnOnce(&mut Annotations)) -> Result<(), StoreError> {
        const SQL: &str = "DELETE FROM annotations WHERE recording_id = ? RETURNING marks";
        self.change(|transaction| {
            let stored = transaction.query_row(SQL, [recording.0], |row| read_annotations(row, 0));
            let mut annotations = stored.optional()?.flatten().unwrap_or_default();
            change(&mut annotations);
            if !annotations.is_empty() {
                let marks = serde_json::to_string(&annotations).expect("annotations hold only numbers and text");
                transaction.execute("INSERT INTO annotations VALUES (?, ?)", params![recording.0, marks])?;
            }
            Ok(())
        })
    }

    /// `change` is given what is stored, which another window may have changed.
    pub fn correct(&self, recording: RecordingId, change: impl FnOnce(&mut Corrections)) -> Result<(), StoreError> {
        const SQL: &str = "DELETE FROM corrections WHERE recording_id = ? RETURNING bpm, metre, downbeat_s";
        self.change(|transaction| {
            let stored = transaction.query_row(SQL, [recording.0], |row| read_corrections(row, 0));
            let mut corrections = stored.optional()?.unwrap_or_default();
            change(&mut corrections);
            if !corrections.is_empty() {
                let Corrections { bpm, metre, downbeat_s } = corrections;
                let values = params![recording.0, bpm, metre.map(|metre| metre.to_string()), downbeat_s];
                transaction.execute("INSERT INTO corrections VALUES (?, ?, ?, ?)", values)?;
            }
            Ok(())
        })
    }

    /// Takes the offline tracks off the list, and discards their analysis.
    pub fn forget_offline(&self, edits: Edits) -> Result<(), StoreError> {
        let own = ["corrections", "annotations", "playlist_entries"].into_iter().filter(|_| edits == Edits::Discard);
        let tables = ["summaries", "features", "digests", "grids"].into_iter().chain(own);
        self.change(|transaction| {
            for table in tables {
                transaction
                    .execute(&format!("DELETE FROM {table} WHERE recording_id IN ({OFFLINE_RECORDINGS})"), [])?;
            }
            transaction.execute_batch(
                "DELETE FROM tracks WHERE NOT is_online;
                 DELETE FROM recordings WHERE NOT EXISTS (SELECT 1 FROM tracks WHERE recording_id = recordings.id)
                     AND id NOT IN (SELECT recording_id FROM summaries UNION ALL SELECT recording_id FROM corrections)
                     AND id NOT IN (SELECT recording_id FROM annotations)
                     AND NOT EXISTS (SELECT 1 FROM playlist_entries WHERE recording_id = recordings.id);",
            )
        })
    }
}
