//! The samples under analysis, and whatever more than one method derives from them, each computed once.

use std::cell::OnceCell;
use std::ops::Range;

use super::{antonopoulos, lidy, ours, pampalk};
use crate::audio::{self, AudioError, Clip};
use crate::dsp::filterbank::{FilterBank, Height, mel_corners_hz, pitch_corners_hz};
use crate::dsp::stft::{self, Level, Reduction};
use crate::dsp::{Matrix, SAMPLE_RATE_HZ, stats};

/// How much of a track's middle the index describes.
pub const EXCERPT_S: f64 = 120.0;
pub const LEAST_SOUND_S: f64 = 5.0;
pub const HOP: usize = 256;
pub const FRAME_RATE_HZ: f32 = SAMPLE_RATE_HZ / HOP as f32;
pub const MEL_BANDS: usize = 40;

/// About −75 dB: above dither, below any music.
const SILENCE_RMS: f32 = 1.8e-4;
const SHORT_FFT: usize = 1024;
const LONG_FFT: usize = 2048;

#[derive(Debug, thiserror::Error)]
pub enum Unsuitable {
    #[error(transparent)]
    Audio(#[from] AudioError),
    #[error("too short: a track needs {LEAST_SOUND_S} s of sound")]
    TooShort,
    #[error("the audio is silent")]
    Silent,
}

/// Band spectrograms from Hann windows of 46 ms.
pub struct ShortSpectra {
    /// Magnitudes in 40 mel bands, with a mean of one.
    pub mel: Matrix,
    /// Power in the same bands, for every second frame.
    pub mel_power: Matrix,
    /// Power in Pampalk's 36 bands, for every fourth frame.
    pub pampalk_power: Matrix,
}

/// Band spectrograms from Hamming windows of 93 ms, which resolve pitch.
pub struct LongSpectra {
    /// Magnitudes in 60 semitones from 78 Hz, with a mean of one.
    pub semitones: Matrix,
    /// The chroma-based cepstra of Antonopoulos et al.
    pub chroma_cepstra: Matrix,
}

/// At least five seconds of sound, mono at 22 050 Hz.
pub struct Signal {
    samples: Vec<f32>,
    /// Where the samples begin in their track.
    pub start_s: f32,
    short: OnceCell<ShortSpectra>,
    long: OnceCell<LongSpectra>,
    sones: OnceCell<lidy::Segments>,
    fluctuation: OnceCell<pampalk::FluctuationPattern>,
    correlations: OnceCell<ours::Correlations>,
}

fn with_unit_mean(mut bands: Matrix) -> Matrix {
    let mean = stats::mean(bands.values());
    stats::scale(bands.values_mut(), mean.max(1e-12).recip());
    bands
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
        let (short, long, sones, fluctuation, correlations) = Default::default();
        Ok(Self { samples, start_s: 0.0, short, long, sones, fluctuation, correlations })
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

    pub fn short_spectra(&self) -> &ShortSpectra {
        self.short.get_or_init(|| {
            let corners_hz = mel_corners_hz(MEL_BANDS, 30.0..=SAMPLE_RATE_HZ / 2.0);
            let [unit, area] =
                [Height::Unit, Height::UnitArea].map(|height| FilterBank::triangles(&corners_hz, SHORT_FFT, height));
            let reductions = [
                Reduction { bank: &unit, level: Level::Magnitude, frame_step: 1 },
                Reduction { bank: &area, level: Level::Power, frame_step: 2 },
                Reduction { bank: &pampalk::filter_bank(SHORT_FFT), level: Level::Power, frame_step: 4 },
            ];
            let [mel, mel_power, pampalk_power] =
                stft::band_spectrograms(&self.samples, &stft::hann(SHORT_FFT), HOP, reductions);
            ShortSpectra { mel: with_unit_mean(mel), mel_power, pampalk_power }
        })
    }

    pub fn long_spectra(&self) -> &LongSpectra {
        self.long.get_or_init(|| {
            let semitones = FilterBank::triangles(&pitch_corners_hz(60, 77.78, 12.0), LONG_FFT, Height::Unit);
            let reductions = [&semitones, &antonopoulos::filter_bank(LONG_FFT)];
            let reductions = reductions.map(|bank| Reduction { bank, level: Level::Magnitude, frame_step: 1 });
            let [semitones, tones] = stft::band_spectrograms(&self.samples, &stft::hamming(LONG_FFT), HOP, reductions);
            LongSpectra { semitones: with_unit_mean(semitones), chroma_cepstra: antonopoulos::cepstra(tones) }
        })
    }

    pub(super) fn sones(&self) -> &lidy::Segments {
        self.sones.get_or_init(|| lidy::Segments::new(&self.samples))
    }

    pub(super) fn fluctuation(&self) -> &pampalk::FluctuationPattern {
        self.fluctuation.get_or_init(|| pampalk::FluctuationPattern::new(self))
    }

    pub(super) fn correlations(&self) -> &ours::Correlations {
        self.correlations.get_or_init(|| ours::Correlations::new(self))
    }
}
