//! The thread that decodes one passage ahead of the mixer, at the device's rate.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use parking_lot::Mutex;
use rtrb::{Producer, RingBuffer};

use super::stretch::Stretcher;
use super::voice::{CHUNK_FRAMES, Chunk, Progress, Voice};
use super::{Join, Passage};
use crate::audio::read::Decoder;
use crate::audio::resample::Resampler;
use crate::audio::{AudioError, Clip};

/// Enough to ride out a busy disk or processor.
const AHEAD_S: usize = 6;
/// The mixer wakes nobody, so a full ring is looked at again after this long.
const REST: Duration = Duration::from_millis(100);

/// Where decoding leaves the error that ended it.
pub type Failure = Arc<Mutex<Option<AudioError>>>;

/// Starts from where `progress` stands. The thread ends with the passage, or when the voice is dropped.
pub fn start<Label>(
    passage: &Passage<Label>,
    join: Join,
    rate_hz: u32,
    progress: Arc<Progress>,
    failure: Failure,
) -> Voice {
    let (producer, chunks) = RingBuffer::new(AHEAD_S * rate_hz as usize / CHUNK_FRAMES);
    let voice = Voice::new(chunks, progress.clone(), &passage.clip, passage.gain, join, rate_hz);
    let (pace, from_s) = (passage.pace.clone(), progress.elapsed_s());
    let clip = passage.clip.part(from_s..f64::INFINITY);
    thread::spawn(move || {
        *failure.lock() = decode(&clip, Stretcher::new(pace, rate_hz, from_s), rate_hz, producer).err();
        progress.is_decoded.store(true, Ordering::Release);
    });
    voice
}

fn decode(clip: &Clip, mut stretcher: Stretcher, rate_hz: u32, mut ring: Producer<Chunk>) -> Result<(), AudioError> {
    let mut decoder = Decoder::open(clip)?;
    let mut resamplers = [(); 2].map(|()| Resampler::new(rate_hz));
    loop {
        let block = decoder.next_block()?;
        for (side, (resampler, out)) in resamplers.iter_mut().zip(&mut stretcher.sides).enumerate() {
            match block {
                Some(block) => resampler.push(&block.channels[side], block.rate_hz, out),
                None => resampler.finish(out),
            }
        }
        while let Some(chunk) = stretcher.next_chunk(block.is_none()) {
            while ring.is_full() && !ring.is_abandoned() {
                thread::sleep(REST);
            }
            if ring.is_abandoned() || ring.push(chunk).is_err() {
                return Ok(());
            }
        }
        if block.is_none() {
            return Ok(());
        }
    }
}
