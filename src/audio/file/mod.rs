//! How an audio file is put together, as far as both the decoders and the readers of tags need to know.

mod audio_file;
pub mod chunks;
mod container;
pub mod flac;
pub mod matroska;
pub mod mp4;
pub mod ogg;
mod spliced;
mod wrapping;

pub use audio_file::{AudioFile, Bytes};
pub use container::{Container, has_audio_extension};
pub use spliced::{Piece, Spliced};
pub use wrapping::{OuterKind, OuterTag, syncsafe};
