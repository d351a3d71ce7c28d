//! What the window is started with.

use std::path::PathBuf;

use crate::library::Folder;

/// What the window opens on.
#[derive(Clone)]
pub struct Start {
    /// The user's own library, which need not exist yet.
    pub library: PathBuf,
    /// Where the demo, the log and the window's settings are kept.
    pub data_folder: PathBuf,
    pub prefers_demo: bool,
    /// To be added to the user's library.
    pub folders: Vec<Folder>,
    /// To be put in the place of the user's library first.
    pub backup: Option<PathBuf>,
}

/// Whether the window may reach the sound device and the desktop's services.
#[derive(Clone, Copy, PartialEq)]
pub enum Surroundings {
    Desktop,
    #[cfg(any(test, feature = "bench"))]
    Isolated,
}
