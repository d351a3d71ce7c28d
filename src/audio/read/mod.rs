//! From a file to samples: containers, decoders, and the fall-back to ffmpeg.

mod au;
mod block;
mod cover;
mod decoder;
mod ffmpeg;
mod header;
mod mended;
mod mono;
mod mp4;
mod native;
mod packets;
mod sniff;
mod survey;
#[cfg(test)]
mod tests;
mod wav;

pub use cover::embedded_cover;
pub use decoder::Decoder;
pub use ffmpeg::is_installed as has_ffmpeg;
pub use mono::{MonoReader, read_mono};
pub use sniff::has_audio_extension;
pub use survey::{AudioHash, Survey, survey};
pub use wav::encode_wav;
