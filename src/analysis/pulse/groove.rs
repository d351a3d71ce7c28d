//! What happens between the beats, in the form that the store keeps.

use serde::{Deserialize, Serialize};

use super::bar_pattern::{BarPattern, beat_patterns};
use super::division::Division;
use super::{Grid, Metre, Onsets, Pulse};
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::analysis::{Blob, Damaged, Signal};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Groove {
    metre: Option<Metre>,
    swing: Option<f32>,
    /// One beat long if there is no metre, and empty if there is no pulse.
    pub bar: BarPattern,
}

impl Groove {
    const KEY: &str = "groove";
    /// Raise this with any change to what [`Self::along`] gives.
    pub const VERSION: u32 = 1;

    pub(super) fn new(Pulse { metre, swing, .. }: Pulse, bar: BarPattern) -> Self {
        Self { metre, swing, bar }
    }

    /// Measured between those of a track's beats that lie in the signal.
    pub fn along(grid: &Grid, signal: &Signal) -> Self {
        let frame = |time_s: f64| (time_s - f64::from(signal.start_s)) as f32 * FRAME_RATE_HZ;
        let within =
            grid.beats.iter().filter(|beat| (0.0..signal.duration_s() * FRAME_RATE_HZ).contains(&frame(beat.time_s)));
        let (frames, places): (Vec<f32>, Vec<u8>) = within.map(|beat| (frame(beat.time_s), beat.position - 1)).unzip();
        if frames.len() < 2 {
            return Self { metre: grid.pulse.metre, ..Self::default() };
        }
        let onsets = signal.shared::<Onsets>();
        let bar = BarPattern::new(&beat_patterns(&onsets, &frames), &places, grid.pulse.beats_per_bar());
        Self { metre: grid.pulse.metre, swing: Division::new(&onsets, &frames).swing(), bar }
    }

    /// It has no tempo of its own.
    pub fn pulse(&self) -> Pulse {
        Pulse { bpm: None, metre: self.metre, swing: self.swing }
    }

    pub fn to_blob(&self) -> Blob {
        Blob::sealed(self, Self::KEY, Self::VERSION)
    }

    pub fn from_blob(blob: &Blob) -> Result<Self, Damaged> {
        let (bytes, Self::VERSION) = blob.opened(Self::KEY)? else { return Err(Damaged) };
        postcard::from_bytes(bytes).or(Err(Damaged))
    }
}
