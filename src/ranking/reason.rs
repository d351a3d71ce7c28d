//! Why a track is near another, in words that agree with the tempi that are listed beside them.

use super::pull::Pull;
use super::{Ranker, Seed};
use crate::analysis::{Metre, Pulse};
use crate::methods::{Balance, Closeness, Likeness, Model, Space};

const REGISTERS: [&str; 3] = ["bass", "middle", "treble"];
/// A register is alike from this cosine on, and if it is this near to the most alike.
const LEAST_REGISTER_COSINE: f32 = 0.5;
const REGISTER_MARGIN: f32 = 0.1;
/// How two tempi may relate when the same pattern is counted in two ways.
const RELATIONS: [(f32, &str); 8] = [
    (2.0, "double time"),
    (0.5, "half time"),
    (1.5, "3 against 2"),
    (2.0 / 3.0, "2 against 3"),
    (3.0, "triple time"),
    (1.0 / 3.0, "a third of the tempo"),
    (4.0 / 3.0, "4 against 3"),
    (0.75, "3 against 4"),
];
const RELATION_TOLERANCE: f32 = 0.04;
/// Past this ratio, a tempo is nearer to double time than the ranking looks.
const WIDEST_PLAIN_RATIO: f32 = 1.62;

#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    pub words: String,
    /// The second track's speed over the first's, where their patterns match well enough to tell.
    pub speed_ratio: Option<f32>,
}

fn pattern_words(likeness: Likeness) -> String {
    let least = (likeness.registers.into_iter().fold(0.0, f32::max) - REGISTER_MARGIN).max(LEAST_REGISTER_COSINE);
    let alike = REGISTERS.into_iter().zip(likeness.registers).filter(|&(_, cosine)| cosine >= least);
    match (likeness.pattern, &alike.map(|(name, _)| name).collect::<Vec<_>>()[..]) {
        (Closeness::Same, [_, _, _] | []) => "same pattern".into(),
        (Closeness::Similar, [_, _, _]) => "similar throughout".into(),
        (Closeness::Similar, []) => "loosely alike".into(),
        (Closeness::Different, [_, _, _] | []) => "different pattern".into(),
        (Closeness::Same, names) => format!("same {}", names.join(" and ")),
        (_, names) => format!("{} alike", names.join(" and ")),
    }
}

/// `listed_ratio` is of the two tempi. The percentage is always of that, once any relation is taken out.
fn tempo_words(listed_ratio: f32, speed_ratio: Option<f32>) -> String {
    let is_heard = |factor: f32| {
        speed_ratio.is_some_and(|speed_ratio| (listed_ratio / factor / speed_ratio).ln().abs() < RELATION_TOLERANCE)
    };
    let is_far = listed_ratio.ln().abs() > WIDEST_PLAIN_RATIO.ln() && !is_heard(1.0);
    let nearest_octave = RELATIONS[usize::from(listed_ratio < 1.0)];
    let relation = RELATIONS.into_iter().find(|&(factor, _)| is_heard(factor)).or(is_far.then_some(nearest_octave));
    let difference = match (100.0 * (listed_ratio / relation.map_or(1.0, |(factor, _)| factor) - 1.0)).round() {
        percent if percent >= 2.0 => Some(format!("{percent} % faster")),
        percent if percent <= -2.0 => Some(format!("{} % slower", -percent)),
        _ => None,
    };
    match (relation, difference) {
        (Some((_, name)), Some(difference)) => format!("{name}, {difference}"),
        (Some((_, name)), None) => name.into(),
        (None, difference) => difference.unwrap_or_else(|| "same tempo".into()),
    }
}

/// None for two tracks in straight 4/4, as most are.
fn metre_words(own: Pulse, other: Pulse) -> Option<String> {
    let (own, other) = (own.stated(), other.stated());
    let (metre, name) = (other.metre?, other.metre_in_words());
    let is_plain = metre == Metre::FOUR_FOUR && !other.is_swung();
    match (name == own.metre_in_words(), name.starts_with("swung")) {
        (true, true) => Some(format!("also a {name}")),
        (true, false) => (!is_plain).then(|| format!("also in {name}")),
        (false, _) if own.metre == other.metre => {
            own.swings().and(other.swings()).map(|is_swung| if is_swung { "but swung" } else { "but straight" }.into())
        }
        (false, _) => own.metre.map(|_| format!("but in {name}")),
    }
}

impl Reason {
    fn new(likeness: Likeness, own: Pulse, other: Pulse) -> Self {
        let tempo = own.bpm.zip(other.bpm).map(|(own, other)| tempo_words(other / own, likeness.speed_ratio));
        let sound = match likeness.sound {
            Closeness::Same => Some("same sound".into()),
            Closeness::Similar => Some("similar sound".into()),
            Closeness::Different => None,
        };
        let parts = [Some(pattern_words(likeness)), metre_words(own, other), tempo, sound];
        Self { words: parts.into_iter().flatten().collect::<Vec<_>>().join(", "), speed_ratio: likeness.speed_ratio }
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
    fn the_words_use_the_metre_the_registers_and_both_tempi() {
        let pulse = |bpm, metre: &str, swing| Pulse::certain(Some(bpm), metre.parse().ok(), Some(swing));
        let words = |own, other, speed_ratio| {
            let (pattern, sound) = (Closeness::Similar, Closeness::Different);
            Reason::new(Likeness { pattern, registers: [0.7, 0.3, 0.65], speed_ratio, sound }, own, other).words
        };
        let (swung, straight) = (pulse(90.0, "4/4", 2.0), pulse(90.0, "4/4", 1.0));
        let expected = "bass and treble alike, also a swung 4/4, double time, 14 % slower";
        assert_eq!(words(swung, pulse(154.0, "4/4", 1.9), Some(0.86)), expected);
        assert!(words(straight, pulse(135.0, "3/4", 1.0), Some(1.0)).ends_with("alike, but in 3/4, 3 against 2"));
        assert!(words(straight, pulse(135.0, "4/4", 1.0), Some(1.5)).ends_with("alike, 50 % faster"));
        assert!(words(straight, Pulse::default(), Some(1.2)).ends_with("alike"));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn the_words_lead_from_one_listed_tempo_to_the_other(ratio in 0.2f32..5.0, speed in prop::option::of(0.62f32..1.6)) {
            let words = tempo_words(ratio, speed);
            let factor = RELATIONS.iter().find(|(_, name)| words.starts_with(name)).map_or(1.0, |(factor, _)| *factor);
            let percent: f32 = words.split(" %").next().and_then(|head| head.rsplit(' ').next()?.parse().ok()).filter(|_| words.contains('%')).unwrap_or(0.0);
            let said = 1.0 + if words.ends_with("slower") { -percent } else { percent } / 100.0;
            prop_assert!((said - ratio / factor).abs() < 0.016, "{words} for {ratio}");
        }
    }
}
