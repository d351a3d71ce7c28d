//! The demo library: pieces rendered from the patterns in `assets/`, for the indexer to read like any other music.

mod band;
mod home;
mod medley;
mod rhythms;
mod score;
#[cfg(test)]
mod tests;

pub use home::{Demo, FIRST_TITLE, PIECES};
pub use rhythms::{NamedRhythm, named_rhythms};
