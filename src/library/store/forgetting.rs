//! Forgetting the tracks that are offline, which discards analysis and never the user's work.

use super::{Part, Store, StoreError};

/// The recordings that only offline tracks hold.
const OFFLINE_RECORDINGS: &str =
    "SELECT recording_id FROM tracks WHERE recording_id IS NOT NULL GROUP BY recording_id HAVING NOT max(is_online)";
const WORKED_RECORDINGS: &str = "SELECT id FROM recordings WHERE original_id IN worked_originals";

impl Store {
    /// A recording that has work keeps its overview, by which another encoding of it is known.
    pub fn forget_offline(&self) -> Result<(), StoreError> {
        self.change(Part::Catalog, |transaction| {
            transaction.execute_batch(&format!(
                "CREATE TEMP TABLE forgotten AS {OFFLINE_RECORDINGS};
                 DELETE FROM sketches WHERE recording_id IN forgotten;
                 DELETE FROM hearings WHERE recording_id IN forgotten;
                 DELETE FROM grids WHERE recording_id IN forgotten;
                 DELETE FROM features WHERE recording_id IN forgotten
                   AND (key != 'overview' OR recording_id NOT IN ({WORKED_RECORDINGS}));
                 DELETE FROM summaries WHERE recording_id IN forgotten AND recording_id NOT IN ({WORKED_RECORDINGS});
                 DROP TABLE forgotten;
                 DELETE FROM tracks WHERE NOT is_online;
                 DELETE FROM recordings WHERE NOT EXISTS (SELECT 1 FROM tracks WHERE recording_id = recordings.id)
                   AND id NOT IN (SELECT recording_id FROM summaries) AND original_id NOT IN worked_originals
                   AND NOT EXISTS (SELECT 1 FROM changes WHERE recording_id = original_id)
                   AND NOT EXISTS (SELECT 1 FROM recordings AS other WHERE other.original_id = recordings.id AND other.id != recordings.id);"
            ))
        })
    }
}
