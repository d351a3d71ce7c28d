//! The dialogs, of which at most one is open.

mod backups;
mod entry;
mod export;
mod folders;
mod frame;
mod labels;
mod lost;
mod playlists;
mod problems;
mod shortcuts;

pub use frame::{DialogView, dialog_ui};
