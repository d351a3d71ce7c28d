//! The user's music as Tactus knows it: folders, the scan, the SQLite store and the indexer.

mod album;
mod background;
mod catalog;
mod clutter;
mod control;
mod cue;
mod drive;
mod encodings;
mod folder;
mod grids;
mod hearing;
mod indexer;
mod namesakes;
mod permit;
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
pub use encodings::Followed;
pub use folder::{Folder, FolderError};
pub use grids::GridError;
pub use indexer::index;
pub use problem::{Fault, Problem, ProblemKind};
pub use store::{
    DatedCopy, Described, Draw, GroovesMark, ListedGroove, Occasion, Part, Sketched, Store, StoreError, announce,
    close_all, dated_copies, restore,
};
pub use track::{GrooveId, Recording, RecordingId, Track, TrackId, address_of};

#[cfg(feature = "bench")]
pub use {
    indexer::{Pass, SecondPass},
    scope::Scope,
    store::{EndsKey, Hearing, save_hearing},
};

use std::path::PathBuf;

/// Where the user's library, the demo and the window's own files are kept.
pub fn data_folder() -> PathBuf {
    let usual = || directories::ProjectDirs::from("", "", "tactus").map(|folders| folders.data_dir().into());
    let named = std::env::var_os("TACTUS_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    named.or_else(usual).unwrap_or_else(|| ".tactus".into())
}
