//! Where listening was left. Unlike the queue, it is never undone, and no loss if it goes.

use serde::{Deserialize, Serialize};

use crate::library::{Part, RecordingId, Store, StoreError};

/// Its recordings are originals.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Bookmark {
    /// The stored queue begins with it.
    pub song: Option<RecordingId>,
    pub position_s: f64,
    /// How many at the queue's end only follow from a list.
    pub following: usize,
    /// What a repeat of the queue would play before it.
    pub round: Vec<RecordingId>,
    /// The latest last.
    pub history: Vec<RecordingId>,
    /// So that each evening has another shuffle.
    pub shuffle_seed: u64,
}

impl Bookmark {
    pub fn read(store: &Store) -> Result<Self, StoreError> {
        let stored = store.query("SELECT bookmark FROM state", [], |row| row.get::<_, Option<String>>(0))?;
        Ok(stored.into_iter().flatten().find_map(|json| serde_json::from_str(&json).ok()).unwrap_or_default())
    }

    pub(super) fn write(&self, store: &Store) -> Result<(), StoreError> {
        let json = serde_json::to_string(self).expect("it holds only numbers");
        store.change(Part::Cache, |transaction| transaction.execute("UPDATE state SET bookmark = ?", [json]).map(drop))
    }
}
