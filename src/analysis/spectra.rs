//! The two Fourier transforms that most methods share. Each is reduced to all of their bands in one pass.

use std::sync::LazyLock;

use ndarray::Array2;

use super::{Shared, Signal};
use crate::dsp::filterbank::{FilterBank, Height, mel_corners_hz, pitch_corners_hz};
use crate::dsp::stft::{self, Level, Reduction};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, filter, stats};

pub const HOP: usize = 256;
pub const FRAME_RATE_HZ: f32 = SAMPLE_RATE_HZ / HOP as f32;
pub const MEL_BANDS: usize = 40;
pub const SHORT_FFT: usize = 1024;
pub const WHOLE_TONES: usize = 36;

pub const LONG_FFT: usize = 2048;
const SNAPPED_MEL_BANDS: usize = 36;

/// Pampalk's filters: mel triangles with their corners moved to the nearest bin.
pub fn snapped_mel_bank(fft_size: usize) -> FilterBank {
    let bin_hz = SAMPLE_RATE_HZ / fft_size as f32;
    let corners_hz = mel_corners_hz(SNAPPED_MEL_BANDS, 0.0..=SAMPLE_RATE_HZ / 2.0);
    let corners_hz: Vec<f32> = corners_hz.iter().map(|hz| (hz / bin_hz).round() * bin_hz).collect();
    FilterBank::triangles(&corners_hz, fft_size, Height::UnitArea)
}

/// The filters of Antonopoulos et al., from 110 Hz.
pub fn whole_tone_bank(fft_size: usize) -> FilterBank {
    FilterBank::triangles(&pitch_corners_hz(WHOLE_TONES, 110.0, 6.0), fft_size, Height::UnitArea)
}

/// Returns the mean that it had.
pub(super) fn to_unit_mean(bands: &mut Array2<f32>) -> f32 {
    let mean = stats::mean(bands.values()).max(1e-12);
    *bands *= mean.recip();
    mean
}

/// From Hann windows of 46 ms.
pub struct ShortSpectra {
    /// `(40, frames)`: magnitudes in mel bands, with a mean of one.
    pub mel: Array2<f32>,
    /// What they were divided by.
    pub(super) mel_mean: f32,
    /// `(40, frames / 2)`: power in the same bands, for every second frame.
    pub mel_power: Array2<f32>,
    /// `(36, frames / 4)`: power in the [`snapped_mel_bank`], for every fourth frame.
    pub snapped_mel_power: Array2<f32>,
}

impl Shared for ShortSpectra {
    fn derive(signal: &Signal) -> Self {
        static BANKS: LazyLock<[FilterBank; 3]> = LazyLock::new(|| {
            let corners_hz = mel_corners_hz(MEL_BANDS, 30.0..=SAMPLE_RATE_HZ / 2.0);
            let mel = |height| FilterBank::triangles(&corners_hz, SHORT_FFT, height);
            [mel(Height::Unit), mel(Height::UnitArea), snapped_mel_bank(SHORT_FFT)]
        });
        let [unit, area, snapped] = &*BANKS;
        let reductions = [
            Reduction { bank: unit, level: Level::Magnitude, frame_step: 1 },
            Reduction { bank: area, level: Level::Power, frame_step: 2 },
            Reduction { bank: snapped, level: Level::Power, frame_step: 4 },
        ];
        let [mut mel, mel_power, snapped_mel_power] =
            stft::band_spectrograms(signal.samples(), &stft::hann(SHORT_FFT), HOP, reductions);
        Self { mel_mean: to_unit_mean(&mut mel), mel, mel_power, snapped_mel_power }
    }
}

/// From Hamming windows of 93 ms, which resolve pitch.
pub struct LongSpectra {
    /// `(60, frames)`: magnitudes in semitones from 78 Hz, with a mean of one.
    pub semitones: Array2<f32>,
    /// What they were divided by.
    pub(super) semitones_mean: f32,
    /// `(36, frames)`: magnitudes in the [`whole_tone_bank`].
    pub whole_tones: Array2<f32>,
}

impl Shared for LongSpectra {
    fn derive(signal: &Signal) -> Self {
        static BANKS: LazyLock<[FilterBank; 2]> = LazyLock::new(|| {
            [
                FilterBank::triangles(&pitch_corners_hz(60, 77.78, 12.0), LONG_FFT, Height::Unit),
                whole_tone_bank(LONG_FFT),
            ]
        });
        let reductions = BANKS.each_ref().map(|bank| Reduction { bank, level: Level::Magnitude, frame_step: 1 });
        let [mut semitones, whole_tones] =
            stft::band_spectrograms(signal.samples(), &stft::hamming(LONG_FFT), HOP, reductions);
        Self { semitones_mean: to_unit_mean(&mut semitones), semitones, whole_tones }
    }
}

/// Where sounds begin, by the square roots of the magnitudes.
pub struct Rises {
    /// `(40, frames − 2)`: of the mel bands.
    pub onsets: Array2<f32>,
    /// `(60, frames − 3)`: of the semitones.
    pub notes: Array2<f32>,
    /// `(60, frames)`: the roots of the semitones themselves.
    pub semitones: Array2<f32>,
}

impl Shared for Rises {
    fn derive(signal: &Signal) -> Self {
        let semitones = signal.shared::<LongSpectra>().semitones.mapv(f32::sqrt);
        let onsets = filter::rises(&signal.shared::<ShortSpectra>().mel.mapv(f32::sqrt), 2);
        Self { onsets, notes: filter::rises(&semitones, 3), semitones }
    }
}
