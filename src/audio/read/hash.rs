//! The name of a recording, which comes from its compressed packets and from nothing around them.

use std::io::{Read, Seek, SeekFrom};

use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::packets::{Extent, Packets};
use crate::audio::error::AudioError;
use crate::audio::file::AudioFile;
use crate::stalls;

/// The stretch that names a long stream. The index describes the same one, so reading it is no extra work, and
/// whatever would change the description changes the name. Stored libraries depend on this length.
pub const MIDDLE_S: f64 = 120.0;

/// Identifies a file's audio whatever its name and tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AudioHash(pub u128);

impl AudioHash {
    /// The name of a part of this audio.
    pub fn of_part(self, start_s: f64, end_s: f64) -> Self {
        Self(self.0 ^ xxh3_128([start_s, end_s].map(f64::to_le_bytes).as_flattened()))
    }
}

/// The same samples at another rate are other music.
pub fn hasher(rate_hz: u32) -> Xxh3 {
    let mut hasher = Xxh3::new();
    hasher.update(&rate_hz.to_le_bytes());
    hasher
}

/// The hash of a stream's length and of the packets in its middle. None if the stream is no longer than that middle.
/// It counts in samples from the first packet, so that neither a header's lead-in nor rounding can move it.
pub fn of_middle(
    file: &AudioFile,
    packets: &mut dyn Packets,
    extent: &Extent,
) -> Result<Option<AudioHash>, AudioError> {
    let (rate_hz, origin_s) = (packets.codec().sample_rate.unwrap_or(0), extent.packets_s.start);
    let samples_in = |length_s: f64| (length_s * f64::from(rate_hz)).round() as u64;
    let length = samples_in(extent.packets_s.end - origin_s);
    let margin = length.saturating_sub(samples_in(MIDDLE_S)) / 2;
    if margin == 0 {
        return Ok(None);
    }
    let mut hasher = hasher(rate_hz);
    hasher.update(&length.to_le_bytes());
    packets.seek(file, origin_s + (margin - 1) as f64 / f64::from(rate_hz))?;
    while let Some(timed) = packets.next()? {
        stalls::show_progress();
        match samples_in(timed.start_s - origin_s) {
            start if start < margin => {}
            start if start < length - margin => hasher.update(&timed.packet.data),
            _ => break,
        }
    }
    Ok(Some(AudioHash(hasher.digest128())))
}

/// For a file whose packets nothing can list.
pub fn of_bytes(file: &AudioFile) -> Result<AudioHash, AudioError> {
    let mut source = std::fs::File::open(&file.path)?;
    source.seek(SeekFrom::Start(file.body.start))?;
    let (mut body, mut hasher, mut block) =
        (source.take(file.body.end - file.body.start), Xxh3::new(), vec![0; 1 << 16]);
    while let count @ 1.. = body.read(&mut block)? {
        stalls::show_progress();
        hasher.update(&block[..count]);
    }
    Ok(AudioHash(hasher.digest128()))
}
