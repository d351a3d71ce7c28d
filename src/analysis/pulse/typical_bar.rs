//! What happens between the beats, in the form that the store keeps.

use serde::{Deserialize, Serialize};

use super::bar_pattern::{BarPattern, beat_patterns};
use super::beat::frames_of;
use super::division::Division;
use super::{Confidence, Grid, Metre, Onsets, Pulse};
use crate::analysis::Signal;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TypicalBar {
    metre: Option<Metre>,
    swing: Option<f32>,
    /// One beat long if there is no metre, and empty if there is no pulse.
    pub pattern: BarPattern,
    confidence: Confidence,
}

/// Version 1, which had no doubts.
#[derive(Deserialize)]
pub struct FirstTypicalBar(Option<Metre>, Option<f32>, BarPattern);

impl From<FirstTypicalBar> for TypicalBar {
    fn from(FirstTypicalBar(metre, swing, bar): FirstTypicalBar) -> Self {
        Self::new(Pulse::certain(None, metre, swing), bar)
    }
}

impl TypicalBar {
    /// Raise this with any change to what [`Self::along`] gives.
    pub const VERSION: u32 = 2;

    pub(super) fn new(Pulse { metre, swing, confidence, .. }: Pulse, pattern: BarPattern) -> Self {
        Self { metre, swing, pattern, confidence }
    }

    /// Measured between those of a track's beats that lie in the signal.
    pub fn along(grid: &Grid, signal: &Signal) -> Self {
        let start_s = f64::from(signal.start_s);
        let beats = grid.beats_in(&(start_s..start_s + f64::from(signal.duration_s())));
        if beats.len() < 2 {
            return Self { metre: grid.pulse.metre, ..Self::default() };
        }
        let (onsets, frames) = (signal.shared::<Onsets>(), frames_of(beats, start_s));
        let bar = BarPattern::new(&beat_patterns(&onsets, &frames), beats, grid.pulse.beats_per_bar());
        Self::new(Pulse::certain(None, grid.pulse.metre, Division::new(&onsets, &frames).swing()), bar)
    }

    /// It has no tempo of its own.
    pub fn pulse(&self) -> Pulse {
        Pulse { bpm: None, metre: self.metre, swing: self.swing, confidence: self.confidence }
    }
}
