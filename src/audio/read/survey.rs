//! One quick pass over a file, for its true length, its tags and the hash that names its recording.

use std::path::Path;

use xxhash_rust::xxh3::Xxh3;

use super::block::Block;
use super::ffmpeg::{self, FfmpegDecoder};
use super::native;
use super::packets::Packets;
use crate::audio::error::{AudioError, LONGEST_HOURS, contain_panic};
use crate::audio::tags::{self, Tags};

/// Identifies a file's audio whatever its name and tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AudioHash(pub u128);

/// What one quick pass over a file finds. The duration comes from the packets, since headers can be wrong.
#[derive(Clone, Debug)]
pub struct Survey {
    pub duration_s: f64,
    pub hash: AudioHash,
    pub tags: Tags,
}

pub fn survey(path: &Path) -> Result<Survey, AudioError> {
    match contain_panic(path, || survey_packets(path)) {
        Err(AudioError::NeedsFfmpeg { format }) => survey_with_ffmpeg(path, format),
        result => result,
    }
}

fn survey_packets(path: &Path) -> Result<Survey, AudioError> {
    let mut packets = Packets::open(path)?;
    native::make_decoder(packets.codec())?;
    let (mut hash, mut duration_s) = (Xxh3::new(), None);
    // The same samples at another rate are other music.
    hash.update(&packets.codec().sample_rate.unwrap_or(0).to_le_bytes());
    while let Some(timed) = packets.next()? {
        hash.update(&timed.packet.data);
        duration_s = Some(timed.end_s.max(duration_s.unwrap_or(0.0)));
    }
    let duration_s = duration_s.ok_or(AudioError::NotAudio)?;
    Ok(Survey { duration_s, hash: AudioHash(hash.digest128()), tags: tags::from_metadata(&packets.metadata, path) })
}

fn survey_with_ffmpeg(path: &Path, format: &'static str) -> Result<Survey, AudioError> {
    let mut decoder = FfmpegDecoder::open(path, 0.0, format)?;
    let (mut block, mut hash, mut duration_s) = (Block::default(), Xxh3::new(), 0.0);
    while decoder.read(&mut block)? {
        hash.update(bytemuck::cast_slice(&block.channels[0]));
        hash.update(bytemuck::cast_slice(&block.channels[1]));
        duration_s += block.duration_s();
        if duration_s > f64::from(LONGEST_HOURS) * 3600.0 {
            return Err(AudioError::TooLong);
        }
    }
    if duration_s == 0.0 {
        return Err(AudioError::Ffmpeg(format!("it found none in what looks like {format}")));
    }
    Ok(Survey { duration_s, hash: AudioHash(hash.digest128()), tags: ffmpeg::read_tags(path) })
}
