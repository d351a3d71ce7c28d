//! Tells a copy of a recording from other music, after Haitsma and Kalker (2002): the signs of small changes between
//! neighbouring bands and frames survive any codec, and differ at once in another take.

use multiversion::multiversion;
use ndarray::{Array2, ArrayRef2, s};
use serde::{Deserialize, Serialize};
use std::ops::Range;

use super::spectra::LongSpectra;
use super::{Blob, Damaged, Signal};
use crate::dsp::{Rows, filter, kernels, stack_rows};

const FRAMES: usize = 256;
/// A word is taken at every so many frames of the spectra.
pub(super) const FRAME_STEP: usize = 6;
/// A word tells of the change since so many frames before.
pub(super) const LAG_FRAMES: usize = 2 * FRAME_STEP;
/// From 196 Hz, in pairs of semitones: the range of voices and chords, which drums alone do not decide.
pub(super) const BANDS: Range<usize> = 8..8 + BITS + 1;
pub(super) const BITS: usize = 16;
/// Unrelated music differs in half its bits.
const MOST_DIFFERING_SHARE: f32 = 0.2;
/// For a first look, which must miss no copy however its frames lie.
const MOST_DIFFERING_IF_LIKELY: f32 = 0.3;
/// Over the first two seconds, which rules out most shifts at an eighth of the cost.
const MOST_DIFFERING_AT_FIRST: f32 = 0.4;

/// Of the central 18 s, which allows for silence trimmed or added at either end.
#[derive(Clone, Serialize, Deserialize)]
pub struct Fingerprint(pub(super) Vec<[u8; 2]>);

/// Of all of a recording, for work that is to follow it.
#[derive(Serialize, Deserialize)]
pub struct WholeFingerprint {
    pub(super) words: Vec<[u8; 2]>,
    /// For each word, how the level has changed over its lag, in quarters of a decibel.
    pub(super) rises: Vec<i8>,
}

impl WholeFingerprint {
    const KEY: &str = "fingerprint";
    /// Work that has lost its file is found again by these, so every version must stay readable.
    pub const VERSION: u32 = 1;

    pub fn to_blob(&self) -> Blob {
        Blob::sealed(self, Self::KEY, Self::VERSION)
    }

    pub fn from_blob(blob: &Blob) -> Result<Self, Damaged> {
        blob.read(Self::KEY, Self::VERSION)
    }
}

/// The frames that the central fingerprint covers, of so many.
pub(super) fn centre_of(frames: usize) -> Range<usize> {
    let length = (FRAMES * FRAME_STEP).min(frames);
    (frames - length) / 2..(frames - length) / 2 + length
}

/// Keeps the logarithm of a silent band finite, where the semitones have a mean of one.
pub(super) const FLOOR: f32 = 0.01;

/// From `(semitones, frames)` to `(pairs, frames)`: the smoothed level of each two semitones.
pub(super) fn pair_levels(semitones: &ArrayRef2<f32>, pairs: Range<usize>) -> Array2<f32> {
    stack_rows(pairs.map(|pair| filter::gaussian(&semitones.sum_of_rows(2 * pair..2 * pair + 2), FRAME_STEP as f32)))
}

/// From the levels of the [`BANDS`] to `(BITS, frames)`: how far each lies above the one below.
pub(super) fn slopes(levels: &ArrayRef2<f32>) -> Array2<f32> {
    let levels = levels.mapv(|level| kernels::ln(level + FLOOR));
    &levels.slice(s![1.., ..]) - &levels.slice(s![..-1, ..])
}

pub(super) fn word(is_set: impl Fn(usize) -> bool) -> u16 {
    (0..BITS).fold(0, |bits, band| bits << 1 | u16::from(is_set(band)))
}

impl Fingerprint {
    pub fn new(signal: &Signal) -> Self {
        let semitones = &signal.shared::<LongSpectra>().semitones;
        let levels = pair_levels(&semitones.slice(s![.., centre_of(semitones.ncols())]), BANDS);
        let slopes = slopes(&levels.slice(s![.., ..;FRAME_STEP]));
        let lag = LAG_FRAMES / FRAME_STEP;
        let bits = |frame: usize| word(|band| slopes[[band, frame]] > slopes[[band, frame - lag]]).to_le_bytes();
        Self((lag..slopes.ncols()).map(bits).collect())
    }

    pub fn matches(&self, other: &Self) -> bool {
        self.differs_by_less(other, MOST_DIFFERING_SHARE)
    }

    /// Whether the audio is worth a closer look.
    pub fn may_match(&self, other: &Self) -> bool {
        self.differs_by_less(other, MOST_DIFFERING_IF_LIKELY)
    }

    fn differs_by_less(&self, other: &Self, share: f32) -> bool {
        let (a, b) = (self.0.as_flattened(), other.0.as_flattened());
        matches_later(a, b, share) || matches_later(b, a, share)
    }
}

/// Whether `a`, from some frame on, is `b` for at least half of the shorter.
#[multiversion(targets = "simd")]
fn matches_later(a: &[u8], b: &[u8], most_differing_share: f32) -> bool {
    #[inline(always)]
    fn differing_share(a: &[u8], b: &[u8]) -> f32 {
        let words = a.as_chunks().0.iter().zip(b.as_chunks().0);
        let bits = 64 * words.len();
        let differing: u32 = words.map(|(&a, &b)| (u64::from_le_bytes(a) ^ u64::from_le_bytes(b)).count_ones()).sum();
        differing as f32 / bits as f32
    }
    const FIRST_BYTES: usize = 64;
    for shift in (0..a.len() - a.len().min(b.len()) / 2).step_by(BITS / 8) {
        let heads = a[shift..].first_chunk::<FIRST_BYTES>().zip(b.first_chunk::<FIRST_BYTES>());
        let is_hopeless = heads.is_some_and(|(a, b)| differing_share(a, b) > MOST_DIFFERING_AT_FIRST);
        if !is_hopeless && differing_share(&a[shift..], b) < most_differing_share {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{drums, melody, mixed, noise, signal};

    #[test]
    fn a_quieter_noisier_later_copy_matches_and_another_tune_on_the_same_drums_does_not() {
        let song = |tune| mixed(&melody(tune, 30.0), &drums("k.h.s.h.", 120.0, 30.0), 1.0);
        let print = |samples| Fingerprint::new(&signal(samples));
        let copy = mixed(&noise(1, 31.0), &[vec![0.0; 33_333], song(1)].concat(), 30.0);
        assert!(print(song(1)).matches(&print(copy.iter().map(|sample| sample / 100.0).collect())));
        assert!(!print(song(1)).matches(&print(song(2))));
    }
}
