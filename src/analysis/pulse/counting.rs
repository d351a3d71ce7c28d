//! How music is counted: the one type for a tempo, a metre and a swing, whether of a track, a passage or a rhythm.

use serde::{Deserialize, Serialize};

use super::Metre;

/// As the logarithm of a ratio of tempi.
const SAME_LEVEL: f32 = 0.08;

/// How sure the network is of each part of a pulse, from 0 to 1. What the user has said is certain.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Confidence {
    pub beats: f32,
    pub metre: f32,
    pub swing: f32,
}

impl Confidence {
    pub const CERTAIN: Self = Self { beats: 1.0, metre: 1.0, swing: 1.0 };
    /// From here on, beats are sure.
    pub const SURE_BEATS: f32 = 0.6;
    const SURE_METRE: f32 = 0.5;
    const SURE_SWING: f32 = 0.7;
}

impl Default for Confidence {
    fn default() -> Self {
        Self::CERTAIN
    }
}

/// The best guess, however unsure. What is said in words comes from [`Pulse::stated`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Pulse {
    /// None without a steady pulse.
    pub bpm: Option<f32>,
    /// None if no bar is clear.
    pub metre: Option<Metre>,
    /// The long eighth over the short one. None if nothing sounds between the beats.
    pub swing: Option<f32>,
    pub confidence: Confidence,
}

impl Pulse {
    /// From this ratio on, eighths are heard as swung.
    pub const LEAST_SWING: f32 = 1.4;

    pub fn certain(bpm: Option<f32>, metre: Option<Metre>, swing: Option<f32>) -> Self {
        Self { bpm, metre, swing, confidence: Confidence::CERTAIN }
    }

    /// With what `other` says of whatever this leaves open.
    pub fn or(self, other: Self) -> Self {
        let by = |is_said: bool| if is_said { self.confidence } else { other.confidence };
        let confidence = Confidence {
            beats: by(self.bpm.is_some()).beats,
            metre: by(self.metre.is_some()).metre,
            swing: by(self.swing.is_some()).swing,
        };
        Self {
            bpm: self.bpm.or(other.bpm),
            metre: self.metre.or(other.metre),
            swing: self.swing.or(other.swing),
            confidence,
        }
    }

    /// Whether it has a tempo that may well be wrong.
    pub fn is_unsure(self) -> bool {
        self.bpm.is_some() && self.confidence.beats < Confidence::SURE_BEATS
    }

    /// Without a metre or a swing that is in doubt.
    pub fn stated(self) -> Self {
        let Confidence { metre, swing, .. } = self.confidence;
        Self {
            metre: self.metre.filter(|_| metre >= Confidence::SURE_METRE),
            swing: self.swing.filter(|_| swing >= Confidence::SURE_SWING),
            ..self
        }
    }

    pub fn beat_s(self) -> Option<f32> {
        Some(60.0 / self.bpm? / self.metre.map_or(1.0, Metre::beats_per_tempo_unit))
    }

    /// Whether the two count the same level of the music.
    pub fn has_beat_of(self, other: Self) -> bool {
        self.beat_s().zip(other.beat_s()).is_some_and(|(own_s, other_s)| (own_s / other_s).ln().abs() < SAME_LEVEL)
    }

    /// With no metre, every beat is a bar.
    pub fn beats_per_bar(self) -> usize {
        self.metre.map_or(1, Metre::beats_per_bar)
    }

    /// Whether the beat divides into a long and a short part, or into three.
    pub fn is_swung(self) -> bool {
        self.swing.is_some_and(|ratio| ratio >= Self::LEAST_SWING) || self.metre.is_some_and(Metre::is_compound)
    }

    /// The same, or None if that is in doubt or there is no beat.
    pub fn swings(self) -> Option<bool> {
        (self.bpm.is_some() && self.confidence.swing >= Confidence::SURE_SWING).then(|| self.is_swung())
    }

    /// Such as "124", or "92?" if it is unsure.
    pub fn bpm_in_figures(self) -> Option<String> {
        self.bpm.map(|bpm| format!("{bpm:.0}{}", if self.is_unsure() { "?" } else { "" }))
    }

    /// How many cells a beat takes in a grid: triplets or sixteenths.
    pub fn parts_of_a_beat(self) -> usize {
        let sixteenths = 4 / self.metre.map_or(1.0, Metre::beats_per_tempo_unit) as usize;
        if self.is_swung() { 3 } else { sixteenths }
    }

    /// Such as "124 BPM · swung 4/4". None without a steady pulse.
    pub fn in_words(self) -> Option<String> {
        let rest = if self.is_unsure() && self.stated().metre.is_none() {
            "unsure of the beat".into()
        } else {
            self.metre_in_words()
        };
        self.bpm.map(|bpm| format!("{bpm:.0} BPM · {rest}"))
    }

    /// Such as "swung 4/4" or "6/8".
    pub fn metre_in_words(self) -> String {
        match (self.stated().metre, self.stated().is_swung()) {
            (Some(metre), true) if !metre.is_compound() => format!("swung {metre}"),
            (Some(metre), _) => metre.to_string(),
            (None, true) => "swung, no clear metre".into(),
            (None, false) => "no clear metre".into(),
        }
    }
}
