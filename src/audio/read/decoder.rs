//! The one decoder: any clip to stereo blocks, natively or through ffmpeg.

use std::path::PathBuf;

use super::block::Block;
use super::ffmpeg::FfmpegDecoder;
use super::native::NativeDecoder;
use crate::audio::Clip;
use crate::audio::error::{AudioError, contain_panic};

enum Backend {
    Native(Box<NativeDecoder>),
    Ffmpeg(FfmpegDecoder),
}

pub struct Decoder {
    path: PathBuf,
    backend: Backend,
    block: Block,
    remaining_s: f64,
}

impl Decoder {
    pub fn open(clip: &Clip) -> Result<Self, AudioError> {
        let backend = match contain_panic(&clip.path, || NativeDecoder::open(&clip.path, clip.span_s.start)) {
            Ok(decoder) => Backend::Native(Box::new(decoder)),
            Err(AudioError::NeedsFfmpeg { format }) => {
                Backend::Ffmpeg(FfmpegDecoder::open(&clip.path, clip.span_s.start, format)?)
            }
            Err(error) => return Err(error),
        };
        Ok(Self { path: clip.path.clone(), backend, block: Block::default(), remaining_s: clip.duration_s() })
    }

    pub fn next_block(&mut self) -> Result<Option<&Block>, AudioError> {
        let block = &mut self.block;
        let has_more = match &mut self.backend {
            Backend::Native(decoder) => contain_panic(&self.path, || decoder.read(block))?,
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
