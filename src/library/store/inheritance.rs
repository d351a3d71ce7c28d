//! Recordings that format 1 knew by another hash than their audio has now.

use super::{Store, StoreError};
use crate::audio::AudioHash;

#[derive(Clone, Copy, PartialEq)]
pub enum Inheritance {
    Everything,
    /// What was analysed was not the music as it is now heard.
    Edits,
}

impl Store {
    pub fn has_unclaimed_recordings(&self) -> Result<bool, StoreError> {
        Ok(!self.query("SELECT 1 FROM recordings WHERE is_unclaimed LIMIT 1", [], |_| Ok(()))?.is_empty())
    }

    /// What the heir has of its own stays. Nothing that the user made is deleted.
    pub fn inherit(&self, former: AudioHash, heir: AudioHash, inheritance: Inheritance) -> Result<(), StoreError> {
        let Some(former) = self.recording_named(former)?.filter(|_| former != heir) else { return Ok(()) };
        self.change(|transaction| {
            if transaction.execute("UPDATE recordings SET is_unclaimed = 0 WHERE id = ? AND is_unclaimed", [former.0])? == 0 {
                return Ok(());
            }
            let ids = [former.0, super::tracks::claim_recording(transaction, heir)?];
            let mut steps = vec![
                "INSERT OR IGNORE INTO corrections SELECT ?2, bpm, metre, downbeat_s FROM corrections WHERE recording_id = ?1",
                "INSERT OR IGNORE INTO annotations SELECT ?2, marks FROM annotations WHERE recording_id = ?1",
                "UPDATE playlist_entries SET recording_id = ?2 WHERE recording_id = ?1",
                "UPDATE tracks SET recording_id = ?2 WHERE recording_id = ?1 AND NOT is_online",
            ];
            if inheritance == Inheritance::Everything {
                steps.extend([
                    "UPDATE OR IGNORE summaries SET recording_id = ?2 WHERE recording_id = ?1",
                    "UPDATE OR IGNORE features SET recording_id = ?2 WHERE recording_id = ?1",
                    "UPDATE tracks SET recording_id = ?2 WHERE recording_id = ?1",
                ]);
            }
            steps.iter().try_for_each(|step| transaction.execute(step, ids).map(drop))
        })
    }
}
