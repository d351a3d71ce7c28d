//! From a file to samples: containers, decoders, and the fall-back to ffmpeg.

mod au;
mod block;
mod bursts;
mod codecs;
mod decoder;
mod demuxed;
mod ffmpeg;
mod flac;
mod mended;
mod mono;
mod native;
mod packets;
mod protection;
mod survey;
#[cfg(test)]
mod tests;
mod trim;

pub use decoder::Decoder;
pub use mono::{MonoReader, read_mono};
pub use survey::{AudioHash, FormerSurvey, Survey, former_survey, survey};
