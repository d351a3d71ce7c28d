//! Decoding through an installed ffmpeg.

use std::io;

use super::block::Block;
use super::bursts;
use crate::audio::error::{AudioError, Obstacle};
use crate::audio::ffmpeg::{self, Pipe};
use crate::audio::file::AudioFile;
use crate::stalls;

const RATE_HZ: u32 = 44_100;

/// How to reach a time in the file.
#[derive(Clone, Copy, PartialEq)]
pub enum Approach {
    /// By the file's own timestamps.
    Seek,
    /// By decoding all that comes before, which is slower and cannot go wrong.
    Count,
}

/// The built-in way's error itself, unless ffmpeg might do better.
pub fn obstacle_in(error: AudioError) -> Result<Obstacle, AudioError> {
    match error {
        AudioError::NeedsFfmpeg(obstacle) => Ok(obstacle),
        AudioError::NotAudio if ffmpeg::is_installed() => Ok(Obstacle::UnknownFormat),
        error => Err(error),
    }
}

/// Has ffmpeg write the file's first sound to a pipe. The `obstacle` is the error, if there is no ffmpeg.
pub fn spawn(file: &AudioFile, reading: &[&str], writing: &[&str], obstacle: Obstacle) -> Result<Pipe, AudioError> {
    let framing = bursts::find(file).map(|bursts| ["-f", bursts.demuxer]);
    let mut command = ffmpeg::command(&file.path, &[framing.as_slice().as_flattened(), reading].concat());
    command.args(["-map", "0:a:0"]).args(writing).arg("pipe:1");
    Pipe::spawn(&mut command).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => obstacle.into(),
        _ => AudioError::Ffmpeg(format!("it does not start ({error})")),
    })
}

pub struct FfmpegDecoder {
    pipe: Pipe,
    early_frames: usize,
}

impl FfmpegDecoder {
    /// The `obstacle` is the error, if there is no ffmpeg.
    pub fn open(file: &AudioFile, start_s: f64, approach: Approach, obstacle: Obstacle) -> Result<Self, AudioError> {
        let (start, rate) = (format!("{start_s:.6}"), RATE_HZ.to_string());
        let seeking: &[&str] = if approach == Approach::Seek && start_s > 0.0 { &["-ss", &start] } else { &[] };
        let pipe = spawn(file, seeking, &["-ac", "2", "-ar", &rate, "-f", "f32le"], obstacle)?;
        let early_s = if approach == Approach::Count { start_s } else { 0.0 };
        Ok(Self { pipe, early_frames: (early_s * f64::from(RATE_HZ)).round() as usize })
    }

    pub fn read(&mut self, block: &mut Block) -> Result<bool, AudioError> {
        while let Some(chunk) = self.pipe.next()? {
            stalls::show_progress();
            let frames = chunk.as_chunks::<4>().0.as_chunks::<2>().0;
            let (early, frames) = frames.split_at(self.early_frames.min(frames.len()));
            self.early_frames -= early.len();
            block.rate_hz = RATE_HZ;
            for (side, channel) in block.channels.iter_mut().enumerate() {
                channel.clear();
                channel.extend(frames.iter().map(|frame| f32::from_le_bytes(frame[side])));
            }
            if !frames.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
