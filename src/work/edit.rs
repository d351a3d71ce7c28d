//! Every change to the user's work, as a value.

use super::piece::Piece;
use super::{Correction, Entry, Gift, LabelEdit, PlaylistEdit, PlaylistId};
use crate::annotations;
use crate::library::{RecordingId, Track, TrackId};

#[derive(Clone, Debug)]
pub enum Edit {
    Correct(Box<Track>, Correction),
    /// All of them are one change, named by the last.
    Annotate(Box<Track>, Vec<annotations::Edit>),
    /// From files.
    Import(Vec<Gift>),
    /// From another performance.
    Carry(Vec<Gift>),
    Label(LabelEdit),
    NewPlaylist {
        name: String,
        search: Option<String>,
        entries: Vec<Entry>,
    },
    Playlist(PlaylistId, PlaylistEdit),
    /// With the whole queue as it is afterwards.
    Queue(QueueEdit, Vec<Entry>),
    /// Work that has lost its track, by its original.
    Give {
        lost: RecordingId,
        to: Box<Track>,
    },
    Discard(Vec<RecordingId>),
    /// What any edit returns, this one included.
    Revert(Step),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum QueueEdit {
    Add,
    Remove,
    Move,
    Replace,
    Clear,
    /// Playback has moved on, or the radio has added to it. That is not the user's doing, and is never undone.
    Advance,
}

/// Where a change was made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Pulse(TrackId),
    Marks { track: TrackId, time_s: Option<f64>, is_of_form: bool },
    Labels,
    Playlist(PlaylistId),
    Queue(QueueEdit),
    LostWork,
}

/// One piece of the work before a change and after it.
#[derive(Clone, Debug)]
pub(super) struct Swap {
    pub before: Piece,
    pub after: Piece,
}

/// A change that has been made, with all that it takes to revert it.
#[derive(Clone, Debug)]
pub struct Step {
    /// To follow "Undo", such as "correcting the tempo".
    pub name: String,
    pub place: Place,
    /// A sentence, for a change whose effect may not be on screen.
    pub told: Option<String>,
    pub(super) swaps: Vec<Swap>,
}

#[derive(Debug)]
pub enum Outcome {
    Made(Step),
    /// The work was already as the edit would have it.
    Unchanged,
    /// What was to be reverted has been changed by someone else since, and stays.
    Refused,
}

impl Step {
    pub(super) fn size(&self) -> usize {
        self.swaps.iter().map(|swap| swap.before.size() + swap.after.size()).sum()
    }
}
