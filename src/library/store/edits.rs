//! What the user has made, and forgetting, which is the one act that can discard it.

use rusqlite::params;

use super::{Store, StoreError};
use crate::library::{Catalog, RecordingId, Track};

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
    /// The offline tracks that the user has worked on, less those whose recording is online in another file.
    pub fn edited_offline_tracks(&self) -> Vec<&Track> {
        let is_edited =
            |track: &&Track| track.recording.as_ref().is_some_and(|recording| recording.corrections.bpm.is_some());
        let (online, mut offline): (Vec<&Track>, _) =
            self.tracks().iter().filter(is_edited).partition(|track| track.is_online);
        offline.retain(|track| online.iter().all(|other| other.recording_id() != track.recording_id()));
        offline
    }
}

impl Store {
    /// None returns to the measured tempo.
    pub fn correct_tempo(&self, recording: RecordingId, bpm: Option<f32>) -> Result<(), StoreError> {
        self.change(|transaction| match bpm {
            Some(bpm) => transaction.execute(
                "INSERT INTO corrections (recording_id, bpm) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET bpm = ?2",
                params![recording.0, bpm],
            ),
            None => transaction.execute("DELETE FROM corrections WHERE recording_id = ?", [recording.0]),
        })
        .map(drop)
    }

    /// Takes the offline tracks off the list, and discards their analysis.
    pub fn forget_offline(&self, edits: Edits) -> Result<(), StoreError> {
        let tables =
            ["summaries", "features", "digests"].into_iter().chain((edits == Edits::Discard).then_some("corrections"));
        self.change(|transaction| {
            for table in tables {
                transaction.execute(&format!("DELETE FROM {table} WHERE recording_id IN ({OFFLINE_RECORDINGS})"), [])?;
            }
            transaction.execute_batch(
                "DELETE FROM tracks WHERE NOT is_online;
                 DELETE FROM recordings WHERE NOT EXISTS (SELECT 1 FROM tracks WHERE recording_id = recordings.id)
                     AND id NOT IN (SELECT recording_id FROM summaries UNION ALL SELECT recording_id FROM corrections);",
            )
        })
    }
}
