//! Why a track is near another, in words that agree with the tempi that are listed beside them.

use super::pull::Pull;
use super::{Ranker, Seed};
use crate::analysis::{Metre, Pulse};
use crate::methods::{Balance, Closeness, Likeness, Model, Space};

/// A register is alike from this cosine on.
const LEAST_REGISTER_COSINE: f32 = 0.5;
/// The bass is named if it is more alike than the others by this much.
const BASS_MARGIN: f32 = 0.1;
const OCTAVES: [(f32, &str); 2] = [(2.0, "twice as fast"), (0.5, "half as fast")];
const OCTAVE_TOLERANCE: f32 = 0.04;
/// Past this ratio, a percentage says nothing to a listener.
const WIDEST_PLAIN_RATIO: f32 = 1.62;
/// What a row of the window has room for.
const LONGEST_CHARS: usize = 42;

#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    pub words: String,
    /// The second track's speed over the first's, where their patterns match well enough to tell.
    pub speed_ratio: Option<f32>,
}

/// None if nothing of it is alike.
fn groove_words(Likeness { pattern, registers: [bass, middle, treble], .. }: Likeness) -> Option<&'static str> {
    match pattern {
        Closeness::Same => Some("same groove"),
        _ if bass >= LEAST_REGISTER_COSINE.max(middle.max(treble) + BASS_MARGIN) => Some("similar bass beat"),
        Closeness::Similar => Some("similar groove"),
        Closeness::Different => None,
    }
}

/// From the ratio of the two tempi as they are listed.
fn tempo_words(ratio: f32) -> String {
    let octave = OCTAVES.into_iter().find(|(factor, _)| (ratio / factor).ln().abs() < OCTAVE_TOLERANCE);
    let (percent, way) = ((100.0 * (ratio - 1.0)).abs().round(), if ratio > 1.0 { "faster" } else { "slower" });
    match octave {
        Some((_, words)) => words.into(),
        None if percent < 2.0 => "same tempo".into(),
        None if ratio.ln().abs() > WIDEST_PLAIN_RATIO.ln() => format!("much {way}"),
        None => format!("{percent} % {way}"),
    }
}

/// None for two tracks in straight 4/4, as most are.
fn metre_words(own: Pulse, other: Pulse) -> Option<String> {
    let (own, other) = (own.stated(), other.stated());
    let (metre, name) = (other.metre?, other.metre_in_words());
    let is_plain = metre == Metre::FOUR_FOUR && !other.is_swung();
    match (name == own.metre_in_words(), name.starts_with("swung")) {
        (true, true) => Some("also swung".into()),
        (true, false) => (!is_plain).then(|| format!("also in {name}")),
        (false, _) if own.metre == other.metre => {
            own.swings().and(other.swings()).map(|is_swung| if is_swung { "but swung" } else { "but straight" }.into())
        }
        (false, _) => own.metre.map(|_| format!("but in {metre}")),
    }
}

impl Reason {
    fn new(likeness: Likeness, own: Pulse, other: Pulse) -> Self {
        let sound = match likeness.sound {
            Closeness::Same => Some("same sound"),
            Closeness::Similar => Some("similar sound"),
            Closeness::Different => None,
        };
        let mut heard = groove_words(likeness).into_iter().chain(sound).map(String::from);
        let mut words = heard.next().unwrap_or_else(|| "another groove".into());
        let tempo = own.bpm.zip(other.bpm).map(|(own, other)| tempo_words(other / own));
        for part in tempo.into_iter().chain(metre_words(own, other)).chain(heard) {
            if words.len() + ", ".len() + part.len() <= LONGEST_CHARS {
                words = format!("{words}, {part}");
            }
        }
        Self { words, speed_ratio: likeness.speed_ratio }
    }
}

fn reason(space: &dyn Space, own: &Seed, model: &Model, pulse: Pulse) -> Option<Reason> {
    let likeness = space.likeness(&own.model, model)?;
    // The kit that plays a typed rhythm is no part of what was asked for.
    let sound = if own.pull == Pull::Either { Closeness::Different } else { likeness.sound };
    Some(Reason::new(Likeness { sound, ..likeness }, own.pulse, pulse))
}

/// None where several tracks are the query, since no one reason fits them all.
pub(super) fn explain(
    space: &dyn Space,
    seeds: &[Seed],
    model: &Model,
    pulse: Pulse,
    balance: Balance,
) -> Option<Reason> {
    let pulling = |pull: Pull| seeds.iter().filter(move |seed| seed.pull == pull);
    let distance = |seed: &Seed| space.distance(&seed.model, model, balance);
    let nearest = pulling(Pull::Either).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let own = nearest.or_else(|| pulling(Pull::Together).next().filter(|_| pulling(Pull::Together).count() == 1))?;
    reason(space, own, model, pulse)
}

impl Ranker {
    /// None under the papers' methods, whose distances have no parts.
    pub fn reason(&self, own: &Seed, other: &Seed) -> Option<Reason> {
        reason(&*self.space, own, &other.model, other.pulse)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_words_say_what_can_be_heard_as_far_as_a_line_has_room() {
        let pulse = |bpm, metre: &str, swing| Pulse::certain(Some(bpm), metre.parse().ok(), Some(swing));
        let words = |pattern, bass, own, other| {
            let likeness =
                Likeness { pattern, registers: [bass, 0.3, 0.55], speed_ratio: None, sound: Closeness::Similar };
            Reason::new(likeness, own, other).words
        };
        let (swung, straight) = (pulse(90.0, "4/4", 2.0), pulse(130.0, "4/4", 1.0));
        let said = [
            words(Closeness::Same, 0.9, swung, pulse(97.0, "4/4", 1.9)),
            words(Closeness::Similar, 0.5, straight, pulse(100.0, "4/4", 1.0)),
            words(Closeness::Similar, 0.8, straight, pulse(66.0, "4/4", 1.0)),
            words(Closeness::Different, 0.2, straight, pulse(131.0, "3/4", 1.0)),
            words(Closeness::Same, 0.9, straight, Pulse::default()),
        ];
        let expected = [
            "same groove, 8 % faster, also swung",
            "similar groove, 23 % slower, similar sound",
            "similar bass beat, half as fast",
            "similar sound, same tempo, but in 3/4",
            "same groove, similar sound",
        ];
        assert_eq!(said, expected);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn a_percentage_leads_from_one_listed_tempo_to_the_other(ratio in 0.62f32..1.61) {
            let words = tempo_words(ratio);
            let percent: f32 = words.split_once(" %").map_or(0.0, |(number, _)| number.parse().unwrap());
            let said = 1.0 + if words.ends_with("slower") { -percent } else { percent } / 100.0;
            prop_assert!((said - ratio).abs() < 0.016, "{words} for {ratio}");
        }
    }
}
