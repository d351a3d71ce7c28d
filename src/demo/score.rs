//! The pattern files in `assets/`.
//!
//! A line has one letter for each step and repeats. `X`, `x` and `o` are strokes from hard to soft, `-` holds the
//! note before, and `.` is a rest. In the bass, a digit is a degree of the scale above the chord's root. The bass line
//! is one bar long.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, de};

use crate::analysis::Metre;

macro_rules! patterns {
    ($($name:literal),* $(,)?) => { [$(include_str!(concat!("../../assets/patterns/", $name, ".toml"))),*] };
}

const PATTERNS: [&str; 14] = patterns![
    "bossa-nova",
    "driving-rock",
    "five-four",
    "four-on-the-floor",
    "funk",
    "jig",
    "kalamatianos",
    "one-drop",
    "samba",
    "shuffle",
    "standard-bell",
    "swing",
    "tango",
    "waltz",
];

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Take {
    pub kit: String,
    pub bpm: f32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pattern {
    pub name: String,
    /// As it is heard, so 12/8 is 6/8.
    #[serde(deserialize_with = "metre")]
    pub metre: Metre,
    pub steps_per_beat: usize,
    /// How much of a step every second one comes late.
    #[serde(default)]
    pub swing: f32,
    #[serde(default)]
    pub is_minor: bool,
    pub takes: Vec<Take>,
    pub bass: Steps,
    pub chords: Steps,
    pub tune: Steps,
    pub drums: BTreeMap<String, Steps>,
    /// Added to the others in the chorus.
    pub chorus_drums: BTreeMap<String, Steps>,
}

fn metre<'de, D: Deserializer<'de>>(text: D) -> Result<Metre, D::Error> {
    String::deserialize(text)?.parse().map_err(de::Error::custom)
}

impl Pattern {
    pub fn all() -> [Self; PATTERNS.len()] {
        PATTERNS.map(|text| toml::from_str(text).expect("the patterns are built in"))
    }
}

#[derive(Deserialize)]
pub struct Steps(String);

pub struct Stroke {
    pub level: f32,
    pub steps: usize,
    /// Scale steps above the chord's root.
    pub degree: i32,
}

impl Steps {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn at(&self, step: usize) -> Option<Stroke> {
        let letters = &self.0.as_bytes()[step % self.len()..];
        let (level, degree) = match letters[0] {
            b'X' => (1.0, 0),
            b'x' => (0.72, 0),
            b'o' => (0.38, 0),
            digit @ b'1'..=b'9' => (0.9, i32::from(digit - b'1')),
            _ => return None,
        };
        Some(Stroke { level, degree, steps: 1 + letters[1..].iter().take_while(|&&letter| letter == b'-').count() })
    }
}
