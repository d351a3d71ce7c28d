//! The user's music as Tactus knows it: folders, the scan, the SQLite store and the indexer.

mod background;
mod cue;
mod folder;
mod indexer;
mod problem;
mod scan;
mod store;
#[cfg(test)]
mod tests;
mod track;

pub use background::BackgroundIndexer;
pub use folder::{Folder, FolderError};
pub use indexer::{Control, Progress, index};
pub use problem::{Fault, Problem, ProblemKind};
pub use store::{Edits, Store, StoreError};
pub use track::{Catalog, Corrections, Recording, RecordingId, TEMPO_RANGE_BPM, Track, TrackId};

use std::path::PathBuf;

/// Where the user's library and the demo are kept unless another place is named.
pub fn data_folder() -> PathBuf {
    directories::ProjectDirs::from("", "", "tactus")
        .map_or_else(|| ".tactus".into(), |folders| folders.data_dir().into())
}
