//! What the user has said of a recording's pulse, which outranks what was measured.

use std::ops::RangeInclusive;

use crate::analysis::{Metre, Pulse};
use crate::annotations::to_microseconds;

pub const TEMPO_RANGE_BPM: RangeInclusive<f32> = 20.0..=500.0;
pub const SWING_RANGE: RangeInclusive<f32> = 1.0..=4.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Corrections {
    /// What it leaves open is as measured.
    pub pulse: Pulse,
    /// The time of any one downbeat.
    pub downbeat_s: Option<f64>,
}

/// None returns to what was measured.
#[derive(Clone, Copy, Debug)]
pub enum Correction {
    Tempo(Option<f32>),
    /// Half or twice as many beats. `downbeat_s` stays a downbeat, unless the user has chosen another.
    Level {
        bpm: Option<f32>,
        downbeat_s: Option<f64>,
    },
    Metre(Option<Metre>),
    Swing(Option<f32>),
    Downbeat {
        time_s: f64,
    },
    /// Of the metre, the swing and the downbeat.
    ClearBars,
}

impl Correction {
    /// To follow "Undo".
    pub fn name(self) -> &'static str {
        match self {
            Self::Tempo(_) | Self::Level { .. } => "correcting the tempo",
            Self::Metre(_) => "correcting the metre",
            Self::Swing(_) => "correcting the swing",
            Self::Downbeat { .. } => "moving the downbeat",
            Self::ClearBars => "clearing the corrections",
        }
    }
}

impl Corrections {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn with(mut self, correction: Correction) -> Self {
        let to_tenths = |bpm: f32| (10.0 * bpm).round() / 10.0;
        match correction {
            Correction::Tempo(bpm) => self.pulse.bpm = bpm.map(to_tenths),
            Correction::Level { bpm, downbeat_s } => {
                self.pulse.bpm = bpm.map(to_tenths);
                self.downbeat_s = self.downbeat_s.or(downbeat_s);
            }
            Correction::Metre(metre) => self.pulse.metre = metre,
            Correction::Swing(swing) => self.pulse.swing = swing,
            Correction::Downbeat { time_s } => self.downbeat_s = Some(time_s),
            Correction::ClearBars => {
                self = Self { pulse: Pulse { bpm: self.pulse.bpm, ..Pulse::default() }, downbeat_s: None }
            }
        }
        self
    }

    /// With what `other` says of whatever these leave open.
    pub fn or(self, other: Self) -> Self {
        Self { pulse: self.pulse.or(other.pulse), downbeat_s: self.downbeat_s.or(other.downbeat_s) }
    }

    /// For audio that has everything so much later.
    pub fn shifted(self, shift_s: f64) -> Self {
        let shifted_s = |time_s: f64| if shift_s == 0.0 { time_s } else { to_microseconds(time_s + shift_s) };
        Self { downbeat_s: self.downbeat_s.map(shifted_s), ..self }
    }

    /// Such as "124 BPM" and "3/4".
    pub fn in_words(&self) -> impl Iterator<Item = String> {
        let Pulse { bpm, metre, swing, .. } = self.pulse;
        let [bpm, swing] = [bpm.map(|bpm| format!("{bpm} BPM")), swing.map(|swing| format!("swing {swing:.1}"))];
        [bpm, metre.map(|metre| metre.to_string()), swing, self.downbeat_s.map(|_| "a downbeat".into())]
            .into_iter()
            .flatten()
    }
}
