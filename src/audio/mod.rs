//! Reading and playing audio files. One decoder serves the indexer, the plots and the player, so whatever is
//! indexed also plays, and all three agree about time.

mod bytes;
mod clip;
mod error;
pub mod play;
mod read;
mod resample;
mod tags;

pub use clip::Clip;
pub use error::AudioError;
pub use read::{
    AudioHash, MonoReader, Survey, embedded_cover, encode_wav, has_audio_extension, has_ffmpeg, read_mono, survey,
};
pub use tags::{Tags, decode_text};
