//! The dialogs, of which at most one is open, with what has been typed in them.

use super::export::Export;
use crate::library::{Entry, PlaylistId};

pub enum Dialog {
    Folders(FolderEntry),
    Problems,
    Shortcuts,
    Naming(Naming),
    /// With the path that is typed.
    Import(String),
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

/// What a playlist's name is asked for.
pub enum Named {
    /// They may go to one that exists instead.
    Entries(Vec<Entry>),
    Search(String),
    Existing(PlaylistId),
}

pub struct Naming {
    pub named: Named,
    pub typed: String,
}

impl Dialog {
    pub fn naming(named: Named, suggestion: &str) -> Self {
        Self::Naming(Naming { named, typed: suggestion.into() })
    }
}
