//! The user's music as Tactus knows it: folders, the scan, the SQLite store and the indexer.

mod album;
mod background;
mod catalog;
mod clutter;
mod control;
mod cue;
mod drive;
mod folder;
mod grids;
mod indexer;
mod playlist;
mod problem;
mod reader;
mod scan;
mod scope;
mod store;
#[cfg(test)]
mod tests;
mod track;
mod watch;

pub use album::Album;
pub use background::BackgroundIndexer;
pub use catalog::Catalog;
pub use control::{Control, Progress};
pub use folder::{Folder, FolderError};
pub use indexer::index;
pub use playlist::{Entry, Playlist, PlaylistId};
pub use problem::{Fault, Problem, ProblemKind};
pub use store::{Draw, Edits, Store, StoreError, close_all};
pub use track::{Corrections, Recording, RecordingId, TEMPO_RANGE_BPM, Track, TrackId};

#[cfg(feature = "bench")]
pub use {indexer::Pass, scope::Scope};

use std::path::PathBuf;

/// Where the user's library, the demo and the window's own files are kept.
pub fn data_folder() -> PathBuf {
    let usual = || directories::ProjectDirs::from("", "", "tactus").map(|folders| folders.data_dir().into());
    let named = std::env::var_os("TACTUS_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    named.or_else(usual).unwrap_or_else(|| ".tactus".into())
}
