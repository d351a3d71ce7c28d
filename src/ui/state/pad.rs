//! The step grid on which a rhythm is drawn or tapped.

use crate::analysis::{BarPattern, Metre, Pulse};
use crate::ranking::CountedRhythm;
use crate::synth::{DRUMS, Rhythm, Stroke};

pub type Step = [Stroke; DRUMS.len()];

/// Of a register's strongest stroke in a track's bar.
const LEAST_FULL: f32 = 0.65;
const LEAST_SOFT: f32 = 0.35;

#[derive(Clone, PartialEq)]
pub struct Pad {
    metre: Metre,
    is_in_triplets: bool,
    /// One or two bars of them.
    pub steps: Vec<Step>,
    /// Of the loop.
    pub bpm: f32,
    pub is_at_any_tempo: bool,
    /// Whether the loop counts the beats, as it does for tapping.
    pub has_ticks: bool,
}

impl Default for Pad {
    fn default() -> Self {
        let steps = vec![Step::default(); 16];
        Self {
            metre: Metre::FOUR_FOUR,
            is_in_triplets: false,
            steps,
            bpm: 110.0,
            is_at_any_tempo: true,
            has_ticks: false,
        }
    }
}

impl Pad {
    pub fn metre(&self) -> Metre {
        self.metre
    }

    pub fn pulse(&self) -> Pulse {
        Pulse::certain(Some(self.bpm), Some(self.metre), self.is_in_triplets.then_some(2.0))
    }

    pub fn bar_steps(&self) -> usize {
        self.pulse().parts_of_a_beat() * self.metre.beats_per_bar()
    }

    pub fn bars(&self) -> usize {
        self.steps.len() / self.bar_steps()
    }

    /// Strokes keep their beats, and move to the nearest step within them. A new bar repeats the first.
    pub fn reshape(&mut self, metre: Metre, is_in_triplets: bool, bars: usize) {
        let old = self.clone();
        (self.metre, self.is_in_triplets) = (metre, is_in_triplets);
        let ([parts, old_parts], bar_steps) =
            ([&*self, &old].map(|pad| pad.pulse().parts_of_a_beat()), self.bar_steps());
        self.steps = vec![Step::default(); bars * bar_steps];
        for (bar, old_bar) in self.steps.chunks_mut(bar_steps).zip(old.steps.chunks(old.bar_steps()).cycle()) {
            for (place, old_step) in old_bar.iter().enumerate() {
                let Some(step) = bar.get_mut((2 * place * parts + old_parts) / (2 * old_parts)) else { continue };
                *step = std::array::from_fn(|drum| step[drum].max(old_step[drum]));
            }
        }
    }

    /// `steps` are in the pulse's parts of a beat.
    pub fn load(&mut self, pulse: Pulse, steps: Vec<Step>) {
        (self.metre, self.is_in_triplets) = (pulse.metre.unwrap_or(Metre::FOUR_FOUR), pulse.is_swung());
        (self.bpm, self.has_ticks) = (pulse.bpm.unwrap_or(self.bpm).round(), false);
        self.steps = steps.iter().copied().cycle().take(steps.len().next_multiple_of(self.bar_steps())).collect();
    }

    pub fn load_bar(&mut self, pulse: Pulse, bar: &BarPattern) {
        let stroke = |strength: f32| match strength {
            LEAST_FULL.. => Stroke::Full,
            LEAST_SOFT.. => Stroke::Soft,
            _ => Stroke::Rest,
        };
        self.load(
            pulse,
            bar.cells(pulse.parts_of_a_beat() * bar.beats()).into_iter().map(|cell| cell.map(stroke)).collect(),
        );
    }

    pub fn rhythm(&self) -> Rhythm {
        let steps_per_beat = self.pulse().parts_of_a_beat() * self.metre.beats_per_tempo_unit() as usize;
        Rhythm { steps: self.steps.clone(), steps_per_beat, bpm: Some(self.bpm).filter(|_| !self.is_at_any_tempo) }
    }

    /// None while it is silent.
    pub fn query(&self) -> Option<CountedRhythm> {
        let rhythm = Some(self.rhythm()).filter(|rhythm| !rhythm.is_silent())?;
        Some(CountedRhythm { pulse: Pulse { bpm: rhythm.bpm, ..self.pulse() }, rhythm })
    }

    /// The step nearest to a time in the loop.
    pub fn step_at(&self, time_s: f64) -> usize {
        (time_s / self.rhythm().step_s(self.bpm)).round().rem_euclid(self.steps.len() as f64) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strokes_keep_their_beats_through_a_change_of_shape() {
        let mut pad = Pad { steps: Rhythm::parse("hat:x.x.o...x...x...", 4, None).unwrap().steps, ..Pad::default() };
        pad.reshape(Metre::THREE_FOUR, true, 2);
        assert_eq!(pad.rhythm().to_string(), "hat:x.xo..x..x.xo..x..");
        pad.reshape(Metre::SEVEN_EIGHT, false, 1);
        assert_eq!((pad.steps.len(), pad.rhythm().steps_per_beat, pad.step_at(-0.01)), (14, 4, 0));
    }
}
