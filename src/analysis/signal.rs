//! The samples under analysis, with a place for whatever more than one method derives from them.

use std::any::Any;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use super::gaps::{Levels, SILENCE_RMS};
use crate::audio::{self, AudioError, Clip};
use crate::dsp::{SAMPLE_RATE_HZ, stats};
use crate::span;

/// How much of a track the index describes: the stretch that names it.
pub const EXCERPT_S: f64 = audio::MIDDLE_S;
pub const LEAST_SOUND_S: f64 = 5.0;

/// Blocks this long count the rests between slow beats as sound.
const BEAT_SAMPLES: usize = (2.5 * SAMPLE_RATE_HZ) as usize;
/// A constant offset starts and ends with a step, which a resampler or a codec turns into a click.
const EDGE_SAMPLES: usize = (0.15 * SAMPLE_RATE_HZ) as usize;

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

/// At least five seconds, mono at 22 050 Hz.
pub struct Signal {
    /// Empty if it has been given [its bands](super::bands::Bands::into_signal) instead.
    samples: Vec<f32>,
    length_samples: usize,
    /// Where the samples begin in their track.
    pub start_s: f32,
    derived: RefCell<Vec<Arc<dyn Any + Send + Sync>>>,
}

fn is_sounding(block: &[f32]) -> bool {
    stats::deviation(block) > SILENCE_RMS
}

fn is_enough(samples: usize) -> bool {
    samples as f64 >= (LEAST_SOUND_S - 0.01) * f64::from(SAMPLE_RATE_HZ)
}

fn has_enough_sound(samples: &[f32]) -> bool {
    let mut count = 0;
    samples.chunks(BEAT_SAMPLES).filter(|block| is_sounding(block)).any(|block| {
        count += block.len();
        is_enough(count)
    })
}

pub fn is_silent(samples: &[f32]) -> bool {
    samples
        .get(EDGE_SAMPLES..samples.len().saturating_sub(EDGE_SAMPLES))
        .is_none_or(|inner| !inner.chunks(BEAT_SAMPLES).any(is_sounding))
}

/// As much as the first pass describes.
pub(super) fn middle_of(span_s: Range<f64>) -> Range<f64> {
    let start_s = span_s.start + (span_s.end - span_s.start - EXCERPT_S).max(0.0) / 2.0;
    start_s..span_s.end.min(start_s + EXCERPT_S)
}

impl Signal {
    pub fn new(samples: Vec<f32>) -> Result<Self, Unsuitable> {
        if is_enough(samples.len()) && is_silent(&samples) {
            return Err(Unsuitable::Silent);
        }
        if !has_enough_sound(&samples) {
            return Err(Unsuitable::TooShort);
        }
        Ok(Self::of(samples))
    }

    fn of(samples: Vec<f32>) -> Self {
        Self { length_samples: samples.len(), samples, start_s: 0.0, derived: RefCell::default() }
    }

    /// For one who [gives](Self::give) it what would be derived from them.
    pub(super) fn without_samples(length_samples: usize) -> Self {
        Self { length_samples, ..Self::of(Vec::new()) }
    }

    /// Any samples at all, with silence after them if they are too few.
    pub fn padded(mut samples: Vec<f32>) -> Self {
        samples.resize(samples.len().max((LEAST_SOUND_S as f32 * SAMPLE_RATE_HZ) as usize), 0.0);
        Self::of(samples)
    }

    /// The middle two minutes of a clip. If those hold a gap, as before a hidden track, then the middle two of its
    /// longest stretch of music.
    pub fn excerpt(clip: &Clip) -> Result<Self, Unsuitable> {
        let middle_s = middle_of(0.0..clip.duration_s());
        let samples = audio::read_mono(&clip.part(middle_s.clone()))?;
        let levels = Levels::of(&samples);
        if levels.may_hold_a_gap() {
            let music_s = if clip.duration_s() > EXCERPT_S { Levels::read(clip)? } else { levels }.music_s();
            let is_unbroken =
                music_s.iter().any(|span_s| span_s.start <= middle_s.start && span_s.end >= middle_s.end - 0.1);
            let longest_s = music_s.into_iter().min_by(|a, b| span::length(b).total_cmp(&span::length(a)));
            if let Some(music_s) = longest_s.filter(|span_s| !is_unbroken && span::length(span_s) >= LEAST_SOUND_S) {
                return Self::read(clip, middle_of(music_s));
            }
        }
        Ok(Self { start_s: middle_s.start as f32, ..Self::new(samples)? })
    }

    /// A passage of a clip. One that is too short is widened about its middle, and one too long is cut to its middle.
    /// All of the clip is its [excerpt](Self::excerpt).
    pub fn passage(clip: &Clip, span_s: Range<f64>) -> Result<Self, Unsuitable> {
        if span_s.start <= 0.0 && span_s.end >= clip.duration_s() {
            return Self::excerpt(clip);
        }
        let length_s = (span_s.end - span_s.start).max(LEAST_SOUND_S + 0.1);
        let start_s = ((span_s.start + span_s.end - length_s) / 2.0).min(clip.duration_s() - length_s).max(0.0);
        Self::read(clip, middle_of(start_s..clip.duration_s().min(start_s + length_s)))
    }

    fn read(clip: &Clip, span_s: Range<f64>) -> Result<Self, Unsuitable> {
        Ok(Self { start_s: span_s.start as f32, ..Self::new(audio::read_mono(&clip.part(span_s))?)? })
    }

    pub fn samples(&self) -> &[f32] {
        &self.samples
    }

    pub fn length_samples(&self) -> usize {
        self.length_samples
    }

    pub fn duration_s(&self) -> f32 {
        self.length_samples as f32 / SAMPLE_RATE_HZ
    }

    pub(super) fn give(&self, value: Arc<impl Shared>) {
        self.derived.borrow_mut().push(value);
    }

    /// Frees what will not be asked for again.
    pub(super) fn forget<T: Shared>(&self) {
        self.derived.borrow_mut().retain(|known| !known.is::<T>());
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Folder, drums, noise, tone};

    fn excerpt_s(samples: &[f32]) -> Range<f32> {
        let folder = Folder::new();
        let clip = Clip::new(folder.write_wav("a.wav", samples), 0.0..samples.len() as f64 / f64::from(SAMPLE_RATE_HZ));
        let signal = Signal::excerpt(&clip).unwrap();
        signal.start_s.floor()..(signal.start_s + signal.duration_s()).round()
    }

    fn scaled(samples: Vec<f32>, gain: f32) -> Vec<f32> {
        samples.iter().map(|sample| sample * gain).collect()
    }

    #[test]
    fn the_excerpt_is_music_whatever_fills_the_gap_before_a_hidden_track() {
        let music = |seconds| drums("khshkhsh", 120.0, seconds);
        let offset = vec![0.01; tone(50.0, 200.0).len()];
        for gap in
            [scaled(noise(1, 200.0), 0.0), offset, scaled(noise(1, 200.0), 0.02), scaled(tone(60.0, 200.0), 0.05)]
        {
            assert_eq!(excerpt_s(&[music(141.2), gap.clone(), music(30.0)].concat()).start, 10.0);
            assert_eq!(excerpt_s(&[music(20.0), gap, music(45.0)].concat()), 220.0..265.0);
        }
        assert_eq!(excerpt_s(&[music(40.0), scaled(noise(1, 30.0), 0.0), music(10.0)].concat()), 0.0..40.0);
    }

    #[test]
    fn soft_playing_a_slow_metronome_and_a_drone_are_no_gaps() {
        let music = |seconds| drums("khshkhsh", 120.0, seconds);
        assert_eq!(excerpt_s(&[music(60.0), scaled(music(40.0), 0.02), music(40.0)].concat()), 10.0..130.0);
        assert_eq!(excerpt_s(&[music(20.0), drums("h...", 40.0, 120.0)].concat()), 10.0..130.0);
        assert_eq!(excerpt_s(&tone(220.0, 140.0)), 10.0..130.0);
    }

    #[test]
    fn a_constant_offset_is_silence() {
        let mut samples = vec![0.3; 200_000];
        samples[..20].fill(0.1);
        assert!(matches!(Signal::new(samples), Err(Unsuitable::Silent)));
    }
}
