//! Reading and playing audio files. One decoder serves the indexer, the plots and the player, so whatever is
//! indexed also plays, and all three agree about time.

mod au;
mod clip;
mod decoder;
mod error;
mod ffmpeg;
mod mono;
mod mp4;
mod native;
mod packets;
pub mod player;
mod resample;
mod sniff;
mod source;
mod tags;
#[cfg(test)]
mod tests;
mod wav;

pub use clip::Clip;
pub use decoder::{AudioHash, Survey, survey};
pub use error::{AudioError, silence_contained_panics};
pub use mono::{MonoReader, read_mono};
pub use sniff::has_audio_extension;
pub use tags::{Tags, decode_text, embedded_cover};
pub use wav::encode_wav;
