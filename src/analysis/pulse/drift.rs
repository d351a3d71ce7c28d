//! How the tempo drifts or changes: the path through local autocorrelations that stays with one level of the pulse.

use std::sync::LazyLock;

use ndarray::Array2;

use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::dsp::lags::Correlator;
use crate::dsp::{Rows, kernels, stack_rows, stats};

const WINDOW_FRAMES: usize = (8.0 * FRAME_RATE_HZ) as usize;
const HOP_FRAMES: usize = WINDOW_FRAMES / 4;
const LAGS: usize = WINDOW_FRAMES / 2;
const STEPS_PER_OCTAVE: f32 = 48.0;
/// Half an octave either way, which holds one level of any other tempo.
const REACH_STEPS: usize = 24;
const STEPS: usize = 2 * REACH_STEPS + 1;
/// Against correlations, which are one at most: for each step between windows, for any jump, and for staying away.
const STEP_COST: f32 = 0.015;
const JUMP_COST: f32 = 0.6;
const AWAY_COST: f32 = 0.07;

/// Of going from each step to each other.
static COSTS: LazyLock<[[f32; STEPS]; STEPS]> = LazyLock::new(|| {
    std::array::from_fn(|from| std::array::from_fn(|to| (STEP_COST * from.abs_diff(to) as f32).min(JUMP_COST)))
});

/// `(windows, LAGS)`: the autocorrelation of each window, one at no delay.
pub struct Drift(Array2<f32>);

fn factor(step: f32) -> f32 {
    ((step - REACH_STEPS as f32) / STEPS_PER_OCTAVE).exp2()
}

impl Drift {
    pub fn new(salience: &[f32]) -> Self {
        let correlation = |centre: usize| {
            let start = centre.saturating_sub(WINDOW_FRAMES / 2).min(salience.len().saturating_sub(WINDOW_FRAMES));
            let window = &salience[start..salience.len().min(start + WINDOW_FRAMES)];
            let mut correlation = Correlator::new(&stack_rows([window]), LAGS).summed_autocorrelation();
            let at_zero = correlation[0].max(0.1);
            stats::scale(&mut correlation, at_zero.recip());
            correlation
        };
        Self(stack_rows((0..=salience.len()).step_by(HOP_FRAMES).map(correlation)))
    }

    /// The period at each of `frames`, for the level of the pulse that mostly has this one.
    pub fn periods(&self, period: f32, frames: usize) -> Vec<f32> {
        let periods: [f32; STEPS] = std::array::from_fn(|step| period * factor(step as f32));
        let mut totals = vec![[0.0; STEPS]];
        for correlation in self.0.row_slices() {
            let mut reached = [f32::MIN; STEPS];
            for (total, costs) in totals[totals.len() - 1].iter().zip(&*COSTS) {
                reached.iter_mut().zip(costs).for_each(|(best, cost)| *best = kernels::greater(*best, total - cost));
            }
            totals.push(std::array::from_fn(|step| {
                let lags =
                    (1..=4u8).map(|multiple| f32::from(multiple) * periods[step]).filter(|&lag| lag < LAGS as f32);
                let comb = lags.clone().map(|lag| stats::interpolate(correlation, lag)).sum::<f32>()
                    / lags.count().max(1) as f32;
                reached[step] + comb - AWAY_COST * step.abs_diff(REACH_STEPS) as f32 / REACH_STEPS as f32
            }));
        }
        let mut step = stats::argmax(&totals[totals.len() - 1]);
        let mut path = Vec::new();
        for before in totals.iter().rev().skip(1) {
            path.push(periods[step]);
            step = stats::argmax(&std::array::from_fn::<_, STEPS, _>(|from| before[from] - COSTS[step][from]));
        }
        path.reverse();
        (0..frames).map(|frame| stats::interpolate(&path, frame as f32 / HOP_FRAMES as f32)).collect()
    }
}
