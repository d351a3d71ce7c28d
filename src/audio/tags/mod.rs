//! Titles, artists and covers, in every format, with old taggers' code pages put right.
//!
//! lofty reads what it knows. Each tag of a file is handed to it alone, so that a fault in one costs no other. What it
//! does not know is read here, or else by ffmpeg.

mod chunks;
mod encoding;
mod ffmpeg;
mod fields;
mod id3v2;
mod known;
mod matroska;
mod raw;
mod reading;
mod sheet;
#[cfg(test)]
mod tests;
mod vorbis;

pub use encoding::decode_text;
pub use fields::{Tags, year_in};
pub use reading::{Tagged, embedded_cover, itunes_comment, read_tags};
pub use sheet::EmbeddedSheet;
