//! How the beat divides. The network hears three equal parts much alike, whether they are those of a jig's beat or the
//! three beats of a quick waltz's bar, so the tempo decides between the two.

use super::evidence::{Mark, mean_of};

const LEAST_SWUNG_CHANCE: f32 = 0.65;
const LEAST_COMPOUND_CHANCE: f32 = 0.25;
const COMPOUND_BPM: std::ops::Range<f32> = 70.0..150.0;
/// Of bars of three, and of the beat's not dividing in two, for a slow beat to be a waltz's bar.
const LEAST_WALTZ_CHANCE: f32 = 0.35;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Parts {
    #[default]
    Even,
    LongAndShort,
    Three,
}

/// What the network says of all the beats together.
pub struct Heard {
    pub parts: Parts,
    /// That it is right about whether the parts are even.
    pub chance: f32,
    /// Whether what has been tracked are better counted as bars of three.
    pub is_in_waltz_bars: bool,
}

impl Heard {
    pub fn new(runs: &[&[Mark]], beats_per_minute: f32, is_waltz: bool) -> Self {
        let (swung, compound) = (mean_of(runs, |mark| mark.swung), mean_of(runs, |mark| mark.compound));
        let hears_three = compound > LEAST_COMPOUND_CHANCE;
        let are_of_the_bar = hears_three && (is_waltz || beats_per_minute > COMPOUND_BPM.end);
        let uneven = if are_of_the_bar { swung * (1.0 - compound) } else { swung };
        let (parts, chance) = match (uneven > LEAST_SWUNG_CHANCE, hears_three) {
            (false, _) => (Parts::Even, 1.0 - uneven),
            (true, false) => (Parts::LongAndShort, uneven),
            (true, true) => (Parts::Three, uneven),
        };
        let waltz = swung.min(mean_of(runs, |mark| mark.bar_chance(3)));
        let is_in_waltz_bars = hears_three && beats_per_minute < COMPOUND_BPM.start && waltz > LEAST_WALTZ_CHANCE;
        Self { parts, chance, is_in_waltz_bars }
    }
}
