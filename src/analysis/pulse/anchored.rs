//! The tracker again, between beats that are given.
//!
//! Dynamic programming places a known number of beats in a gap, where the network hears them and not too unevenly. How
//! many a bar has, if nobody has said, is chosen for all bars together by Viterbi's algorithm. The network's tempo takes
//! no part, since it is where that was wrong that beats are given.

use std::ops::Range;

use super::evidence::{Evidence, chance};
use super::inputs::{LEAD_STEPS, STEP_RATE_HZ};
use super::{Beat, Grid};
use crate::analysis::Windows;
use crate::audio::{AudioError, Clip};
use crate::dsp::{kernels, stats};
use crate::units::{to_hundredths, to_milliseconds};

/// A beat earns its log odds and a bonus, but no less than the least.
const BEAT_BONUS: f32 = 0.5;
const LEAST_EARNING: f32 = -3.0;
/// For the square of the logarithm of a beat's length over the mean of its gap.
const UNEVEN_COST: f32 = 30.0;
const MOST_UNEVEN: f32 = 2.5;
/// The lengths that a bar may have, and what each bar pays for its own.
const LENGTHS: [(usize, f32); 6] = [(2, 0.25), (3, 0.0), (4, 0.0), (5, 2.0), (6, 2.0), (7, 2.0)];
const CHANGE_COST: f32 = 60.0;
/// Of starting with another length than the one that was found.
const DISSENT_COST: f32 = 3.0;
/// The confidence of a beat that the network does not hear at all. Its neighbours are certain, after all.
const LEAST_CONFIDENCE: f32 = 0.55;

/// From one given beat to the next.
pub struct Gap {
    pub span_s: Range<f64>,
    /// With the first given one. None for a bar of unknown length.
    pub beats: Option<usize>,
    pub is_bar: bool,
}

/// The network's log odds of a beat at each of its steps through a whole track.
pub struct Odds(Vec<f32>);

#[derive(Clone)]
struct Filling {
    score: f32,
    steps: Vec<usize>,
}

impl Odds {
    /// None if `goes_on` has said no.
    pub fn read(clip: &Clip, goes_on: &dyn Fn() -> bool) -> Result<Option<Self>, AudioError> {
        let (mut windows, mut odds) = (Windows::open(clip, None)?, Vec::new());
        while let Some(window) = windows.next()? {
            if !goes_on() {
                return Ok(None);
            }
            let said = window.signal.shared::<Evidence>().beat_log_odds_by_steps();
            let [first, end] = [window.start_s, window.own_s.end].map(|time_s| time_s * f64::from(STEP_RATE_HZ));
            let at = |step: usize| stats::interpolate(&said, (step as f64 - first) as f32 + LEAD_STEPS as f32);
            odds.extend((odds.len()..end.ceil() as usize).map(at));
        }
        Ok(Some(Self(odds)))
    }

    fn at(&self, step: usize) -> f32 {
        self.0.get(step).copied().unwrap_or(LEAST_EARNING)
    }

    /// None if there is no room for so many.
    fn filling(&self, span_s: &Range<f64>, beats: usize) -> Option<Filling> {
        let [from, to] = [span_s.start, span_s.end].map(|time_s| (time_s * f64::from(STEP_RATE_HZ)).round() as usize);
        let (steps, period) = (to - from, (to - from) as f32 / beats as f32);
        let lengths = ((period / MOST_UNEVEN) as usize).max(1)..=(period * MOST_UNEVEN) as usize;
        let costs: Vec<f32> = (0..=*lengths.end())
            .map(|length| UNEVEN_COST * kernels::ln(length.max(1) as f32 / period).powi(2))
            .collect();
        let (mut scores, mut sources) = (vec![f32::NEG_INFINITY; steps + 1], Vec::new());
        scores[0] = 0.0;
        for _ in 0..beats {
            let arrive = |step: usize| {
                let ways = lengths
                    .clone()
                    .filter_map(|length| Some((scores[step.checked_sub(length)?] - costs[length], step - length)));
                let (score, source) = ways.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f32::NEG_INFINITY, 0));
                let earning = if step == steps { 0.0 } else { (self.at(from + step) + BEAT_BONUS).max(LEAST_EARNING) };
                (score + earning, source)
            };
            let (reached, came_from): (Vec<f32>, Vec<usize>) = (0..=steps).map(arrive).unzip();
            scores = reached;
            sources.push(came_from);
        }
        let mut step = steps;
        let back = |sources: &Vec<usize>| {
            step = sources[step];
            from + step
        };
        let mut steps: Vec<usize> = sources[1..].iter().rev().map(back).collect();
        steps.reverse();
        Some(Filling { score: scores[to - from], steps }).filter(|filling| filling.score.is_finite())
    }

    /// For each gap. `usual` is the length of the bars that were found.
    fn fillings(&self, gaps: &[Gap], usual: usize) -> Vec<Option<Filling>> {
        let mut totals = LENGTHS.map(|(length, _)| if length == usual { 0.0 } else { -DISSENT_COST });
        let mut trellis = Vec::new();
        for gap in gaps.iter().filter(|gap| gap.beats.is_none()) {
            let (fillings, best) =
                (LENGTHS.map(|(length, _)| self.filling(&gap.span_s, length)), stats::argmax(&totals));
            let changed = totals[best] - CHANGE_COST;
            let sources: [usize; LENGTHS.len()] =
                std::array::from_fn(|state| if totals[state] < changed { best } else { state });
            for ((total, filling), (_, cost)) in totals.iter_mut().zip(&fillings).zip(LENGTHS) {
                *total = total.max(changed) + filling.as_ref().map_or(-CHANGE_COST, |filling| filling.score) - cost;
            }
            trellis.push((fillings, sources));
        }
        let mut state = stats::argmax(&totals);
        let chosen = |gap: &Gap| match gap.beats {
            Some(beats) => self.filling(&gap.span_s, beats),
            None => {
                let (fillings, sources) = trellis.pop()?;
                let filling = fillings[state].clone();
                state = sources[state];
                filling
            }
        };
        let mut all: Vec<Option<Filling>> = gaps.iter().rev().map(chosen).collect();
        all.reverse();
        all
    }

    fn beat(&self, step: usize, position: u8) -> Beat {
        let around = [step - 1, step, step + 1].map(|step| self.at(step));
        let shift = (stats::refine_peak(&around, 1) - 1.0).clamp(-0.45, 0.45);
        let confidence = LEAST_CONFIDENCE + (1.0 - LEAST_CONFIDENCE) * chance(stats::max(&around));
        Beat {
            time_s: to_milliseconds((step as f64 + f64::from(shift)) / f64::from(STEP_RATE_HZ)),
            position,
            confidence: to_hundredths(confidence),
        }
    }
}

impl Grid {
    /// With new beats in each of these gaps, which are in order and lie between beats that it has.
    pub fn track_again(&mut self, gaps: &[Gap], odds: &Odds) {
        let usual = self.pulse.beats_per_bar();
        let mut old = std::mem::take(&mut self.beats).into_iter().peekable();
        for (gap, filling) in gaps.iter().zip(odds.fillings(gaps, usual)) {
            self.beats.extend(std::iter::from_fn(|| old.next_if(|beat| beat.time_s <= gap.span_s.start)));
            while old.next_if(|beat| beat.time_s < gap.span_s.end).is_some() {}
            for step in filling.into_iter().flat_map(|filling| filling.steps) {
                let last = self.beats.last().map_or(0, |last| last.position);
                self.beats.push(odds.beat(step, if gap.is_bar { last } else { last % usual as u8 } + 1));
            }
        }
        self.beats.extend(old);
    }
}
