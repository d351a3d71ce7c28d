//! The dialogs, of which at most one is open, with what has been typed in them.

use super::export::Export;

pub enum Dialog {
    Folders(FolderEntry),
    Problems,
    Shortcuts,
    Export(Box<Export>),
    /// One of the three plots beside a matrix.
    Enlarged {
        slot: usize,
    },
}

#[derive(Default)]
pub struct FolderEntry {
    pub typed: String,
    pub error: Option<String>,
}
