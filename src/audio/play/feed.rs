//! The thread that decodes one passage ahead of the mixer, at the device's rate.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use parking_lot::Mutex;
use rtrb::{Producer, RingBuffer};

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
    let fade_frames = match join {
        Join::Gapless => 0,
        Join::Fade { seconds } => (seconds * rate_hz as f32) as usize,
    };
    let voice = Voice::new(chunks, progress.clone(), &passage.clip, passage.gain, fade_frames);
    let (clip, from_s) = (passage.clip.clone(), progress.elapsed_s());
    thread::spawn(move || {
        *failure.lock() = decode(&clip, from_s, rate_hz, producer).err();
        progress.is_decoded.store(true, Ordering::Release);
    });
    voice
}

fn decode(clip: &Clip, from_s: f64, rate_hz: u32, mut ring: Producer<Chunk>) -> Result<(), AudioError> {
    let mut decoder = Decoder::open(&clip.part(from_s..f64::INFINITY))?;
    let mut resamplers = [(); 2].map(|()| Resampler::new(rate_hz));
    let (mut sides, mut sent_frames, source_step_s) = ([Vec::new(), Vec::new()], 0, f64::from(rate_hz).recip());
    loop {
        let block = decoder.next_block()?;
        for (side, (resampler, out)) in resamplers.iter_mut().zip(&mut sides).enumerate() {
            match block {
                Some(block) => resampler.push(&block.channels[side], block.rate_hz, out),
                None => resampler.finish(out),
            }
        }
        // Only the last chunk may be short.
        let ready = if block.is_some() { sides[0].len() / CHUNK_FRAMES * CHUNK_FRAMES } else { sides[0].len() };
        for (left, right) in sides[0][..ready].chunks(CHUNK_FRAMES).zip(sides[1].chunks(CHUNK_FRAMES)) {
            while ring.is_full() && !ring.is_abandoned() {
                thread::sleep(REST);
            }
            let frames = std::array::from_fn(|frame| [left, right].map(|side| side.get(frame).copied().unwrap_or(0.0)));
            let source_s = from_s + sent_frames as f64 * source_step_s;
            if ring.is_abandoned() || ring.push(Chunk { frames, count: left.len(), source_s, source_step_s }).is_err() {
                return Ok(());
            }
            sent_frames += left.len();
        }
        if block.is_none() {
            return Ok(());
        }
        sides.iter_mut().for_each(|side| _ = side.drain(..ready));
    }
}
