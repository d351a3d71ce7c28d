//! Everything that a view, a key, the desktop or a finished job can ask for.

use std::path::PathBuf;
use std::sync::Arc;

use super::command::{Command, TrackCommand};
use super::dialog::{Dialog, Imported};
use super::export::Export;
use super::state::{Dragged, DropTarget, Gesture, Listed, MarkedList, SectionName};
use crate::analysis::Metre;
use crate::annotations::{self, BeatEdit, SectionEdit, Tier};
use crate::inspect::Span;
use crate::library::{Folder, Track, TrackId};
use crate::listening::{PlayItem, RadioPlan};
use crate::methods::Method;
use crate::work::{Correction, Edit, Label, PlaylistId, Verdict};

pub enum Action {
    Run(Command),
    OnTrack(TrackCommand, Box<Track>),
    /// At the passage that it is listed for, as far as the command has a place.
    OnNeighbour(TrackCommand, Box<Listed>),
    Listen(Listen),
    Browse(Browse),
    Rows(Rows),
    Labelling(Labelling),
    Change(Change),
    /// Of the selected track.
    Correct(Correction),
    /// To the user's work.
    Edit(Edit),
    Keep(Keep),
    Annotate(Annotate),
    Show(Show),
    /// Several in turn.
    All(Vec<Self>),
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
    /// As a factor.
    #[cfg(target_os = "linux")]
    Speed(f64),
    Remote(Remote),
    Unqueue(Arc<PlayItem>),
    ExtendRadio(RadioPlan),
}

pub enum Rows {
    Mark(MarkedList, Gesture),
    /// Of the list on the left, and on down it.
    Play(usize),
    Drop(Arc<Dragged>, DropTarget),
}

pub enum Labelling {
    /// Lists its suggestions, and plays the first.
    Suggest(Label),
    Hear(TrackId),
    Answer(TrackId, Verdict),
    Finish,
    /// Among the tracks that have it.
    Radio(Label),
}

pub enum Browse {
    Select(Vec<TrackId>),
    /// Selects the track, and brings it and its neighbours into view.
    Explore(TrackId),
    /// A track, or a passage of it.
    Partner(TrackId, Option<Span>),
    Passage(Option<Span>),
    /// Selects a passage, and makes it the query.
    Groove(Span),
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
    AddFolder(Folder),
    RemoveFolder(PathBuf),
    Retry(PathBuf),
    ForgetOffline {
        discards_work: bool,
    },
    /// A backup takes the place of the user's library.
    Restore(PathBuf),
    Rescan,
    SecondPass {
        is_wanted: bool,
    },
}

/// To the playlists.
pub enum Keep {
    Import(PathBuf),
    OrderForFlow(PlaylistId),
}

/// To the selected track's sections, beats and notes.
pub enum Annotate {
    Edit(annotations::Edit),
    /// As they are shown, which may be as they were guessed.
    Sections(Tier, SectionEdit),
    /// Opens a field for it.
    Name(SectionName),
    /// With its time snapped to an onset.
    AtOnset(BeatEdit),
    Metre {
        time_s: f64,
        metre: Metre,
    },
    /// A file, or a folder of them for the whole library.
    Import(PathBuf),
}

pub enum Show {
    Dialog(Dialog),
    /// From a job, which must not take the place of whatever has been opened meanwhile.
    DialogInTurn(Dialog),
    NoDialog,
    Notice(String),
    Failure(anyhow::Error),
    InFolder(PathBuf),
    /// The desktop's own, for a folder to add.
    FolderChooser,
    /// The desktop's own, for the open export's file, or without a name for its folder.
    FileChooser {
        name: Option<String>,
    },
    /// The desktop's own, for a file to import.
    ImportChooser(Imported),
    /// Likewise, for a folder of annotations.
    CorpusChooser,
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

impl From<Rows> for Action {
    fn from(rows: Rows) -> Self {
        Self::Rows(rows)
    }
}

impl From<Labelling> for Action {
    fn from(labelling: Labelling) -> Self {
        Self::Labelling(labelling)
    }
}

impl From<Change> for Action {
    fn from(change: Change) -> Self {
        Self::Change(change)
    }
}

impl From<Correction> for Action {
    fn from(correction: Correction) -> Self {
        Self::Correct(correction)
    }
}

impl From<Edit> for Action {
    fn from(edit: Edit) -> Self {
        Self::Edit(edit)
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
            Imported::Anything => Browse::Open(vec![path]).into(),
            Imported::Playlist => Keep::Import(path).into(),
            Imported::Annotations => Annotate::Import(path).into(),
            Imported::Backup => Change::Restore(path).into(),
        }
    }
}
