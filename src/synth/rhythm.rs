//! A rhythm in steps, such as `kick:x...x... snare:..x...x.`, and its sound on a plain kit.

use std::fmt;
use std::sync::LazyLock;

use super::Sounds;
use crate::dsp::{SAMPLE_RATE_HZ, kernels};
use crate::units::plain;

/// From low to high.
pub const DRUMS: [&str; 3] = ["kick", "snare", "hat"];
const MOST_STEPS: usize = 128;
const TICK_LEVEL: f32 = 0.3;
/// A drummer's strokes stray by up to this long, and by up to this share of their level.
const LOOSENESS_S: f64 = 0.01;
const UNEVENNESS: f32 = 0.25;
const RIDE_GAIN: f32 = 1.5;

struct PlainKit {
    drums: [Vec<f32>; DRUMS.len()],
    tick: Vec<f32>,
    ride: Vec<f32>,
}

static KIT: LazyLock<PlainKit> = LazyLock::new(|| {
    let (sounds, mut random) = (Sounds::built_in(), fastrand::Rng::with_seed(1));
    let mut strike = |name: &str| sounds.drums[name].strike(&mut random);
    PlainKit { drums: DRUMS.map(&mut strike), tick: strike("clave"), ride: strike("ride") }
});

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stroke {
    #[default]
    Rest,
    Soft,
    Full,
}

impl Stroke {
    fn letter(self) -> char {
        ['.', 'o', 'x'][self as usize]
    }

    fn level(self) -> f32 {
        [0.0, 0.125, 0.5][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rhythm {
    /// What each of the [`DRUMS`] does at each step.
    pub steps: Vec<[Stroke; DRUMS.len()]>,
    pub steps_per_beat: usize,
    /// None for any tempo.
    pub bpm: Option<f32>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
enum Fault {
    #[error("the pattern is empty; write one like kick:x...x... snare:..x...x.")]
    Empty,
    #[error("a row is called kick, snare or hat")]
    UnknownName,
    #[error("this row has been given already")]
    Repeated,
    #[error("a row with no name must be the only one")]
    Unnamed,
    #[error("a step is x for a stroke, o for a soft one or . for a rest")]
    UnknownStep,
    #[error("this row has no steps")]
    NoSteps,
    #[error("this row has {own} steps, and the first has {first}")]
    Uneven { own: usize, first: usize },
    #[error("a row has at most {MOST_STEPS} steps")]
    TooLong,
    #[error("the pattern has no stroke")]
    Silent,
}

/// Its message has three lines: the fault, the pattern, and a mark under the place.
#[derive(Debug, thiserror::Error)]
#[error("{fault}\n  {before}{rest}\n  {:indent$}^", "", indent = before.chars().count())]
pub struct BadRhythm {
    fault: Fault,
    before: String,
    rest: String,
}

impl Rhythm {
    pub fn parse(text: &str, steps_per_beat: usize, bpm: Option<f32>) -> Result<Self, BadRhythm> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let bad = |fault, at: usize| BadRhythm { fault, before: plain(&text[..at]), rest: plain(&text[at..]) };
        let (mut steps, mut named, mut start) = (Vec::<[Stroke; DRUMS.len()]>::new(), Vec::new(), 0);
        for row in text.split(' ').filter(|row| !row.is_empty()) {
            let (drums, letters) = match row.split_once(':') {
                Some((name, letters)) => {
                    let drum = DRUMS.iter().position(|drum| drum.eq_ignore_ascii_case(name));
                    (drum.map(|drum| drum..drum + 1).ok_or_else(|| bad(Fault::UnknownName, start))?, letters)
                }
                // On all the drums at once, it is found in whichever register has it.
                None if row.len() == text.len() => (0..DRUMS.len(), row),
                None => return Err(bad(Fault::Unnamed, start)),
            };
            let (first, count) = (start + row.len() - letters.len(), letters.chars().count());
            let stroke = |(at, letter): (usize, char)| match letter {
                'x' | 'X' => Ok(Stroke::Full),
                'o' | 'O' => Ok(Stroke::Soft),
                '.' => Ok(Stroke::Rest),
                _ => Err(bad(Fault::UnknownStep, first + at)),
            };
            let strokes: Vec<Stroke> = letters.char_indices().map(stroke).collect::<Result<_, _>>()?;
            match (count, steps.len()) {
                _ if named.contains(&drums) => return Err(bad(Fault::Repeated, start)),
                (0, _) => return Err(bad(Fault::NoSteps, first)),
                (own, _) if own > MOST_STEPS => return Err(bad(Fault::TooLong, first + MOST_STEPS)),
                (own, 0) => steps.resize(own, Default::default()),
                (own, known) if own != known => {
                    return Err(bad(Fault::Uneven { own, first: known }, first + own.min(known)));
                }
                _ => {}
            }
            steps.iter_mut().zip(strokes).for_each(|(step, stroke)| step[drums.clone()].fill(stroke));
            named.push(drums);
            start += row.len() + 1;
        }
        match (Self { steps, steps_per_beat, bpm }) {
            rhythm if rhythm.steps.is_empty() => Err(bad(Fault::Empty, 0)),
            rhythm if rhythm.is_silent() => Err(bad(Fault::Silent, 0)),
            rhythm => Ok(rhythm),
        }
    }

    pub fn is_silent(&self) -> bool {
        self.steps.iter().flatten().all(|&stroke| stroke == Stroke::Rest)
    }

    pub fn step_s(&self, bpm: f32) -> f64 {
        60.0 / f64::from(bpm) / self.steps_per_beat as f64
    }

    fn sample_at(&self, step: f64, bpm: f32) -> usize {
        (step * self.step_s(bpm) * f64::from(SAMPLE_RATE_HZ)).round() as usize
    }

    /// Once through, exactly in time. What rings on past the end sounds at the start, so it loops without a seam.
    pub fn play(&self, bpm: f32, has_ticks: bool) -> Vec<f32> {
        let mut samples = vec![0.0; self.sample_at(self.steps.len() as f64, bpm)];
        for (step, strokes) in self.steps.iter().enumerate() {
            let tick = (has_ticks && step % self.steps_per_beat == 0).then_some((&KIT.tick, TICK_LEVEL));
            let (start, length) = (self.sample_at(step as f64, bpm), samples.len());
            for (sound, level) in KIT.drums.iter().zip(strokes.map(Stroke::level)).chain(tick) {
                kernels::add_scaled(&mut samples[start..], sound, level);
                kernels::add_scaled(&mut samples, sound.get(length - start..).unwrap_or_default(), level);
            }
        }
        samples
    }

    /// For at least so long, and more like a recording: a little loose and uneven, with a cymbal that rings.
    pub fn perform(&self, bpm: f32, seconds: f64) -> Vec<f32> {
        let steps = ((seconds / self.step_s(bpm)) as usize).next_multiple_of(self.steps.len());
        let (mut samples, mut random) = (vec![0.0; self.sample_at(steps as f64, bpm)], fastrand::Rng::with_seed(1));
        let kit = [(&KIT.drums[0], 1.0), (&KIT.drums[1], 1.0), (&KIT.ride, RIDE_GAIN)];
        for (step, strokes) in self.steps.iter().cycle().take(steps).enumerate() {
            for ((sound, gain), stroke) in kit.iter().zip(strokes).filter(|(_, stroke)| **stroke != Stroke::Rest) {
                let late = (2.0 * random.f64() - 1.0) * LOOSENESS_S / self.step_s(bpm);
                let level = gain * stroke.level() * (1.0 + UNEVENNESS * (2.0 * random.f32() - 1.0));
                let start = self.sample_at(step as f64 + late, bpm).min(samples.len());
                kernels::add_scaled(&mut samples[start..], sound, level);
            }
        }
        samples
    }
}

impl fmt::Display for Rhythm {
    /// As [`Self::parse`] reads it.
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let row = |drum: usize| {
            let letters: String = self.steps.iter().map(|step| step[drum].letter()).collect();
            letters.contains(['x', 'o']).then(|| format!("{}:{letters}", DRUMS[drum]))
        };
        out.write_str(&(0..DRUMS.len()).filter_map(row).collect::<Vec<_>>().join(" "))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn each_fault_is_pointed_at() {
        for (text, fault, place) in [
            (" ", Fault::Empty, 0),
            ("kick:x. tom:x.", Fault::UnknownName, 8),
            ("kick:x. KICK:.x", Fault::Repeated, 8),
            ("kick:x. x.", Fault::Unnamed, 8),
            ("hat:xxé.", Fault::UnknownStep, 6),
            ("hat:", Fault::NoSteps, 4),
            ("kick:x... hat:xx", Fault::Uneven { own: 2, first: 4 }, 16),
            (&"x".repeat(200), Fault::TooLong, 128),
            ("kick:....", Fault::Silent, 0),
        ] {
            let bad = Rhythm::parse(text, 4, None).unwrap_err();
            assert_eq!(bad.to_string().lines().last().unwrap().len(), place + 3, "{text}");
            assert_eq!(bad.fault, fault);
        }
    }

    #[test]
    fn strokes_sound_at_their_steps() {
        let samples = Rhythm::parse("hat:x..o", 2, None).unwrap().play(60.0, false).repeat(2);
        let levels: Vec<f32> = samples.chunks(11_025).map(crate::dsp::stats::rms).collect();
        assert!(
            levels.len() == 8 && levels[4] > 2.0 * levels[7] && levels[7] > 0.0 && levels[1] + levels[6] == 0.0,
            "{levels:?}"
        );
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn any_text_is_refused_or_is_read_back_from_how_it_is_written(text in "((kick:|snare:|hat:|é|)[xo.]{3}\\PC?? ?){0,3}") {
            if let Ok(rhythm) = Rhythm::parse(&text, 4, None) {
                prop_assert_eq!(Rhythm::parse(&rhythm.to_string(), 4, None).unwrap(), rhythm);
            }
        }
    }
}
