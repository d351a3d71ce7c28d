//! Everything that a view, a key, the desktop or a finished job can ask for.

use std::path::PathBuf;
use std::sync::Arc;

use super::command::{Command, TrackCommand};
use super::dialog::{Dialog, Imported};
use super::export::Export;
use crate::analysis::Metre;
use crate::annotations::Edit;
use crate::inspect::Span;
use crate::library::{Edits, Entry, Folder, PlaylistId, Track, TrackId};
use crate::listening::{PlayItem, RadioPlan};
use crate::methods::Method;

pub enum Action {
    Run(Command),
    OnTrack(TrackCommand, Box<Track>),
    Listen(Listen),
    Browse(Browse),
    Change(Change),
    Keep(Keep),
    Annotate(Annotate),
    Show(Show),
}

/// What the desktop's media controls ask for. Unlike the window's buttons, they never start playback on the way.
pub enum Remote {
    Play,
    Pause,
    Stop,
    Next,
    Previous,
    SeekBy { step_s: f64 },
}

pub enum Listen {
    From {
        track: Box<Track>,
        start_s: f64,
    },
    /// The first at once, and the rest in turn.
    Items(Vec<Arc<PlayItem>>),
    /// In place of the queue.
    List(Vec<Track>),
    Enqueue(Vec<Track>),
    /// The highlight of each in turn.
    Auditions(Vec<Track>),
    SeekTo {
        position_s: f64,
    },
    /// The volume slider's position, from 0 to 1.
    Volume(f32),
    Remote(Remote),
    Unqueue(Arc<PlayItem>),
    MoveQueued {
        item: Arc<PlayItem>,
        target: Arc<PlayItem>,
    },
    ExtendRadio(RadioPlan),
}

pub enum Browse {
    Select(Vec<TrackId>),
    /// A click in the library's list, which may also start an audition.
    Pick(Box<Track>),
    /// Selects the track, and brings it and its neighbours into view.
    Explore(TrackId),
    Partner(TrackId),
    Passage(Option<Span>),
    /// Takes back "more like this" or "less like this".
    Withdraw(TrackId),
    /// Folders join the library, and playlists and annotations are imported. The first of any other files becomes the
    /// query, without joining it.
    Open(Vec<PathBuf>),
    /// Such a file, once it has been read.
    Guest(Box<Track>),
}

/// To the library.
pub enum Change {
    /// Also turns it on, if it is only indexed on request.
    ChooseMethod(&'static Method),
    /// Of the selected track. None returns to the measured tempo.
    CorrectTempo {
        bpm: Option<f32>,
    },
    /// Of the selected track. None returns to the measured metre.
    CorrectMetre(Option<Metre>),
    /// Of the selected track's metre and downbeat.
    UndoBarCorrections,
    AddFolder(Folder),
    RemoveFolder(PathBuf),
    Retry(PathBuf),
    ForgetOffline(Edits),
    Rescan,
}

/// To the playlists.
pub enum Keep {
    New { name: String, search: Option<String>, entries: Vec<Entry> },
    Import(PathBuf),
    Edit(PlaylistId, PlaylistEdit),
    Delete(PlaylistId),
    OrderForFlow(PlaylistId),
}

/// To the user's sections, beats and notes.
pub enum Annotate {
    /// Of the selected track.
    Edit(Edit),
    Import(PathBuf),
    /// Once the file has been read, by when another track may be selected.
    Imported {
        track: TrackId,
        edit: Edit,
    },
}

/// Entries are named by their places.
pub enum PlaylistEdit {
    Rename(String),
    Add(Vec<Entry>),
    Remove { place: usize },
    Move { from: usize, to: usize },
    Reorder { places: Vec<usize> },
}

pub enum Show {
    Dialog(Dialog),
    NoDialog,
    Notice(String),
    Failure(anyhow::Error),
    InFolder(PathBuf),
    /// The desktop's own, for a folder to add.
    FolderChooser,
    /// The desktop's own, for the open export's file.
    FileChooser {
        name: String,
    },
    /// The desktop's own, for a file to import.
    ImportChooser(Imported),
    ChosenFile(PathBuf),
    Save(Box<Export>),
    /// Brings the window to the front.
    Window,
}

impl From<Command> for Action {
    fn from(command: Command) -> Self {
        Self::Run(command)
    }
}

impl From<Listen> for Action {
    fn from(listen: Listen) -> Self {
        Self::Listen(listen)
    }
}

impl From<Browse> for Action {
    fn from(browse: Browse) -> Self {
        Self::Browse(browse)
    }
}

impl From<Change> for Action {
    fn from(change: Change) -> Self {
        Self::Change(change)
    }
}

impl From<Show> for Action {
    fn from(show: Show) -> Self {
        Self::Show(show)
    }
}

impl From<Keep> for Action {
    fn from(keep: Keep) -> Self {
        Self::Keep(keep)
    }
}

impl From<Annotate> for Action {
    fn from(annotate: Annotate) -> Self {
        Self::Annotate(annotate)
    }
}

impl Action {
    pub fn import(imported: Imported, path: PathBuf) -> Self {
        match imported {
            Imported::Playlist => Keep::Import(path).into(),
            Imported::Annotations => Annotate::Import(path).into(),
        }
    }
}
