//! A track of any length in blocks of short frames, with bounded memory.

use crate::audio::{AudioError, Clip, MonoReader};
use crate::dsp::SAMPLE_RATE_HZ;

pub const HOP: usize = 512;
pub const FRAME_S: f64 = HOP as f64 / SAMPLE_RATE_HZ as f64;
/// Twelve minutes. A longer track is pooled, and its parts are read again as the user zooms in.
const MOST_COLUMNS: usize = 32_768;
const BLOCK_FRAMES: usize = 512;

pub const LONG_FFT: usize = 2048;
/// The samples on either side of each block that is streamed.
pub const MARGIN: usize = (LONG_FFT - HOP) / 2;

/// Is told the share that is done, and answers whether to go on.
pub type Watcher<'a> = &'a dyn Fn(f32) -> bool;

/// Hands over blocks of frames, each centred on its hop and padded for the long window. False if told to stop.
pub fn stream(clip: &Clip, watcher: Watcher, mut take: impl FnMut(&[f32])) -> Result<bool, AudioError> {
    let (mut reader, mut samples) = (MonoReader::open(clip)?, vec![0.0; MARGIN]);
    let total = ((clip.duration_s() / FRAME_S).round() as usize).max(1);
    for first in (0..total).step_by(BLOCK_FRAMES) {
        let frames = BLOCK_FRAMES.min(total - first);
        let wanted = frames * HOP + 2 * MARGIN;
        if !reader.fill(&mut samples, wanted)? {
            samples.resize(wanted.max(samples.len()), 0.0);
        }
        take(&samples[..wanted]);
        samples.drain(..frames * HOP);
        if !watcher(first as f32 / total as f32) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// How many frames share a column when a whole clip is read: a power of two.
pub fn pool_for(clip: &Clip) -> usize {
    ((clip.duration_s() / FRAME_S) as usize).div_ceil(MOST_COLUMNS).next_power_of_two()
}
