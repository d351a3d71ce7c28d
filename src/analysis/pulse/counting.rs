//! How music is counted: the one type for a tempo, a metre and a swing, whether of a track, a passage or a rhythm.

use super::Metre;

/// From this ratio on, eighths are heard as swung.
const LEAST_SWING: f32 = 1.4;
/// As the logarithm of a ratio of tempi.
const SAME_LEVEL: f32 = 0.08;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pulse {
    /// None without a steady pulse.
    pub bpm: Option<f32>,
    /// None if no bar is clear.
    pub metre: Option<Metre>,
    /// The long eighth over the short one. None if nothing sounds between the beats.
    pub swing: Option<f32>,
}

impl Pulse {
    /// With what `other` says of whatever this leaves open.
    pub fn or(self, other: Self) -> Self {
        Self { bpm: self.bpm.or(other.bpm), metre: self.metre.or(other.metre), swing: self.swing.or(other.swing) }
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
        self.swing.is_some_and(|ratio| ratio >= LEAST_SWING) || self.metre.is_some_and(Metre::is_compound)
    }

    /// How many cells a beat takes in a grid: triplets or sixteenths.
    pub fn parts_of_a_beat(self) -> usize {
        let sixteenths = 4 / self.metre.map_or(1.0, Metre::beats_per_tempo_unit) as usize;
        if self.is_swung() { 3 } else { sixteenths }
    }

    /// Such as "swung 4/4" or "6/8".
    pub fn metre_in_words(self) -> String {
        match (self.metre, self.is_swung()) {
            (Some(metre), true) if !metre.is_compound() => format!("swung {metre}"),
            (Some(metre), _) => metre.to_string(),
            (None, true) => "swung, no clear metre".into(),
            (None, false) => "no clear metre".into(),
        }
    }
}
