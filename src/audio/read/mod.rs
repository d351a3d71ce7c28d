//! From a file to samples: containers, decoders, and the fall-back to ffmpeg.

mod au;
mod block;
mod bursts;
mod codecs;
mod decoder;
mod demuxed;
mod ffmpeg;
mod flac;
mod former;
mod hash;
mod listing;
mod mended;
mod mono;
mod mpeg;
mod native;
mod packets;
mod protection;
mod survey;
#[cfg(test)]
mod tests;
mod trim;

pub use decoder::Decoder;
pub use former::{FormerSurvey, former_survey};
pub use hash::{AudioHash, MIDDLE_S};
pub use mono::{MonoReader, read_mono};
pub use survey::{Survey, survey, survey_whole};
