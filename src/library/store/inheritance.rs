//! Recordings that format 1 knew by another hash than their audio has now.

use super::encodings::announce_work;
use super::{Part, Store, StoreError};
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

    /// What the heir has of its own stays. The user's work moves to it, unless it has some.
    pub fn inherit(&self, former: AudioHash, heir: AudioHash, inheritance: Inheritance) -> Result<(), StoreError> {
        let Some(former) = self.recording_named(former)?.filter(|_| former != heir) else { return Ok(()) };
        self.change(Part::Catalog, |transaction| {
            if transaction.execute("UPDATE recordings SET is_unclaimed = 0 WHERE id = ? AND is_unclaimed", [former.0])? == 0 {
                return Ok(());
            }
            let ids = [former, super::tracks::claim_recording(transaction, heir)?];
            let mut steps = vec![
                "UPDATE OR IGNORE corrections SET recording_id = (SELECT original_id FROM recordings WHERE id = ?2) WHERE recording_id = ?1",
                "UPDATE OR IGNORE annotations SET recording_id = (SELECT original_id FROM recordings WHERE id = ?2) WHERE recording_id = ?1",
                "UPDATE OR REPLACE labels SET recording_id = (SELECT original_id FROM recordings WHERE id = ?2) WHERE recording_id = ?1",
                "UPDATE playlist_entries SET recording_id = (SELECT original_id FROM recordings WHERE id = ?2) WHERE recording_id = ?1",
                "UPDATE recordings SET original_id = ?2 WHERE original_id = ?1 AND id != ?1",
                "UPDATE tracks SET recording_id = ?2 WHERE recording_id = ?1 AND NOT is_online",
            ];
            if inheritance == Inheritance::Everything {
                steps.extend([
                    "UPDATE OR IGNORE summaries SET recording_id = ?2 WHERE recording_id = ?1",
                    "UPDATE OR IGNORE features SET recording_id = ?2 WHERE recording_id = ?1",
                    "UPDATE tracks SET recording_id = ?2 WHERE recording_id = ?1",
                ]);
            }
            steps.iter().try_for_each(|step| transaction.execute(step, ids).map(drop))?;
            ids.into_iter().try_for_each(|id| announce_work(transaction, id))
        })
    }
}
