//! Tells a copy of a recording from other music, after Haitsma and Kalker (2002): the signs of small changes between
//! neighbouring bands and frames survive any codec, and differ at once in another take.

use serde::{Deserialize, Serialize};

use crate::dsp::{Matrix, filter, kernels};
use crate::methods::Signal;

const FRAMES: usize = 256;
const FRAME_STEP: usize = 6;
/// From 196 Hz, in pairs of semitones: the range of voices and chords, which drums alone do not decide.
const FIRST_SEMITONE: usize = 16;
const BITS: usize = 16;
/// Unrelated music differs in half its bits.
const MOST_DIFFERING_SHARE: f32 = 0.2;

/// The central 18 s, which allows for silence trimmed or added at either end.
#[derive(Clone, Serialize, Deserialize)]
pub struct Fingerprint(Vec<[u8; 2]>);

impl Fingerprint {
    pub fn new(signal: &Signal) -> Self {
        let semitones = &signal.long_spectra().semitones;
        let length = (FRAMES * FRAME_STEP).min(semitones.width());
        let start = (semitones.width() - length) / 2;
        let levels = Matrix::from_rows((0..=BITS).map(|band| {
            let rows = FIRST_SEMITONE + 2 * band..FIRST_SEMITONE + 2 * band + 2;
            let smooth = filter::gaussian(&semitones.sum_of_rows(rows)[start..start + length], FRAME_STEP as f32);
            smooth.iter().step_by(FRAME_STEP).map(|level| kernels::ln(level + 0.01)).collect::<Vec<f32>>()
        }));
        let slope = |band: usize, frame: usize| levels[[band + 1, frame]] - levels[[band, frame]];
        let bits = |frame: usize| {
            (0..BITS).fold(0, |bits: u16, band| bits << 1 | u16::from(slope(band, frame) > slope(band, frame - 2)))
        };
        Self((2..levels.width()).map(|frame| bits(frame).to_le_bytes()).collect())
    }

    pub fn matches(&self, other: &Self) -> bool {
        let least_overlap = self.0.len().min(other.0.len()) / 2;
        let matches_later = |a: &[[u8; 2]], b: &[[u8; 2]]| {
            (0..a.len() - least_overlap).any(|shift| {
                let (a, b) = (a[shift..].as_flattened(), b.as_flattened());
                let differing: u32 = a.iter().zip(b).map(|(a, b)| (a ^ b).count_ones()).sum();
                (differing as f32) < MOST_DIFFERING_SHARE * 8.0 * a.len().min(b.len()) as f32
            })
        };
        matches_later(&self.0, &other.0) || matches_later(&other.0, &self.0)
    }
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
