//! What the user has marked in a recording: sections, beats and notes, and the files in which they travel.

mod audacity;
mod beats;
mod columns;
mod editing;
mod fault;
mod file;
mod jams;
mod labels;
mod marks;
mod sonic_visualiser;
#[cfg(test)]
mod tests;

pub use beats::LONGEST_BEAT_S;
pub use editing::Edit;
pub use file::{Format, Import, Sheet, read};
pub use marks::{Annotations, Marked, OwnBeat, to_microseconds};
