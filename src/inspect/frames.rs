//! A whole track as short frames of timbre, harmony and rhythm, read in one pass.

use ndarray::{Array2, ArrayRef2};
use serde::{Deserialize, Serialize};

use super::Span;
use super::Waveform;
use super::stream::{FRAME_S, HOP, LONG_FFT, Watcher, stream};
use crate::analysis::spectra;
use crate::audio::{AudioError, Clip};
use crate::dsp::filterbank::{self, FilterBank, Height};
use crate::dsp::stft::{self, Level, Reduction};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, filter, kernels, stack_rows, stats};

const SHORT_FFT: usize = 1024;
pub const SPECTRUM_BANDS: usize = 80;
pub const SPECTRUM_HZ: std::ops::RangeInclusive<f32> = 30.0..=SAMPLE_RATE_HZ / 2.0;
/// The power of a full-scale tone in the long window.
const FULL_POWER: f32 = (LONG_FFT * LONG_FFT / 16) as f32;
const MEL_BANDS: usize = 40;
const CEPSTRA: usize = 20;
/// About 85 dB below a full-scale tone. It is absolute, so that frames read at different times compare.
const LEAST_POWER: f32 = 2e-4;
/// Loudness would otherwise outweigh all the other cepstra together.
const LOUDNESS_WEIGHT: f32 = 0.5;
const ONSET_REGISTERS: [std::ops::Range<usize>; 3] = [0..4, 4..24, 24..40];
/// Every second lag up to 2 s.
const RHYTHM_LAGS: usize = 43;
pub const RHYTHM_REACH_S: f64 = 2.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Features {
    #[default]
    Timbre,
    Harmony,
    Rhythm,
}

impl Features {
    pub const ALL: [Self; 3] = [Self::Timbre, Self::Harmony, Self::Rhythm];

    pub fn description(self) -> &'static str {
        match self {
            Self::Timbre => "timbre (20 MFCCs)",
            Self::Harmony => "harmony (12 chroma)",
            Self::Rhythm => "rhythm (onset autocorrelation to 2 s, over 4 s)",
        }
    }
}

/// Rows that grow at their ends, which those of an array cannot do in place.
#[derive(Default)]
struct Growing(Vec<Vec<f32>>);

impl Growing {
    fn extend(&mut self, columns: &ArrayRef2<f32>) {
        self.0.resize(columns.nrows(), Vec::new());
        self.0.iter_mut().zip(columns.row_slices()).for_each(|(row, more)| row.extend_from_slice(more));
    }
}

pub struct Frames {
    /// The number of the first frame in its track, a multiple of `pool`.
    pub first: usize,
    /// How many frames each column is the mean of.
    pub pool: usize,
    /// Each `(dimensions, columns)`.
    features: [Array2<f32>; Features::ALL.len()],
    /// `(whole tones, columns)`: the filter outputs in which the closest repeat is sought.
    pub tones: Array2<f32>,
    /// `(bands, columns)`: the mel spectrogram, in dB below full scale.
    pub spectrum: Array2<f32>,
    pub waveform: Waveform,
}

impl Frames {
    /// None if the watcher stops it.
    pub fn read(clip: &Clip, span_s: Span, pool: usize, watcher: Watcher) -> Result<Option<Self>, AudioError> {
        let first = (span_s.start / FRAME_S) as usize / pool * pool;
        let mel = FilterBank::triangles(
            &filterbank::mel_corners_hz(MEL_BANDS, 30.0..=SAMPLE_RATE_HZ / 2.0),
            SHORT_FFT,
            Height::Unit,
        );
        let semitones = FilterBank::triangles(&filterbank::pitch_corners_hz(60, 130.81, 12.0), LONG_FFT, Height::Unit);
        let (whole_tones, windows) =
            (spectra::whole_tone_bank(LONG_FFT), [stft::hann(SHORT_FFT), stft::hann(LONG_FFT)]);
        let fine_mel =
            FilterBank::triangles(&filterbank::mel_corners_hz(SPECTRUM_BANDS, SPECTRUM_HZ), LONG_FFT, Height::Unit);
        let [mut timbre, mut harmony, mut tones, mut levels, mut spectrum]: [Growing; 5] = Default::default();
        let mut waveform = Waveform::new(pool);
        let take = |block: &[f32]| {
            let inset = (LONG_FFT - SHORT_FFT) / 2;
            let mut bands =
                stft::band_spectrogram(&block[inset..block.len() - inset], &windows[0], HOP, &mel, Level::Power);
            let banks = [(&semitones, Level::Magnitude), (&whole_tones, Level::Magnitude), (&fine_mel, Level::Power)];
            let reductions = banks.map(|(bank, level)| Reduction { bank, level, frame_step: 1 });
            let [pitches, filtered, power] = stft::band_spectrograms(block, &windows[1], HOP, reductions);
            let mut decibels = power.pooled_columns(pool) / FULL_POWER;
            kernels::scaled_log(decibels.values_mut(), 1e-10, 10.0 / std::f32::consts::LN_10);
            spectrum.extend(&decibels);
            let roots = bands.mapv(|power| power.sqrt().sqrt());
            levels.extend(&stack_rows(ONSET_REGISTERS.map(|register| roots.sum_of_rows(register))));
            kernels::scaled_log(bands.values_mut(), LEAST_POWER, 1.0);
            let mut cepstra = filterbank::dct(&bands, 0..CEPSTRA);
            stats::scale(cepstra.row_slice_mut(0), LOUDNESS_WEIGHT);
            timbre.extend(&cepstra.pooled_columns(pool));
            harmony.extend(&filterbank::chroma(&pitches.mapv_into(|level| level * level)).pooled_columns(pool));
            tones.extend(&filtered.pooled_columns(pool));
            waveform.extend(block, pool);
        };
        if !stream(&clip.part(first as f64 * FRAME_S..span_s.end), watcher, take)? {
            return Ok(None);
        }
        let [timbre, harmony, tones, levels, spectrum] =
            [timbre, harmony, tones, levels, spectrum].map(|rows| stack_rows(rows.0));
        Ok(Some(Self {
            first,
            pool,
            features: [timbre, harmony, local_rhythm(&levels, pool)],
            tones,
            spectrum,
            waveform,
        }))
    }

    /// `(dimensions, columns)`.
    pub fn of(&self, features: Features) -> &ArrayRef2<f32> {
        &self.features[features as usize]
    }

    /// The number of the frame after the last.
    pub fn end(&self) -> usize {
        self.first + self.tones.ncols() * self.pool
    }

    /// `(dimensions, cells)`: the mean of each numbered run of frames, in one of its own arrays.
    /// Runs beyond either end repeat that end.
    pub fn cells(&self, source: &ArrayRef2<f32>, cells: std::ops::Range<isize>, run: usize) -> Array2<f32> {
        let step = run / self.pool;
        let offset = (self.first / self.pool) as isize;
        Array2::from_shape_fn((source.nrows(), cells.len()), |(row, cell)| {
            let first =
                ((cells.start + cell as isize) * step as isize - offset).clamp(0, source.ncols() as isize - 1) as usize;
            let values = &source.row_slice(row)[first..(first + step).min(source.ncols())];
            values.iter().sum::<f32>() / values.len() as f32
        })
    }

    /// Likewise between each of these times and the next, in the frames of a whole track.
    pub fn between(&self, source: &ArrayRef2<f32>, times_s: &[f64]) -> Array2<f32> {
        let edges: Vec<usize> =
            times_s.iter().map(|time_s| (time_s / FRAME_S / self.pool as f64).round() as usize).collect();
        Array2::from_shape_fn((source.nrows(), edges.len() - 1), |(row, cell)| {
            let first = edges[cell].min(source.ncols() - 1);
            stats::mean(&source.row_slice(row)[first..edges[cell + 1].clamp(first + 1, source.ncols())])
        })
    }
}

/// From `(registers, frames)` to `(lags, columns)`: how the onsets around each column recur, against how strong they
/// are.
fn local_rhythm(levels: &ArrayRef2<f32>, pool: usize) -> Array2<f32> {
    let onsets = stack_rows(levels.row_slices().map(|row| {
        let rises: Vec<f32> =
            (0..row.len()).map(|frame| (row[frame] - row[frame.saturating_sub(1)]).max(0.0)).collect();
        let mut rises = filter::gaussian(&rises, 1.0);
        filter::remove_moving_mean(&mut rises, RHYTHM_LAGS);
        rises
    }));
    let reach = ((RHYTHM_REACH_S / FRAME_S) as usize / pool).max(1);
    let correlation = |half_lag: usize| {
        let mut products = vec![0.0; onsets.ncols()];
        for row in onsets.row_slices() {
            let pairs = row.iter().zip(row.get(2 * half_lag..).unwrap_or_default());
            products.iter_mut().skip(half_lag).zip(pairs).for_each(|(product, (a, b))| *product += a * b);
        }
        let pooled: Vec<f32> = products.chunks(pool).map(stats::mean).collect();
        filter::moving_mean(&filter::moving_mean(&pooled, reach), reach / 4)
    };
    let energy = correlation(0);
    let relative = |half_lag| {
        correlation(half_lag).iter().zip(&energy).map(|(value, energy)| value / (energy + 1e-4)).collect::<Vec<f32>>()
    };
    stack_rows((1..=RHYTHM_LAGS).map(relative))
}
