//! What the user has marked in a recording: sections, beats and notes, and the files in which they travel.

mod anchors;
mod audacity;
mod beat_edit;
mod beats;
mod carrying;
mod columns;
mod editing;
mod fault;
mod file;
mod jams;
mod labels;
mod marks;
mod points;
mod section_edit;
mod sonic_visualiser;
#[cfg(test)]
mod tests;

pub use beat_edit::BeatEdit;
pub use beats::LONGEST_BEAT_S;
pub use editing::Edit;
pub use file::{BadFile, Format, Import, Sheet, read, read_as};
pub use marks::{Annotations, Marked, OwnBeat, Tier, to_microseconds};
pub use section_edit::SectionEdit;
