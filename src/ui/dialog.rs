//! The dialogs, of which at most one is open, with what has been typed in them.

use std::collections::HashMap;

use super::export::Export;
use crate::analysis::Grid;
use crate::library::{DatedCopy, TrackId};
use crate::work::{Entry, Label, Labels, PlaylistId};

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
    Labels(LabelEntry),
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

#[derive(Clone, Copy, PartialEq)]
pub enum Imported {
    /// As if it were dropped on the window.
    Anything,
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

#[derive(Default)]
pub struct LabelEntry {
    pub tracks: Vec<TrackId>,
    pub typed: String,
    /// How many of the tracks can have a label, and how many have each.
    pub analysed: usize,
    pub counts: HashMap<Label, usize>,
    /// The labels when they were counted.
    pub counted: Option<Labels>,
}

/// What a name is asked for.
pub enum Named {
    /// They may go to one that exists instead.
    Entries(Vec<Entry>),
    Search(String),
    Existing(PlaylistId),
    Label(Label),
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

    pub fn is_import_of(&self, wanted: Imported) -> bool {
        matches!(self, Self::Import { imported, .. } if *imported == wanted)
    }

    pub fn import(imported: Imported) -> Self {
        Self::Import { imported, typed: String::new() }
    }

    pub fn naming(named: Named, suggestion: &str) -> Self {
        Self::Naming(Naming { named, typed: suggestion.into() })
    }
}
