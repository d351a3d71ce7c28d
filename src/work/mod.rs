//! The user's work: corrections, annotations, labels, playlists and the queue.
//!
//! [`Work`] is the model, which lies beside the catalog. Every change to it is an [`Edit`]. The store applies one in a
//! transaction and returns its inverse, and a model catches up by reading only what has changed.

mod applying;
mod bookmark;
mod corrections;
mod edit;
mod history;
mod importing;
mod labelling;
mod labels;
mod lost;
mod model;
mod own;
mod piece;
mod playlist;
#[cfg(test)]
mod tests;
mod upkeep;
mod writer;

pub use bookmark::Bookmark;
pub use corrections::{Correction, Corrections, SWING_RANGE, TEMPO_RANGE_BPM};
pub use edit::{Edit, Outcome, Place, QueueEdit, Step};
pub use history::Direction;
pub use importing::{Gift, Pairing};
pub use labelling::{LabelEdit, LabelSource, Verdict};
pub use labels::{Answer, Label, Labels};
pub use lost::{Lost, lost_work};
pub use model::{Pulses, Work};
pub use own::Own;
pub use playlist::{Entry, Playlist, PlaylistEdit, PlaylistId, moved};
pub use writer::{Act, News, Report, Writer, finish_writing};
