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
mod identity;
mod listing;
mod mended;
mod mono;
mod mpeg;
mod native;
mod packets;
mod protection;
#[cfg(test)]
mod tests;
mod trim;

pub use decoder::Decoder;
pub use former::{FormerIdentity, former_identity};
pub use hash::{AudioHash, MIDDLE_S};
pub use identity::{Identity, identify, identify_whole};
pub use mono::{MonoReader, read_mono};
