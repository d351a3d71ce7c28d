//! Why a file cannot be read, and the limits on what is.

use std::io;
use std::ops::RangeInclusive;
use std::path::Path;

use crate::panics::{self, Panicked};
use crate::units::clock;

pub const LONGEST_HOURS: u32 = 24;
pub const SAMPLE_RATES_HZ: RangeInclusive<u32> = 4_000..=768_000;
pub const MOST_CHANNELS: usize = 32;
/// Tags beyond this size, covers included, are passed over.
pub const LARGEST_TAG_BYTES: u64 = 64 << 20;

/// Messages leave the file's name to the caller, who shows it beside them.
#[derive(Debug, thiserror::Error)]
pub enum AudioError {
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error("not a regular file")]
    NotAFile,
    #[error("the file is empty")]
    Empty,
    #[error("no audio was found in the file")]
    NotAudio,
    #[error("the audio is encrypted for copy protection (DRM); only a copy without it can be played")]
    Protected,
    #[error("{0} needs ffmpeg: install it, then retry")]
    NeedsFfmpeg(#[from] Obstacle),
    #[error("ffmpeg could not decode the audio: {0}")]
    Ffmpeg(String),
    #[error("ffmpeg was stopped before the end of the audio; the next scan tries again")]
    FfmpegStopped,
    #[error("the audio is damaged or has changed: it ends early, at {}", clock(*end_s))]
    EndsEarly { end_s: f64 },
    #[error("longer than the limit of {LONGEST_HOURS} hours")]
    TooLong,
    #[error("a sample rate of {0} Hz is outside the limits of 4 to 768 kHz")]
    SampleRate(u32),
    #[error("{0} channels are outside the limits of 1 to {MOST_CHANNELS}")]
    Channels(usize),
}

/// What keeps the built-in decoders from a file, or from the rest of it. Each is ffmpeg's turn.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Obstacle {
    #[error("{0}")]
    Format(&'static str),
    #[error("its format is not one that Tactus reads itself, so it")]
    UnknownFormat,
    #[error("Tactus cannot decode it alone ({0}), so it")]
    Fault(String),
    #[error("Tactus can decode it only as far as {}, so it", clock(*end_s))]
    EndsEarly { end_s: f64 },
}

pub fn check_layout(rate_hz: u32, channels: usize) -> Result<(), AudioError> {
    if rate_hz == 0 || channels == 0 {
        return Err(Obstacle::Fault("its header gives no sample rate or no channels".into()).into());
    }
    if !SAMPLE_RATES_HZ.contains(&rate_hz) {
        return Err(AudioError::SampleRate(rate_hz));
    }
    if channels <= MOST_CHANNELS { Ok(()) } else { Err(AudioError::Channels(channels)) }
}

pub fn check_length(length_s: f64) -> Result<(), AudioError> {
    if length_s > f64::from(LONGEST_HOURS) * 3600.0 { Err(AudioError::TooLong) } else { Ok(()) }
}

/// Runs a decoder, whose panic on a strange file then concerns that file alone.
pub fn contain_panic<T>(path: &Path, decode: impl FnOnce() -> Result<T, AudioError>) -> Result<T, AudioError> {
    panics::contain(format_args!("decoding {}", path.display()), decode)
        .unwrap_or_else(|Panicked| Err(Obstacle::Fault("the decoder failed".into()).into()))
}

impl From<symphonia::core::errors::Error> for AudioError {
    fn from(error: symphonia::core::errors::Error) -> Self {
        use symphonia::core::errors::Error;
        match error {
            Error::IoError(error) if error.raw_os_error().is_some() => Self::Io(error),
            Error::IoError(_) => Obstacle::Fault("the file is cut short".into()).into(),
            Error::DecodeError(fault) | Error::Unsupported(fault) => Obstacle::Fault(fault.into()).into(),
            error => Obstacle::Fault(error.to_string()).into(),
        }
    }
}
