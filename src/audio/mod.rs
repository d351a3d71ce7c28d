//! Reading and playing audio files. One decoder serves the indexer, the plots and the player, so whatever is
//! indexed also plays, and all three agree about time.

mod clip;
mod error;
mod ffmpeg;
mod file;
pub mod play;
mod read;
mod resample;
mod tags;
#[cfg(test)]
pub mod testing;
mod wav;

pub use clip::Clip;
pub use error::AudioError;
pub use ffmpeg::is_installed as has_ffmpeg;
pub use file::has_audio_extension;
pub use read::{
    AudioHash, FormerIdentity, Identity, MIDDLE_S, MonoReader, former_identity, identify, identify_whole, read_mono,
};
pub use tags::{EmbeddedSheet, Tagged, Tags, decode_text, embedded_cover, read_tags, year_in};
pub use wav::{encode_wav, pcm_bytes, pcm_header};
