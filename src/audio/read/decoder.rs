//! The one decoder: any clip to stereo blocks. Wherever the built-in way fails or falls short, ffmpeg goes on from
//! there.

use super::block::Block;
use super::ffmpeg::{Approach, FfmpegDecoder, obstacle_in};
use super::native::NativeDecoder;
use crate::audio::Clip;
use crate::audio::error::{AudioError, Obstacle, contain_panic};
use crate::audio::file::AudioFile;

/// Decoders disagree about a file's last packets by less than this.
const SLACK_S: f64 = 0.5;
/// ffmpeg leaves out damaged packets, and so may end early by this share of a file whose length counts them.
const MOST_DROPPED_SHARE: f64 = 0.1;

enum Backend {
    Native(Box<NativeDecoder>),
    Ffmpeg(FfmpegDecoder, Approach),
}

pub struct Decoder {
    file: AudioFile,
    backend: Backend,
    block: Block,
    end_s: f64,
    remaining_s: f64,
}

impl Decoder {
    pub fn open(clip: &Clip) -> Result<Self, AudioError> {
        let (file, start_s) = (AudioFile::open(&clip.path)?, clip.span_s.start);
        let backend = match contain_panic(&clip.path, || NativeDecoder::open(&file, start_s)) {
            Ok(decoder) => Backend::Native(Box::new(decoder)),
            Err(error) => {
                let obstacle = obstacle_in(error)?;
                Backend::Ffmpeg(FfmpegDecoder::open(&file, start_s, Approach::Seek, obstacle)?, Approach::Seek)
            }
        };
        Ok(Self { file, backend, block: Block::default(), end_s: clip.span_s.end, remaining_s: clip.duration_s() })
    }

    /// None at the end of the clip. A file that ends well before that is an error.
    pub fn next_block(&mut self) -> Result<Option<&Block>, AudioError> {
        let has_more = self.read()?;
        let block = &mut self.block;
        block.keep(0..if has_more { (self.remaining_s * f64::from(block.rate_hz)).round() as usize } else { 0 });
        if block.len() == 0 {
            return Ok(None);
        }
        block.make_finite();
        self.remaining_s -= block.duration_s();
        Ok(Some(block))
    }

    fn read(&mut self) -> Result<bool, AudioError> {
        let (block, position_s) = (&mut self.block, self.end_s - self.remaining_s);
        let (outcome, is_last_resort) = match &mut self.backend {
            Backend::Native(decoder) => (contain_panic(&self.file.path, || decoder.read(block)), false),
            Backend::Ffmpeg(decoder, approach) => (decoder.read(block), *approach == Approach::Count),
        };
        let obstacle = match outcome {
            Ok(true) => return Ok(true),
            Ok(false) | Err(AudioError::NeedsFfmpeg(_)) if self.remaining_s <= SLACK_S => return Ok(false),
            Ok(false) if is_last_resort && self.remaining_s <= MOST_DROPPED_SHARE * self.end_s => return Ok(false),
            Ok(false) if is_last_resort => return Err(AudioError::EndsEarly { end_s: position_s }),
            Ok(false) => Obstacle::EndsEarly { end_s: position_s },
            Err(error) => obstacle_in(error)?,
        };
        log::debug!("ffmpeg is asked for {} from {position_s:.1} s on: {obstacle:?}", self.file.path.display());
        let decoder = FfmpegDecoder::open(&self.file, position_s, Approach::Count, obstacle)?;
        self.backend = Backend::Ffmpeg(decoder, Approach::Count);
        self.read()
    }
}
