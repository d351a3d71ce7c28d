//! Tells a copy of a recording from other music, after Haitsma and Kalker (2002): the signs of small changes between
//! neighbouring bands and frames survive any codec, and differ at once in another take.

use multiversion::multiversion;
use ndarray::s;
use serde::{Deserialize, Serialize};

use super::Signal;
use super::spectra::LongSpectra;
use crate::dsp::{Rows, filter, kernels, stack_rows};

const FRAMES: usize = 256;
const FRAME_STEP: usize = 6;
/// From 196 Hz, in pairs of semitones: the range of voices and chords, which drums alone do not decide.
const FIRST_SEMITONE: usize = 16;
const BITS: usize = 16;
/// Unrelated music differs in half its bits.
const MOST_DIFFERING_SHARE: f32 = 0.2;
/// Over the first two seconds, which rules out most shifts at an eighth of the cost.
const MOST_DIFFERING_AT_FIRST: f32 = 0.4;

/// The central 18 s, which allows for silence trimmed or added at either end.
#[derive(Clone, Serialize, Deserialize)]
pub struct Fingerprint(Vec<[u8; 2]>);

impl Fingerprint {
    pub fn new(signal: &Signal) -> Self {
        let semitones = &signal.shared::<LongSpectra>().semitones;
        let length = (FRAMES * FRAME_STEP).min(semitones.ncols());
        let start = (semitones.ncols() - length) / 2;
        let centre = semitones.slice(s![.., start..start + length]);
        let levels = stack_rows((0..=BITS).map(|band| {
            let rows = FIRST_SEMITONE + 2 * band..FIRST_SEMITONE + 2 * band + 2;
            let smooth = filter::gaussian(&centre.sum_of_rows(rows), FRAME_STEP as f32);
            smooth.iter().step_by(FRAME_STEP).map(|level| kernels::ln(level + 0.01)).collect::<Vec<f32>>()
        }));
        let slope = |band: usize, frame: usize| levels[[band + 1, frame]] - levels[[band, frame]];
        let bits = |frame: usize| {
            (0..BITS).fold(0, |bits: u16, band| bits << 1 | u16::from(slope(band, frame) > slope(band, frame - 2)))
        };
        Self((2..levels.ncols()).map(|frame| bits(frame).to_le_bytes()).collect())
    }

    pub fn matches(&self, other: &Self) -> bool {
        let (a, b) = (self.0.as_flattened(), other.0.as_flattened());
        matches_later(a, b) || matches_later(b, a)
    }
}

/// Whether `a`, from some frame on, is `b` for at least half of the shorter.
#[multiversion(targets = "simd")]
fn matches_later(a: &[u8], b: &[u8]) -> bool {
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
        if !is_hopeless && differing_share(&a[shift..], b) < MOST_DIFFERING_SHARE {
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
