//! What the network says of each moment of a signal. Its frames count from the start of the silence before time zero.

use std::ops::Range;

use ndarray::{Array2, Axis, s};

use super::inputs::{FRAMES_PER_STEP, LEAD_STEPS, STEP_RATE_HZ, inputs};
use super::{Beat, network};
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::analysis::{Shared, Signal};
use crate::dsp::{Rows, kernels, stack_rows, stats};

/// Of the bars that it tells apart, in beats. It knows bars of two only in compound time.
pub const BAR_LENGTHS: [usize; 5] = [2, 3, 4, 5, 7];
/// What changes slowly is looked at once in so many frames.
pub const FRAMES_PER_GLANCE: usize = 32;
pub const TEMPI_PER_OCTAVE: f32 = 12.0;
/// Six seconds. What lies further away hardly changes what the network says.
const CONTEXT_STEPS: usize = 260;
const SLOWEST_BPM: f32 = 32.0;

// The outputs, as `training/targets.py` orders them.
const BEAT: usize = 0;
const DOWNBEAT: usize = 1;
const PULSE: usize = 2;
const SWUNG: usize = 3;
const COMPOUND: usize = 4;
const LOOSENESS: usize = 5;
const BARS: Range<usize> = 6..11;
const TEMPI: Range<usize> = 11..53;

pub fn chance(log_odds: f32) -> f32 {
    (1.0 + kernels::exp(-log_odds)).recip()
}

fn chances(logits: &[f32]) -> Vec<f32> {
    let highest = stats::max(logits);
    let mut chances: Vec<f32> = logits.iter().map(|logit| kernels::exp(logit - highest)).collect();
    let total = kernels::sum(&chances);
    stats::scale(&mut chances, total.recip());
    chances
}

/// The period at a place among the tempi.
pub fn period_frames(tempo: f32) -> f32 {
    60.0 * FRAME_RATE_HZ / SLOWEST_BPM / kernels::exp(std::f32::consts::LN_2 * tempo / TEMPI_PER_OCTAVE)
}

/// The place of a period among the tempi.
pub fn tempo_place(period_frames: f32) -> f32 {
    TEMPI_PER_OCTAVE * std::f32::consts::LOG2_E * kernels::ln(60.0 * FRAME_RATE_HZ / SLOWEST_BPM / period_frames)
}

/// A beat that has been tracked, with what the network says there. All but the time are chances.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub time_s: f64,
    pub beat: f32,
    pub downbeat: f32,
    /// That this is music with a pulse at all.
    pub pulse: f32,
    /// That the beat has a long and a short part, or three.
    pub swung: f32,
    /// That it then has three.
    pub compound: f32,
    bars: [f32; BAR_LENGTHS.len()],
    /// That the level at which it was tracked is the right one.
    pub level: f32,
    /// In a stretch that has been made even: the mean chance of its beats.
    pub support: Option<f32>,
}

impl Mark {
    /// That its bar has so many beats.
    pub fn bar_chance(&self, length: usize) -> f32 {
        BAR_LENGTHS.iter().position(|&known| known == length).map_or(0.0, |known| self.bars[known])
    }
}

/// Over all the marks, the clearer ones counting for more.
pub fn mean_of(runs: &[&[Mark]], value: impl Fn(&Mark) -> f32) -> f32 {
    let sum =
        |value: &dyn Fn(&Mark) -> f32| runs.iter().copied().flatten().map(|mark| mark.beat * value(mark)).sum::<f32>();
    sum(&value) / sum(&|_| 1.0).max(1e-6)
}

/// `(steps, outputs)`.
pub struct Evidence(pub(super) Array2<f32>);

impl Shared for Evidence {
    fn derive(signal: &Signal) -> Self {
        Self(network::run(&inputs(signal)))
    }
}

impl Evidence {
    /// With the network spared whatever it has said already of a `known` part, which begins at this frame of the signal.
    pub fn around(signal: &Signal, known: &Self, first_frame: isize) -> Self {
        let (inputs, first) = (inputs(signal), first_frame / FRAMES_PER_STEP as isize);
        let within = |step: isize| step.clamp(0, inputs.ncols() as isize) as usize;
        let [start, end] =
            [CONTEXT_STEPS, known.0.nrows().saturating_sub(CONTEXT_STEPS)].map(|step| within(first + step as isize));
        if end < start + 2 * CONTEXT_STEPS {
            return Self(network::run(&inputs));
        }
        let before = network::run(&inputs.slice(s![.., ..start + CONTEXT_STEPS]));
        let after = network::run(&inputs.slice(s![.., end - CONTEXT_STEPS..]));
        let kept = known.0.slice(s![start as isize - first..end as isize - first, ..]);
        let parts = [before.slice(s![..start, ..]), kept, after.slice(s![CONTEXT_STEPS.., ..])];
        Self(stack_rows(parts.iter().flat_map(|part| part.row_slices())))
    }

    /// For a signal that is these frames of this one's.
    pub fn part(&self, frames: &Range<usize>) -> Self {
        let end = (frames.end / FRAMES_PER_STEP + LEAD_STEPS).min(self.0.nrows());
        Self(self.0.slice(s![frames.start / FRAMES_PER_STEP..end, ..]).to_owned())
    }

    /// For each frame, by cubic interpolation between the steps.
    fn by_frames(&self, output: usize) -> Vec<f32> {
        let steps = self.0.column(output).to_vec();
        let at = |step: usize| steps[step.min(steps.len() - 1)];
        let between =
            |step: usize| (9.0 * (at(step) + at(step + 1)) - at(step.saturating_sub(1)) - at(step + 2)) / 16.0;
        (0..steps.len()).flat_map(|step| [at(step), between(step)]).collect()
    }

    /// For each frame.
    pub fn beat_log_odds(&self) -> Vec<f32> {
        self.by_frames(BEAT)
    }

    pub fn beat_log_odds_by_steps(&self) -> Vec<f32> {
        self.0.column(BEAT).to_vec()
    }

    pub fn downbeat_log_odds(&self) -> Vec<f32> {
        self.by_frames(DOWNBEAT)
    }

    /// The F-measure that beats or downbeats at these times may expect, if the network's chances are true.
    fn expected_f(&self, output: usize, times_s: impl Iterator<Item = f64>) -> f32 {
        let odds = self.0.column(output).to_vec();
        let peaks = odds.array_windows().filter(|[before, own, after]| own > before && own >= after);
        let mut count: f32 = peaks.map(|[_, own, _]| chance(*own)).sum();
        let mut hits = 0.0;
        for time_s in times_s {
            let step = ((time_s * f64::from(STEP_RATE_HZ)).round() as usize + LEAD_STEPS).min(odds.len() - 2);
            (hits, count) = (hits + chance(stats::max(&odds[step - 1..=step + 1])), count + 1.0);
        }
        2.0 * hits / count.max(1.0)
    }

    pub fn agreement_of_beats(&self, beats: &[Beat]) -> f32 {
        self.expected_f(BEAT, beats.iter().map(|beat| beat.time_s))
    }

    pub fn agreement_of_bars(&self, beats: &[Beat]) -> f32 {
        self.expected_f(DOWNBEAT, beats.iter().filter(|beat| beat.position == 1).map(|beat| beat.time_s))
    }

    pub fn outline(&self) -> Outline {
        let glances = self.0.axis_chunks_iter(Axis(0), FRAMES_PER_GLANCE / FRAMES_PER_STEP);
        let said = stack_rows(glances.map(|steps| steps.mean_of_rows()));
        let pulse = said.column(PULSE).mapv(chance);
        let tempi = stack_rows(said.row_slices().map(|said| chances(&said[TEMPI]))).transposed() * &pulse;
        Outline { pulse: pulse.to_vec(), looseness: said.column(LOOSENESS).to_vec(), tempi }
    }

    pub fn mark(&self, frame: f32, start_s: f64) -> Mark {
        let (step, last) = (frame / FRAMES_PER_STEP as f32, self.0.nrows() - 1);
        let said = self.0.row_slice((step.round() as usize).min(last));
        let around = [step.floor(), step.ceil()].map(|step| self.0.row_slice((step as usize).min(last)));
        let peak = |output: usize| chance(around[0][output].max(around[1][output]));
        Mark {
            time_s: start_s + (f64::from(step) - LEAD_STEPS as f64) / f64::from(STEP_RATE_HZ),
            beat: peak(BEAT),
            downbeat: peak(DOWNBEAT),
            pulse: chance(said[PULSE]),
            swung: chance(said[SWUNG]),
            compound: chance(said[COMPOUND]),
            bars: *kernels::load(&chances(&said[BARS]), 0),
            level: 1.0,
            support: None,
        }
    }
}

/// What changes slowly, glance by glance.
pub struct Outline {
    /// The chance that there is one.
    pub pulse: Vec<f32>,
    /// The logarithm of how much each beat's length differs from the last one's: −1 for a machine, 1 for rubato.
    pub looseness: Vec<f32>,
    /// `(tempi, glances)`: the chance of a pulse at each.
    pub tempi: Array2<f32>,
}
