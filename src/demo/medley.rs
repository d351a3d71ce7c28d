//! The one piece whose groove changes.

use super::band::{Band, Manner};
use super::score::{Pattern, Take};
use crate::dsp::SAMPLE_RATE_HZ;
use crate::synth::Sounds;

pub const MEDLEY_TITLE: &str = "Party mix";
/// Against a click where one turn gives way to the next.
const FADE_SAMPLES: usize = 220;

pub struct Turn {
    pub pattern: &'static str,
    pub bpm: f32,
}

/// The rock is that of the piece which a first start opens on, so the medley is among its neighbours.
pub const TURNS: [Turn; 5] = [
    Turn { pattern: "Waltz", bpm: 96.0 },
    Turn { pattern: "Driving rock", bpm: 132.0 },
    Turn { pattern: "Samba", bpm: 102.0 },
    Turn { pattern: "Shuffle blues", bpm: 94.0 },
    Turn { pattern: "Driving rock", bpm: 132.0 },
];

/// A verse and a chorus of each turn, on its pattern's first kit.
pub fn play(patterns: &[Pattern], sounds: &Sounds) -> Vec<f32> {
    let turn = |(seed, Turn { pattern, bpm }): (u64, Turn)| {
        let pattern = patterns.iter().find(|known| known.name == pattern).expect("the patterns are built in");
        let take = Take { bpm, ..pattern.takes[0].clone() };
        let band = Band::new(pattern, &take, sounds, Manner { seed, looseness_s: 0.004, ornaments: 0.0 });
        let length = (2.0 * band.part_s() * SAMPLE_RATE_HZ) as usize;
        let mut samples = band.play();
        samples.truncate(length);
        for (from_end, sample) in samples.iter_mut().rev().take(FADE_SAMPLES).enumerate() {
            *sample *= from_end as f32 / FADE_SAMPLES as f32;
        }
        samples
    };
    (100..).zip(TURNS).flat_map(turn).collect()
}
