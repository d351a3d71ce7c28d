//! The one decoder: any clip to stereo blocks, natively or through ffmpeg.

use std::ops::Range;
use std::path::Path;

use xxhash_rust::xxh3::Xxh3;

use super::Clip;
use super::error::{AudioError, LONGEST_HOURS, contain_panic};
use super::ffmpeg::{self, FfmpegDecoder};
use super::native::{self, NativeDecoder};
use super::packets::Packets;
use super::tags::Tags;
use crate::dsp::kernels;

/// Some stereo samples. The rate may change from one block to the next.
#[derive(Default)]
pub struct Block {
    pub rate_hz: u32,
    pub channels: [Vec<f32>; 2],
}

impl Block {
    pub fn len(&self) -> usize {
        self.channels[0].len()
    }

    fn duration_s(&self) -> f64 {
        self.len() as f64 / f64::from(self.rate_hz)
    }

    pub fn keep(&mut self, frames: Range<usize>) {
        for channel in &mut self.channels {
            channel.truncate(frames.end);
            channel.drain(..frames.start.min(channel.len()));
        }
    }

    pub fn silence(&mut self, frames: usize) {
        for channel in &mut self.channels {
            channel.clear();
            channel.resize(frames, 0.0);
        }
    }

    /// Float files can hold anything: NaN and infinity become silence, and the rest is held to 18 dB over full scale.
    fn make_finite(&mut self) {
        self.channels.iter_mut().for_each(|channel| kernels::hold_within(channel, 8.0));
    }
}

enum Backend {
    Native(Box<NativeDecoder>),
    Ffmpeg(FfmpegDecoder),
}

pub struct Decoder {
    backend: Backend,
    block: Block,
    remaining_s: f64,
}

impl Decoder {
    pub fn open(clip: &Clip) -> Result<Self, AudioError> {
        let backend = match contain_panic(|| NativeDecoder::open(&clip.path, clip.span_s.start)) {
            Ok(decoder) => Backend::Native(Box::new(decoder)),
            Err(AudioError::NeedsFfmpeg { format }) => {
                Backend::Ffmpeg(FfmpegDecoder::open(&clip.path, clip.span_s.start, format)?)
            }
            Err(error) => return Err(error),
        };
        Ok(Self { backend, block: Block::default(), remaining_s: clip.duration_s() })
    }

    pub fn next_block(&mut self) -> Result<Option<&Block>, AudioError> {
        let block = &mut self.block;
        let has_more = match &mut self.backend {
            Backend::Native(decoder) => contain_panic(|| decoder.read(block))?,
            Backend::Ffmpeg(decoder) => decoder.read(block)?,
        };
        block.keep(0..if has_more { (self.remaining_s * f64::from(block.rate_hz)).round() as usize } else { 0 });
        if block.len() == 0 {
            return Ok(None);
        }
        block.make_finite();
        self.remaining_s -= block.duration_s();
        Ok(Some(block))
    }
}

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
    match contain_panic(|| survey_packets(path)) {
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
    Ok(Survey { duration_s, hash: AudioHash(hash.digest128()), tags: Tags::from_metadata(&packets.metadata, path) })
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
