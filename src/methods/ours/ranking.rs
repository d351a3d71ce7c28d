//! The distance: ten cosines, mixed by the sliders and standardised from both sides.

use std::sync::OnceLock;

use super::point::Point;
use super::prefilter::LeadingComponents;
use super::profile::{Parts, Profile, Weights};
use super::sieve::Sieve;
use super::sketch::{Axes, Sketch};
use super::{Character, VECTORS};
use crate::dsp::{Rows, kernels, stack_rows, stats};
use crate::methods::compact::Bytes;
use crate::methods::metric::{Metric, Prefilter};
use crate::methods::{Balance, Closeness, Likeness};

const CYCLES_WEIGHT: f32 = 0.6;
const KIND_WEIGHT: f32 = 0.1;
const ACCENT_SCALES_WEIGHT: f32 = 0.15;
const METRE_SCALES_WEIGHT: f32 = 0.05;
/// Of timbre, its motion, attacks and ensemble.
const SOUND_SHARES: [f32; 4] = [0.68, 0.08, 0.1, 0.14];

/// Each slider is raised to a power, which spreads the audible change along it. A little of tempo goes the furthest.
fn weights(balance: Balance) -> Weights {
    let (sound, same_tempo) = (balance.sound.clamp(0.0, 1.0).powi(2), balance.same_tempo.clamp(0.0, 1.0).powi(3));
    let any_tempo = (1.0 - sound) * (1.0 - same_tempo);
    // The tempo slider keeps some effect even at the far end of the other.
    let at_same_tempo = (1.0 - 0.5 * sound) * same_tempo;
    let [accents, metre] = [ACCENT_SCALES_WEIGHT, METRE_SCALES_WEIGHT].map(|weight| weight * any_tempo);
    let [cycles, kind] = [CYCLES_WEIGHT, KIND_WEIGHT].map(|weight| weight * (1.0 - sound));
    let [timbre, motion, attacks, ensemble] = SOUND_SHARES.map(|share| share * sound);
    Weights::new([any_tempo, at_same_tempo, cycles, kind, accents, metre, timbre, motion, attacks, ensemble])
}

pub struct Model {
    point: Point,
    profile: Profile,
}

pub struct Ranking {
    means: [Vec<f32>; VECTORS.len()],
    sample: Vec<Point>,
    /// Only a large library needs them.
    axes: OnceLock<Axes>,
}

impl Ranking {
    fn axes(&self) -> &Axes {
        self.axes.get_or_init(|| Axes::new(&self.sample))
    }

    fn point(&self, character: Character) -> Point {
        let directions = std::array::from_fn(|vector| {
            let mut values = character.vectors[vector].to_vec();
            kernels::add_scaled(&mut values, &self.means[vector], -1.0);
            stats::to_unit_length(&mut values);
            Bytes::new(&values)
        });
        Point { pattern: character.pattern, directions, cycles: character.cycles }
    }
}

/// The mean of the two tracks' standard scores for a mix of cosines.
fn score(cosines: &Parts, weights: &Weights, profiles: [&Profile; 2]) -> f32 {
    let [a, b] = profiles.map(|profile| profile.scale(weights).standard_score(weights.mix(cosines)));
    (a + b) / 2.0
}

impl Prefilter<Ranking> for LeadingComponents {
    fn add(&mut self, sketches: &[Sketch]) {
        self.extend(sketches);
    }

    fn distances(&self, ranking: &Ranking, query: &Model, balance: Balance) -> Vec<f32> {
        self.distances_from(ranking.axes(), &query.point, &query.profile, weights(balance).parts)
    }
}

impl Metric for Ranking {
    type Feature = Character;
    type Model = Model;
    type Sketch = Sketch;

    const HAS_SLIDERS: bool = true;
    const STORES_SKETCHES: bool = true;

    fn fit(sample: &[Character]) -> Self {
        // Falling a little short of the mean leaves two or three tracks something in common.
        let shrinkage = 1.0 - 0.5 / (sample.len().max(1) as f32).powi(2);
        let means = std::array::from_fn(|vector| {
            let all = stack_rows(sample.iter().map(|character| character.vectors[vector].to_vec()));
            (all * shrinkage).mean_of_rows()
        });
        let centred = Self { means, sample: Vec::new(), axes: OnceLock::new() };
        Self { sample: sample.iter().map(|character| centred.point(character.clone())).collect(), ..centred }
    }

    fn model(&self, character: Character, packed: Option<&[u8]>) -> Model {
        let point = self.point(character);
        let profile = packed.and_then(Sketch::from_bytes).map(|sketch| sketch.profile).unwrap_or_else(|| {
            let others = self.sample.iter().filter(|&other| *other != point);
            Profile::new(&others.map(|other| point.cosines(other)).collect::<Vec<_>>())
        });
        Model { point, profile }
    }

    fn pack(sketch: &Sketch) -> Option<Vec<u8>> {
        Some(sketch.to_bytes())
    }

    fn unpack(packed: &[u8]) -> Option<Sketch> {
        Sketch::from_bytes(packed)
    }

    /// One for a typical pair, and halved with every standard deviation nearer.
    fn distance(&self, a: &Model, b: &Model, balance: Balance) -> f32 {
        if a.point == b.point {
            return 0.0;
        }
        let score = score(&a.point.cosines(&b.point), &weights(balance), [&a.profile, &b.profile]);
        (-score.clamp(-60.0, 60.0)).exp2()
    }

    fn prepare_for_sketches(&self) {
        self.axes();
    }

    fn sketch(&self, model: &Model) -> Sketch {
        self.axes().sketch(&model.point, &model.profile)
    }

    fn rough_distances(&self, query: &Model, balance: Balance, sketches: &[&Sketch]) -> Vec<f32> {
        Sieve::new(self.axes(), &query.point, &query.profile, weights(balance)).distances(sketches)
    }

    fn prefilter() -> Option<Box<dyn Prefilter<Self>>> {
        Some(Box::new(LeadingComponents::default()))
    }

    fn likeness(&self, a: &Model, b: &Model) -> Option<Likeness> {
        let pattern = a.point.pattern.compare(&b.point.pattern);
        let cosines = a.point.cosines_given(&b.point, pattern);
        let score_at = |sound| score(&cosines, &weights(Balance { sound, same_tempo: 0.0 }), [&a.profile, &b.profile]);
        let closeness = match pattern.at_any_tempo {
            0.75.. => Closeness::Same,
            0.55.. => Closeness::Similar,
            0.25.. if score_at(0.0) > 1.0 => Closeness::Similar,
            _ => Closeness::Different,
        };
        Some(Likeness {
            pattern: closeness,
            registers: a.point.pattern.compare_registers(&b.point.pattern, pattern.tempo_ratio),
            speed_ratio: (closeness > Closeness::Different).then_some(pattern.tempo_ratio),
            sound: match score_at(1.0) {
                2.5.. => Closeness::Same,
                1.0.. => Closeness::Similar,
                _ => Closeness::Different,
            },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Feature;
    use crate::methods::Method;
    use crate::testing::{drums, signal};

    const FUNK: &str = "k..hs.hk.hk.s.h.";
    /// The same onsets with the kick and the snare exchanged.
    const TURNED: &str = "s..hk.hs.hs.k.h.";

    fn models(takes: &[(&str, f32)]) -> (Ranking, Vec<Model>) {
        let others =
            [("k...s...", 90.0), ("k..h..s..", 140.0), ("k.hhs.hh", 70.0), ("k.s.s.", 160.0), ("khshk", 110.0)];
        let all =
            takes.iter().chain(&others).map(|(pattern, bpm)| Character::extract(&signal(drums(pattern, *bpm, 16.0))));
        let all: Vec<Character> = all.collect();
        let ranking = Ranking::fit(&all);
        let models = all.into_iter().map(|character| ranking.model(character, None)).collect();
        (ranking, models)
    }

    #[test]
    fn the_tempo_slider_chooses_between_the_groove_and_the_tempo() {
        let (ranking, models) = models(&[(FUNK, 100.0), (FUNK, 115.0), (TURNED, 100.0)]);
        let distances = |balance| [1, 2].map(|other| ranking.distance(&models[0], &models[other], balance));
        let [faster, turned] = distances(Method::named("feel").unwrap().balance);
        assert!(faster < turned);
        let [faster, turned] = distances(Balance { sound: 0.0, same_tempo: 1.0 });
        assert!(turned < faster);
    }

    #[test]
    fn the_likeness_measures_the_speed_and_the_registers() {
        let (ranking, models) = models(&[(FUNK, 100.0), (FUNK, 108.0), (FUNK, 150.0), ("k..hs.h..h..s.hk", 100.0)]);
        let [faster, much_faster, other_kicks] =
            [1, 2, 3].map(|other| ranking.likeness(&models[0], &models[other]).unwrap());
        assert!(faster.pattern == Closeness::Same && (faster.speed_ratio.unwrap() - 1.08).abs() < 0.006);
        assert!((much_faster.speed_ratio.unwrap() - 1.5).abs() < 0.02);
        let [low, _, high] = other_kicks.registers;
        assert!(faster.registers.iter().all(|&cosine| cosine > 0.8) && low < high - 0.1, "{faster:?} {other_kicks:?}");
    }
}
