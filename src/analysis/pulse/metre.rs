//! Time signatures.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Metre {
    upper: u8,
    lower: u8,
}

/// One that the user has named, from this downbeat on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OwnMetre {
    pub time_s: f64,
    pub metre: Metre,
}

#[derive(Debug, thiserror::Error)]
#[error("a metre is written like 3/4 or 11/8, with 2 to 24 above and 2, 4, 8 or 16 below")]
pub struct NotAMetre;

impl Metre {
    pub const FOUR_FOUR: Self = Self { upper: 4, lower: 4 };
    pub const THREE_FOUR: Self = Self { upper: 3, lower: 4 };
    pub const SIX_EIGHT: Self = Self { upper: 6, lower: 8 };
    pub const NINE_EIGHT: Self = Self { upper: 9, lower: 8 };
    pub const TWELVE_EIGHT: Self = Self { upper: 12, lower: 8 };
    pub const FIVE_FOUR: Self = Self { upper: 5, lower: 4 };
    pub const SEVEN_EIGHT: Self = Self { upper: 7, lower: 8 };
    /// Those that are told from the audio. 2/4 is heard as 4/4.
    pub const MEASURED: [Self; 7] = [
        Self::FOUR_FOUR,
        Self::THREE_FOUR,
        Self::SIX_EIGHT,
        Self::NINE_EIGHT,
        Self::TWELVE_EIGHT,
        Self::FIVE_FOUR,
        Self::SEVEN_EIGHT,
    ];

    /// None for a number of beats that makes no bar.
    pub fn in_quarters(beats: usize) -> Option<Self> {
        Self::FOUR_FOUR.with_beats(beats)
    }

    /// A bar of another number of the same beats.
    pub fn with_beats(self, beats: usize) -> Option<Self> {
        let upper = u8::try_from(beats * if self.is_compound() { 3 } else { 1 }).ok()?;
        (beats > 1 && upper <= 24).then_some(Self { upper, ..self })
    }

    /// Whether each beat is three notes long.
    pub fn is_compound(self) -> bool {
        self.upper > 3 && self.upper.is_multiple_of(3) && self.lower >= 8
    }

    pub fn beats_per_bar(self) -> usize {
        usize::from(self.upper) / if self.is_compound() { 3 } else { 1 }
    }

    pub fn is_triple(self) -> bool {
        self.beats_per_bar() == 3
    }

    /// How many beats there are to one of the tempo's. 7/8 is counted in eighths, but its tempo is in quarters.
    pub fn beats_per_tempo_unit(self) -> f32 {
        if self.lower >= 8 && !self.is_compound() && self.upper > 3 { 2.0 } else { 1.0 }
    }
}

impl fmt::Display for Metre {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.upper, self.lower)
    }
}

impl FromStr for Metre {
    type Err = NotAMetre;

    /// Also takes `3-4`, as a file's name would have it.
    fn from_str(text: &str) -> Result<Self, NotAMetre> {
        let (upper, lower) = text.split_once(['/', '-']).ok_or(NotAMetre)?;
        match [upper, lower].map(|number| number.trim().parse()) {
            [Ok(upper @ 2..=24), Ok(lower @ (2 | 4 | 8 | 16))] => Ok(Self { upper, lower }),
            _ => Err(NotAMetre),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_signature_gives_its_beats() {
        let beats = |text: &str| text.parse::<Metre>().ok().map(Metre::beats_per_bar);
        assert_eq!(["3/4", " 6 / 8 ", "12-8", "6/4", "11/8"].map(beats), [3, 2, 4, 6, 11].map(Some));
        assert_eq!(["4", "0/4", "4/3", "99/8", "a/b"].map(beats), [None; 5]);
    }
}
