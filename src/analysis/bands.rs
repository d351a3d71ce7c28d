//! The spectra that the pulse and our own ranking are worked out from, in a form that can be cut and joined.

use std::ops::Range;
use std::sync::Arc;

use ndarray::Array2;

use super::Signal;
use super::spectra::{HOP, LongSpectra, ShortSpectra, to_unit_mean};
use crate::dsp::{Rows, in_rows_of, stack_rows};

/// They are cut only at multiples of this, since the power is known for every second frame.
pub const CUT_FRAMES: usize = 2;

/// Each is `(bands, frames)`, at the level of the audio.
pub struct Bands {
    mel: Array2<f32>,
    mel_power: Array2<f32>,
    semitones: Array2<f32>,
    length_samples: usize,
}

/// `bands` has a column for every `step` frames.
fn cut(bands: &Array2<f32>, frames: &Range<usize>, step: usize) -> Array2<f32> {
    let [start, end] = [frames.start, frames.end].map(|frame| (frame / step).min(bands.ncols()));
    stack_rows(bands.row_slices().map(|band| &band[start..end]))
}

fn samples_in(frames: &Range<usize>, length_samples: usize) -> usize {
    length_samples.min(frames.end.saturating_mul(HOP)).saturating_sub(frames.start * HOP)
}

impl Bands {
    /// Of those among some frames that the signal has.
    pub fn of(signal: &Signal, frames: Range<usize>) -> Self {
        let (short, long) = (signal.shared::<ShortSpectra>(), signal.shared::<LongSpectra>());
        Self {
            mel: cut(&short.mel, &frames, 1) * short.mel_mean,
            mel_power: cut(&short.mel_power, &frames, CUT_FRAMES),
            semitones: cut(&long.semitones, &frames, 1) * long.semitones_mean,
            length_samples: samples_in(&frames, signal.length_samples()),
        }
    }

    /// How many there would be if the last ones had samples enough.
    pub fn frames(&self) -> usize {
        self.length_samples.div_ceil(HOP)
    }

    /// How many can be followed by more.
    pub(super) fn whole_frames(&self) -> usize {
        self.semitones.ncols() / CUT_FRAMES * CUT_FRAMES
    }

    pub(super) fn part(&self, frames: Range<usize>) -> Self {
        Self {
            mel: cut(&self.mel, &frames, 1),
            mel_power: cut(&self.mel_power, &frames, CUT_FRAMES),
            semitones: cut(&self.semitones, &frames, 1),
            length_samples: samples_in(&frames, self.length_samples),
        }
    }

    /// There must be one at least, and all but the last must end with a [whole frame](Self::whole_frames).
    pub(super) fn joined(parts: &[Self]) -> Self {
        let join = |of: fn(&Self) -> &Array2<f32>| {
            let shape = (of(&parts[0]).nrows(), parts.iter().map(|part| of(part).ncols()).sum());
            let mut values = Vec::with_capacity(shape.0 * shape.1);
            for band in 0..shape.0 {
                parts.iter().for_each(|part| values.extend_from_slice(of(part).row_slice(band)));
            }
            in_rows_of(values, shape.1)
        };
        Self {
            mel: join(|part| &part.mel),
            mel_power: join(|part| &part.mel_power),
            semitones: join(|part| &part.semitones),
            length_samples: parts.iter().map(|part| part.length_samples).sum(),
        }
    }

    /// One that serves the pulse and our own ranking. The papers' methods need samples, which it has not.
    pub fn into_signal(self) -> Signal {
        let (Self { mut mel, mel_power, mut semitones, length_samples }, none) = (self, Array2::default((0, 0)));
        let signal = Signal::without_samples(length_samples);
        signal.give(Arc::new(ShortSpectra {
            mel_mean: to_unit_mean(&mut mel),
            mel,
            mel_power,
            snapped_mel_power: none.clone(),
        }));
        signal.give(Arc::new(LongSpectra {
            semitones_mean: to_unit_mean(&mut semitones),
            semitones,
            whole_tones: none,
        }));
        signal
    }
}
