//! Titles and artists, with old taggers' code pages put right.

mod encoding;
mod fields;
mod metadata;

pub use encoding::{as_latin_1, decode_text};
pub use fields::Tags;
pub use metadata::from_metadata;
