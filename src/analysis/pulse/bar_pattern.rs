//! What the low, middle and high registers do over a typical bar.

use ndarray::{Array2, Axis};
use serde::{Deserialize, Serialize};

use super::Beat;
use super::onsets::{Onsets, spans};
use crate::dsp::{Rows, kernels, stack_rows, stats};

/// The low, middle and high registers, as mixtures of the curves.
const REGISTERS: [[f32; Onsets::CURVES]; 3] =
    [[1.0, 0.0, 0.0, 0.0, 0.5, 0.0, 0.0], [0.0, 1.0, 0.7, 0.0, 0.0, 0.5, 0.0], [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.2]];
/// Holds both sixteenths and triplets.
pub const STEPS_PER_BEAT: usize = 12;
/// In deviations of a register. One whose onsets stay under this is not raised to the level of the others.
const LEAST_PEAK: f32 = 1.0;

/// For each step from the downbeat on, the strength of each register from 0 to 255.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BarPattern(Vec<[u8; REGISTERS.len()]>);

/// The highest value within this many frames of a time.
fn peak_near(curve: &[f32], frame: f32, reach: f32) -> f32 {
    let last = curve.len() - 1;
    stats::max(&curve[((frame - reach).round() as usize).min(last)..=((frame + reach).round() as usize).min(last)])
}

/// `(beats, steps × registers)`: how strongly each register is struck through each beat.
pub fn beat_patterns(onsets: &Onsets, beats: &[f32]) -> Array2<f32> {
    let registers = REGISTERS.map(|weights| onsets.mixed(&weights));
    stack_rows(spans(beats).map(|span| {
        let step_frames = (span.end - span.start) / STEPS_PER_BEAT as f32;
        let at = |step: usize| {
            registers
                .each_ref()
                .map(|curve| peak_near(curve, span.start + step as f32 * step_frames, 0.4 * step_frames))
        };
        (0..STEPS_PER_BEAT).flat_map(at).collect::<Vec<f32>>()
    }))
}

impl BarPattern {
    /// The median of the [`beat_patterns`] at each place in the bar, which a fill or a break does not move.
    pub fn new(beat_patterns: &Array2<f32>, beats: &[Beat], beats_per_bar: usize) -> Self {
        let typical = |place: usize| {
            let beats: Vec<usize> =
                (0..beats.len()).filter(|&beat| usize::from(beats[beat].position) == place + 1).collect();
            let none = || vec![0.0; STEPS_PER_BEAT * REGISTERS.len()];
            if beats.is_empty() { none() } else { beat_patterns.select(Axis(0), &beats).median_of_rows() }
        };
        let values: Vec<f32> = (0..if beats.is_empty() { 0 } else { beats_per_bar }).flat_map(typical).collect();
        let steps = values.as_chunks::<{ REGISTERS.len() }>().0;
        let peak = |register: usize| steps.iter().map(|step| step[register]).fold(LEAST_PEAK, kernels::greater);
        let peaks: [f32; REGISTERS.len()] = std::array::from_fn(peak);
        Self(
            steps
                .iter()
                .map(|step| std::array::from_fn(|register| (255.0 * step[register] / peaks[register]) as u8))
                .collect(),
        )
    }

    /// Of some bars of one length, with each register raised until it is as strong as it was in any of them.
    pub fn mean(bars: &[&Self]) -> Self {
        let steps = bars.iter().map(|bar| bar.0.len()).min().unwrap_or(0);
        let sum = |step: usize, register: usize| bars.iter().map(|bar| u32::from(bar.0[step][register])).sum::<u32>();
        let level = |step: usize, register: usize| {
            let strongest = bars.iter().flat_map(|bar| &bar.0).map(|step| u32::from(step[register])).max().unwrap_or(0);
            (strongest * sum(step, register) / (0..steps).map(|step| sum(step, register)).fold(1, u32::max)) as u8
        };
        Self((0..steps).map(|step| std::array::from_fn(|register| level(step, register))).collect())
    }

    pub fn beats(&self) -> usize {
        self.0.len() / STEPS_PER_BEAT
    }

    /// The strongest onset of each register, low to high, in each of `cells` equal parts of the bar, from 0 to 1.
    pub fn cells(&self, cells: usize) -> Vec<[f32; REGISTERS.len()]> {
        let steps = self.0.len();
        let cell = |cell: usize| {
            let (centre, reach) = ((cell * steps + cells / 2) / cells, steps / cells / 3);
            std::array::from_fn(|register| {
                let levels: Vec<f32> = (0..=2 * reach)
                    .map(|step| self.0[(centre + steps + step - reach) % steps][register].into())
                    .collect();
                stats::max(&levels) / 255.0
            })
        };
        (0..cells).filter(|_| steps > 0).map(cell).collect()
    }

    pub fn start_later(&mut self, steps: usize) {
        let steps = steps.checked_rem(self.0.len()).unwrap_or(0);
        self.0.rotate_left(steps);
    }
}
