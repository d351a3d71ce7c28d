//! One passage on its way from the disk to the mixer.

use std::collections::VecDeque;
use std::f32::consts::FRAC_PI_2;
use std::thread;

use crossbeam_channel::{Receiver, Sender, TryRecvError};

use super::{Frame, Join, OUTPUT_RATE_HZ, Passage};
use crate::audio::decoder::Decoder;
use crate::audio::resample::Resampler;
use crate::audio::{AudioError, Clip};

const CHUNK_FRAMES: usize = 4096;
/// About six seconds, to ride out a busy disk or processor.
const CHUNKS_AHEAD: usize = 64;

type Chunk = Result<Vec<Frame>, AudioError>;

pub struct Voice<Label> {
    pub label: Label,
    pub error: Option<AudioError>,
    /// How long its entry, and the exit of the voice before it, take.
    pub fade_frames: usize,
    gain: f32,
    chunks: Receiver<Chunk>,
    ready: VecDeque<Frame>,
    is_decoded: bool,
    played_frames: usize,
    total_frames: usize,
    /// From 0, silent, to 1, and its change with each frame.
    level: f32,
    level_step: f32,
}

impl<Label> Voice<Label> {
    pub fn start(Passage { clip, gain, label }: Passage<Label>, join: Join) -> Self {
        let total_frames = (clip.duration_s() * f64::from(OUTPUT_RATE_HZ)) as usize;
        let fade_frames = match join {
            Join::Gapless => 0,
            Join::Fade { seconds } => (seconds * OUTPUT_RATE_HZ as f32) as usize,
        };
        let (sender, chunks) = crossbeam_channel::bounded(CHUNKS_AHEAD);
        thread::spawn(move || decode(&clip, &sender).or_else(|error| sender.send(Err(error))));
        let (ready, level_step) = (VecDeque::with_capacity(4 * CHUNK_FRAMES), (fade_frames.max(1) as f32).recip());
        let (error, is_decoded, played_frames, level) = (None, false, 0, 0.0);
        Self {
            label,
            error,
            fade_frames,
            gain,
            chunks,
            ready,
            is_decoded,
            played_frames,
            total_frames,
            level,
            level_step,
        }
    }

    /// Whether `frames` more can be played without waiting, or else all that there is.
    pub fn has_ready(&mut self, frames: usize) -> bool {
        while self.ready.len() <= frames && !self.is_decoded {
            match self.chunks.try_recv() {
                Ok(Ok(chunk)) => self.ready.extend(chunk),
                Ok(Err(error)) => self.error = Some(error),
                Err(TryRecvError::Disconnected) => self.is_decoded = true,
                Err(TryRecvError::Empty) => return false,
            }
        }
        true
    }

    pub fn has_ended(&self) -> bool {
        (self.is_decoded && self.ready.is_empty()) || (self.level_step < 0.0 && self.level == 0.0)
    }

    pub fn elapsed_s(&self) -> f64 {
        self.played_frames as f64 / f64::from(OUTPUT_RATE_HZ)
    }

    pub fn remaining_frames(&self) -> usize {
        self.total_frames.saturating_sub(self.played_frames)
    }

    pub fn fade_out(&mut self, frames: usize) {
        self.level_step = -(frames.max(1) as f32).recip();
    }

    /// Adds what is ready to `out`, and returns how many frames that was.
    pub fn mix_into(&mut self, out: &mut [Frame]) -> usize {
        self.has_ready(out.len());
        let count = out.len().min(self.ready.len());
        for (out, frame) in out.iter_mut().zip(self.ready.drain(..count)) {
            self.level = (self.level + self.level_step).clamp(0.0, 1.0);
            // Equal power, so that two unrelated tracks do not dip as they cross.
            let gain = self.gain * if self.level == 1.0 { 1.0 } else { (self.level * FRAC_PI_2).sin() };
            *out = [out[0] + gain * frame[0], out[1] + gain * frame[1]];
        }
        self.played_frames += count;
        count
    }
}

fn decode(clip: &Clip, chunks: &Sender<Chunk>) -> Result<(), AudioError> {
    let mut decoder = Decoder::open(clip)?;
    let mut resamplers = [(); 2].map(|()| Resampler::new(OUTPUT_RATE_HZ));
    let mut sides = [Vec::new(), Vec::new()];
    loop {
        let block = decoder.next_block()?;
        for (side, (resampler, out)) in resamplers.iter_mut().zip(&mut sides).enumerate() {
            match block {
                Some(block) => resampler.push(&block.channels[side], block.rate_hz, out),
                None => resampler.finish(out),
            }
        }
        if sides[0].len() >= CHUNK_FRAMES || block.is_none() {
            let [left, right] = &mut sides;
            let chunk = left.drain(..).zip(right.drain(..)).map(Frame::from).collect();
            if chunks.send(Ok(chunk)).is_err() || block.is_none() {
                return Ok(());
            }
        }
    }
}
