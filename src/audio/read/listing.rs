//! A file's packets as ffmpeg lists them, which it can do without decoding any.

use super::ffmpeg::spawn;
use super::hash::{self, AudioHash};
use crate::audio::error::{self, AudioError, Obstacle};
use crate::audio::file::AudioFile;
use crate::stalls;

pub struct Listing {
    pub duration_s: f64,
    pub hash: AudioHash,
}

/// A line of ffmpeg's `framecrc` format.
enum Line {
    TickSeconds(f64),
    RateHz(u32),
    Packet { end_ticks: i64, checksum: u32 },
}

impl Line {
    fn parse(line: &str) -> Option<Self> {
        if let Some(fraction) = line.strip_prefix("#tb 0: ") {
            let (above, below) = fraction.split_once('/')?;
            return Some(Self::TickSeconds(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?));
        }
        if let Some(rate) = line.strip_prefix("#sample_rate 0: ") {
            return rate.parse().ok().map(Self::RateHz);
        }
        let ["0", _, start, length, _, checksum, ..] = line.split(',').map(str::trim).collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self::Packet {
            end_ticks: start.parse::<i64>().ok()?.checked_add(length.parse().ok()?)?,
            checksum: u32::from_str_radix(checksum.strip_prefix("0x")?, 16).ok()?,
        })
    }
}

/// The `obstacle` is the error, if there is no ffmpeg.
pub fn list(file: &AudioFile, obstacle: Obstacle) -> Result<Listing, AudioError> {
    let mut pipe = spawn(file, &[], &["-c", "copy", "-f", "framecrc"], obstacle)?;
    let (mut text, mut hasher, mut tick_s, mut duration_s) = (String::new(), hash::hasher(0), 0.0, 0.0);
    while let Some(chunk) = pipe.next()? {
        stalls::show_progress();
        text.push_str(&String::from_utf8_lossy(&chunk));
        let unfinished = text.split_off(text.rfind('\n').map_or(0, |end| end + 1));
        for line in text.lines().filter_map(Line::parse) {
            match line {
                Line::TickSeconds(seconds) => tick_s = seconds,
                Line::RateHz(rate_hz) => hasher = hash::hasher(rate_hz),
                Line::Packet { end_ticks, checksum } => {
                    hasher.update(&checksum.to_le_bytes());
                    duration_s = f64::max(duration_s, end_ticks as f64 * tick_s);
                }
            }
        }
        error::check_length(duration_s)?;
        text = unfinished;
    }
    Ok(Listing { duration_s, hash: AudioHash(hasher.digest128()) })
}
