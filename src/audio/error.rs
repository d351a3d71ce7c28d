//! Why a file cannot be read, and the limits on what is.

use std::io;
use std::ops::RangeInclusive;
use std::path::Path;

use crate::panics::{self, Panicked};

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
    #[error("the audio is damaged: {0}")]
    Damaged(String),
    #[error("{format} needs ffmpeg: install it, then retry")]
    NeedsFfmpeg { format: &'static str },
    #[error("ffmpeg could not decode the audio: {0}")]
    Ffmpeg(String),
    #[error("longer than the limit of {LONGEST_HOURS} hours")]
    TooLong,
    #[error("a sample rate of {0} Hz is outside the limits of 4 to 768 kHz")]
    SampleRate(u32),
    #[error("{0} channels are outside the limits of 1 to {MOST_CHANNELS}")]
    Channels(usize),
}

pub fn check_layout(rate_hz: u32, channels: usize) -> Result<(), AudioError> {
    if !SAMPLE_RATES_HZ.contains(&rate_hz) {
        return Err(AudioError::SampleRate(rate_hz));
    }
    if (1..=MOST_CHANNELS).contains(&channels) { Ok(()) } else { Err(AudioError::Channels(channels)) }
}

/// Runs a decoder, whose panic on a strange file is then that file's problem alone.
pub fn contain_panic<T>(path: &Path, decode: impl FnOnce() -> Result<T, AudioError>) -> Result<T, AudioError> {
    panics::contain(format_args!("decoding {}", path.display()), decode)
        .unwrap_or_else(|Panicked| Err(AudioError::Damaged("it made the decoder fail".into())))
}

impl From<symphonia::core::errors::Error> for AudioError {
    fn from(error: symphonia::core::errors::Error) -> Self {
        use symphonia::core::errors::Error;
        match error {
            Error::IoError(error) if error.raw_os_error().is_some() => Self::Io(error),
            Error::IoError(_) | Error::Unsupported(_) => Self::NotAudio,
            error => Self::Damaged(error.to_string()),
        }
    }
}
