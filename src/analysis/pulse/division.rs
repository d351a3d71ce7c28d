//! How the beat divides: in two, in a long and a short part, or in three.

use std::ops::Range;

use super::bars::spans;
use super::onsets::{CURVES, Onsets};
use crate::dsp::{kernels, stats};

const BINS: usize = 48;
/// The middle and upper registers carry the division.
const WEIGHTS: [f32; CURVES] = [0.0, 1.0, 1.0, 1.0, 0.0, 0.5, 0.5, 0.0];
/// Where the second eighth may fall, from a little early to a dotted rhythm's.
const SECOND_EIGHTH: Range<usize> = 21..37;
const FIRST_SWUNG_BIN: usize = 28;
/// In deviations of the onsets: how far a peak must rise to count, and by how much a swung one must win.
const LEAST_RISE: f32 = 0.4;
const SWING_HANDICAP: f32 = 0.2;
/// In compound time the middle of three parts is sounded too, at least this strongly beside the last.
const LEAST_MIDDLE_SHARE: f32 = 0.2;

/// The mean of the onsets through one beat, above its lowest.
pub struct Division([f32; BINS]);

impl Division {
    pub fn new(onsets: &Onsets, beats: &[f32]) -> Self {
        let (curve, mut profile) = (onsets.mixed(&WEIGHTS), [0.0; BINS]);
        for span in spans(beats) {
            let at = |bin: usize| {
                stats::interpolate(&curve, span.start + bin as f32 * (span.end - span.start) / BINS as f32)
            };
            kernels::add_scaled(&mut profile, &std::array::from_fn::<_, BINS, _>(at), (beats.len() as f32).recip());
        }
        let lowest = stats::min(&profile);
        Self(profile.map(|level| level - lowest))
    }

    /// The strength of what sounds at this share of the beat.
    fn at(&self, share: f32) -> f32 {
        let bin = (share * BINS as f32).round() as usize + BINS;
        (bin - 1..=bin + 1).map(|bin| self.0[bin % BINS]).fold(0.0, f32::max)
    }

    /// The long eighth over the short one. None if nothing sounds between the beats.
    pub fn swing(&self) -> Option<f32> {
        let peaks = stats::peaks(&self.0);
        let eighths = peaks
            .iter()
            .filter(|peak| SECOND_EIGHTH.contains(&(peak.position.round() as usize)) && peak.prominence >= LEAST_RISE);
        let merit = |peak: &stats::Peak| {
            peak.height - if peak.position >= FIRST_SWUNG_BIN as f32 { SWING_HANDICAP } else { 0.0 }
        };
        let eighth = eighths.max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
        let ratio = eighth.position / (BINS as f32 - eighth.position);
        Some((100.0 * ratio.max(1.0)).round() / 100.0)
    }

    pub fn is_compound(&self) -> bool {
        let [middle, last] = [1.0 / 3.0, 2.0 / 3.0].map(|share| self.at(share));
        self.swing().is_some_and(|ratio| (1.6..2.5).contains(&ratio))
            && middle >= LEAST_MIDDLE_SHARE * last
            && middle > self.at(0.5)
    }
}
