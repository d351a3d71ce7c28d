//! The dialogs, of which at most one is open, with what has been typed in them.

use super::export::Export;
use crate::analysis::Grid;
use crate::library::DatedCopy;
use crate::work::{Entry, PlaylistId};

pub enum Dialog {
    Folders(FolderEntry),
    Problems,
    /// With what is typed in the search for a track to give it to.
    LostWork {
        search: String,
    },
    Backups(Vec<DatedCopy>),
    Shortcuts,
    Naming(Naming),
    Wording {
        worded: Worded,
        typed: String,
    },
    Import {
        imported: Imported,
        typed: String,
    },
    /// Words for each file of a folder that gave nothing, or not all that it has.
    NotImported(Vec<String>),
    Export(Box<Export>),
    /// One of the three plots beside a matrix.
    Enlarged {
        slot: usize,
    },
}

#[derive(Clone, Copy)]
pub enum Imported {
    Playlist,
    Annotations,
    Backup,
}

/// Which of the selected track's annotations words are asked for.
pub enum Worded {
    Metre { time_s: f64 },
    NewNote { time_s: f64 },
    Note { place: usize },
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
    pub fn wording(worded: Worded, text: &str) -> Self {
        Self::Wording { worded, typed: text.into() }
    }

    pub fn metre(grid: &Grid, time_s: f64) -> Self {
        Self::wording(
            Worded::Metre { time_s },
            &grid.metre_at(time_s).map(|metre| metre.to_string()).unwrap_or_default(),
        )
    }

    pub fn import(imported: Imported) -> Self {
        Self::Import { imported, typed: String::new() }
    }

    pub fn naming(named: Named, suggestion: &str) -> Self {
        Self::Naming(Naming { named, typed: suggestion.into() })
    }
}
