//! One passage as the mixer sees it: a ring of decoded chunks, and a level that fades in and out.

use std::f32::consts::FRAC_PI_2;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rtrb::Consumer;

use super::Join;
use super::metronome::FileKey;
use crate::audio::Clip;

pub const CHUNK_FRAMES: usize = 256;

pub type Frame = [f32; 2];

/// Frames at the device's rate. They carry their own place in the source, so the position stays true however they
/// were resampled or stretched.
#[derive(Clone, Copy)]
pub struct Chunk {
    pub frames: [Frame; CHUNK_FRAMES],
    pub count: usize,
    /// Where the first frame lies, from the start of the passage.
    pub source_s: f64,
    /// How much of the source each frame covers.
    pub source_step_s: f64,
}

/// What the threads around a voice tell each other.
#[derive(Default)]
pub struct Progress {
    elapsed_bits: AtomicU64,
    pub is_decoded: AtomicBool,
    pub has_started: AtomicBool,
    /// Whether it has played to its end or been dropped.
    pub is_over: AtomicBool,
}

impl Progress {
    pub fn at(elapsed_s: f64) -> Self {
        Self { elapsed_bits: elapsed_s.to_bits().into(), ..Self::default() }
    }

    pub fn elapsed_s(&self) -> f64 {
        f64::from_bits(self.elapsed_bits.load(Ordering::Relaxed))
    }
}

pub struct Voice {
    pub progress: Arc<Progress>,
    /// How long its entry, and the exit of the voice before it, take.
    pub fade_frames: usize,
    /// The time in the file of the voice before it at which it enters, if that is not the end.
    pub cue_s: Option<f64>,
    chunks: Consumer<Chunk>,
    /// Of the first chunk.
    used_frames: usize,
    pub file: FileKey,
    /// Of its passage, in that file.
    span_s: Range<f64>,
    gain: f32,
    /// From 0, silent, to 1, and its change with each frame.
    level: f32,
    level_step: f32,
}

impl Voice {
    pub fn new(
        chunks: Consumer<Chunk>,
        progress: Arc<Progress>,
        clip: &Clip,
        gain: f32,
        join: Join,
        rate_hz: u32,
    ) -> Self {
        let (fade_s, cue_s) = match join {
            Join::Gapless => (0.0, None),
            Join::Fade { seconds } => (seconds, None),
            Join::OnCue { cue_s, seconds } => (seconds, Some(cue_s)),
        };
        let fade_frames = (fade_s * rate_hz as f32) as usize;
        let level_step = (fade_frames.max(1) as f32).recip();
        let (file, span_s) = (FileKey::of(&clip.path), clip.span_s.clone());
        Self { progress, fade_frames, cue_s, chunks, used_frames: 0, file, span_s, gain, level: 0.0, level_step }
    }

    /// Whether `frames` more can be played without waiting, or else all that there is.
    pub fn has_ready(&self, frames: usize) -> bool {
        self.progress.is_decoded.load(Ordering::Acquire)
            || self.chunks.slots() * CHUNK_FRAMES > self.used_frames + frames
    }

    /// From the start of the file.
    pub fn position_s(&self) -> f64 {
        self.span_s.start + self.progress.elapsed_s()
    }

    pub fn has_ended(&self) -> bool {
        let is_used_up = self.progress.is_decoded.load(Ordering::Acquire) && self.chunks.is_empty();
        is_used_up || (self.level_step < 0.0 && self.level == 0.0)
    }

    pub fn ends_within(&self, frames: usize) -> bool {
        let remaining_s = self.span_s.end - self.position_s();
        self.chunks.peek().is_ok_and(|chunk| remaining_s < frames as f64 * chunk.source_step_s)
    }

    /// At its present speed. None if nothing is decoded.
    pub fn frames_until(&self, position_s: f64) -> Option<usize> {
        self.chunks.peek().ok().map(|chunk| ((position_s - self.position_s()) / chunk.source_step_s) as usize)
    }

    pub fn fade_out(&mut self, frames: usize) {
        self.level_step = -(frames.max(1) as f32).recip();
    }

    /// Adds what is ready to `out`, and returns how many frames that was.
    pub fn mix_into(&mut self, out: &mut [Frame]) -> usize {
        let mut filled = 0;
        while let Some(chunk) = self.chunks.peek().ok().filter(|_| filled < out.len()) {
            let count = (chunk.count - self.used_frames).min(out.len() - filled);
            for (out, frame) in out[filled..].iter_mut().zip(&chunk.frames[self.used_frames..][..count]) {
                self.level = (self.level + self.level_step).clamp(0.0, 1.0);
                // Equal power, so that two unrelated tracks do not dip as they cross.
                let gain = self.gain * if self.level == 1.0 { 1.0 } else { (self.level * FRAC_PI_2).sin() };
                *out = [out[0] + gain * frame[0], out[1] + gain * frame[1]];
            }
            (filled, self.used_frames) = (filled + count, self.used_frames + count);
            let elapsed_s = chunk.source_s + self.used_frames as f64 * chunk.source_step_s;
            self.progress.elapsed_bits.store(elapsed_s.to_bits(), Ordering::Relaxed);
            if self.used_frames == chunk.count {
                (_, self.used_frames) = (self.chunks.pop(), 0);
            }
        }
        filled
    }
}
