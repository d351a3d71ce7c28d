//! How long the two parts of a beat are.

use std::ops::Range;

use super::Pulse;
use super::onsets::{Onsets, spans};
use crate::dsp::{kernels, stats};
use crate::units::to_hundredths;

const BINS: usize = 48;
/// The middle and upper registers carry the division.
const WEIGHTS: [f32; Onsets::CURVES] = [0.0, 1.0, 1.0, 1.0, 0.0, 0.5, 0.5];
/// Where the second eighth may fall, from a little early to a dotted rhythm's.
const SECOND_EIGHTH: Range<usize> = 21..37;
const FIRST_SWUNG_BIN: usize = 28;
/// In deviations of the onsets: how far a peak must rise to count, and by how much a swung one must win.
const LEAST_RISE: f32 = 0.4;
const SWING_HANDICAP: f32 = 0.2;
/// A beat whose middle rises less than this has no parts at all.
const FAINTEST_RISE: f32 = 0.1;

/// The mean of the onsets through one beat.
pub struct Division([f32; BINS]);

fn ratio_at(bin: f32) -> f32 {
    to_hundredths((bin / (BINS as f32 - bin)).max(1.0))
}

impl Division {
    pub fn new(onsets: &Onsets, beats: &[f32]) -> Self {
        let (curve, mut profile) = (onsets.mixed(&WEIGHTS), [0.0; BINS]);
        for span in spans(beats) {
            let at = |bin: usize| {
                stats::interpolate(&curve, span.start + bin as f32 * (span.end - span.start) / BINS as f32)
            };
            kernels::add_scaled(&mut profile, &std::array::from_fn::<_, BINS, _>(at), (beats.len() as f32).recip());
        }
        Self(profile)
    }

    fn eighths(&self) -> impl Iterator<Item = stats::Peak> {
        stats::peaks(&self.0).into_iter().filter(|peak| SECOND_EIGHTH.contains(&(peak.position.round() as usize)))
    }

    pub fn is_undivided(&self) -> bool {
        self.eighths().all(|peak| peak.prominence < FAINTEST_RISE)
    }

    /// The long eighth over the short one, by the onsets alone. None if nothing sounds between the beats.
    pub fn swing(&self) -> Option<f32> {
        let merit = |peak: &stats::Peak| {
            peak.height - if peak.position >= FIRST_SWUNG_BIN as f32 { SWING_HANDICAP } else { 0.0 }
        };
        let clear = self.eighths().filter(|peak| peak.prominence >= LEAST_RISE);
        clear.max_by(|a, b| merit(a).total_cmp(&merit(b))).map(|eighth| ratio_at(eighth.position))
    }

    /// The same, among the peaks that agree with the network, if any does. A soloist's swung eighths may leave only a
    /// faint one.
    pub fn swing_if(&self, is_swung: bool) -> Option<f32> {
        let agrees = |peak: &stats::Peak| {
            (ratio_at(peak.position) >= Pulse::LEAST_SWING) == is_swung && (is_swung || peak.prominence >= LEAST_RISE)
        };
        let highest = self.eighths().filter(agrees).max_by(|a, b| a.height.total_cmp(&b.height));
        highest.map(|eighth| ratio_at(eighth.position))
    }

    /// The swing, if only one stroke sounds between the beats. The network takes that for one of four sixteenths.
    pub fn dotted(&self) -> Option<f32> {
        self.swing().filter(|_| self.eighths().filter(|peak| peak.prominence >= FAINTEST_RISE).count() == 1)
    }
}
