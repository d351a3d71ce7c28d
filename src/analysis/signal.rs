//! The samples under analysis, with a place for whatever more than one method derives from them.

use std::any::Any;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use crate::audio::{self, AudioError, Clip};
use crate::dsp::{SAMPLE_RATE_HZ, stats};

/// How much of a track's middle the index describes.
pub const EXCERPT_S: f64 = 120.0;
pub const LEAST_SOUND_S: f64 = 5.0;

/// About −75 dB: above dither, below any music.
const SILENCE_RMS: f32 = 1.8e-4;

#[derive(Debug, thiserror::Error)]
pub enum Unsuitable {
    #[error(transparent)]
    Audio(#[from] AudioError),
    #[error("too short: a track needs {LEAST_SOUND_S} s of sound")]
    TooShort,
    #[error("the audio is silent")]
    Silent,
}

/// What several features need of a signal, and so is worked out once.
pub trait Shared: Any + Send + Sync {
    fn derive(signal: &Signal) -> Self;
}

/// At least five seconds of sound, mono at 22 050 Hz.
pub struct Signal {
    samples: Vec<f32>,
    /// Where the samples begin in their track.
    pub start_s: f32,
    derived: RefCell<Vec<Arc<dyn Any + Send + Sync>>>,
}

impl Signal {
    pub fn new(samples: Vec<f32>) -> Result<Self, Unsuitable> {
        // Blocks this long count the gaps between slow beats as sound.
        let blocks = samples.chunks((2.5 * SAMPLE_RATE_HZ) as usize);
        let sounding: usize = blocks.filter(|block| stats::rms(block) > SILENCE_RMS).map(<[f32]>::len).sum();
        let is_enough = |count: usize| count as f64 >= (LEAST_SOUND_S - 0.01) * f64::from(SAMPLE_RATE_HZ);
        if sounding == 0 && is_enough(samples.len()) {
            return Err(Unsuitable::Silent);
        }
        if !is_enough(sounding) {
            return Err(Unsuitable::TooShort);
        }
        Ok(Self { samples, start_s: 0.0, derived: RefCell::default() })
    }

    /// The middle two minutes of a clip, or its first or last two where a gap before a hidden track fills the middle.
    pub fn excerpt(clip: &Clip) -> Result<Self, Unsuitable> {
        let read = |start_s: f64| {
            let signal = Self::new(audio::read_mono(&clip.part(start_s..start_s + EXCERPT_S))?)?;
            Ok(Self { start_s: start_s as f32, ..signal })
        };
        let spare_s = (clip.duration_s() - EXCERPT_S).max(0.0);
        read(spare_s / 2.0).or_else(|error| match error {
            Unsuitable::Silent | Unsuitable::TooShort if spare_s > 0.0 => read(0.0).or_else(|_| read(spare_s)),
            error => Err(error),
        })
    }

    /// A passage of a clip. One that is too short is widened about its middle, and one too long is excerpted.
    pub fn passage(clip: &Clip, span_s: Range<f64>) -> Result<Self, Unsuitable> {
        let length_s = (span_s.end - span_s.start).max(LEAST_SOUND_S + 0.1);
        let start_s = ((span_s.start + span_s.end - length_s) / 2.0).min(clip.duration_s() - length_s).max(0.0);
        let signal = Self::excerpt(&clip.part(start_s..start_s + length_s))?;
        Ok(Self { start_s: start_s as f32 + signal.start_s, ..signal })
    }

    pub fn samples(&self) -> &[f32] {
        &self.samples
    }

    pub fn duration_s(&self) -> f32 {
        self.samples.len() as f32 / SAMPLE_RATE_HZ
    }

    pub fn shared<T: Shared>(&self) -> Arc<T> {
        let known = self.derived.borrow().iter().find_map(|known| known.clone().downcast().ok());
        known.unwrap_or_else(|| {
            let fresh = Arc::new(T::derive(self));
            self.derived.borrow_mut().push(fresh.clone());
            fresh
        })
    }
}
