//! Lowers a sample rate by a ratio of small whole numbers, with the same slope as the half-band filter.
//!
//! The pattern of the filters repeats, so the same output of many repeats is worked out in one vector.

use std::f32::consts::PI;

use super::aligned::Aligned;
use super::filter::blackman;
use super::kernels::{self, LANES};
use super::stats;

/// Repeats that are worked out at once.
const TILE: usize = 4 * LANES;
/// In inputs. A short repeat is taken several times over, and a long one is no small ratio.
const SHORTEST_REPEAT: usize = 256;
const LONGEST_REPEAT: usize = 2560;

pub struct Polyphase {
    /// How many inputs the pattern repeats after.
    inputs: usize,
    /// One for each output of a repeat.
    filters: Vec<Filter>,
    reach: usize,
    /// `(inputs + 2 · reach, TILE)`.
    by_phase: Aligned<f32>,
}

struct Filter {
    first_input: usize,
    taps: Vec<f32>,
}

impl Polyphase {
    /// The filter reaches `reach_outputs` either way. None if the ratio is not that of small numbers.
    pub fn new(from_hz: usize, to_hz: usize, reach_outputs: usize) -> Option<Self> {
        let inputs = (SHORTEST_REPEAT..=LONGEST_REPEAT).find(|inputs| (inputs * to_hz).is_multiple_of(from_hz))?;
        let (outputs, step) = (inputs * to_hz / from_hz, from_hz as f32 / to_hz as f32);
        let reach = (reach_outputs as f32 * step).ceil() as usize;
        let filter = |output: usize| {
            let (first_input, fraction) =
                (output * inputs / outputs + 1, (output * inputs % outputs) as f32 / outputs as f32);
            let mut taps: Vec<f32> = (1..=2 * reach)
                .map(|tap| (tap as f32 - reach as f32 - fraction) / step)
                .map(|offset| {
                    if offset == 0.0 {
                        PI
                    } else {
                        blackman(offset / reach_outputs as f32) * (PI * offset).sin() / offset
                    }
                })
                .collect();
            let total = kernels::sum(&taps);
            stats::scale(&mut taps, total.recip());
            Filter { first_input, taps }
        };
        let by_phase = Aligned::zeros((inputs + 2 * reach) * TILE);
        Some(Self { inputs, filters: (0..outputs).map(filter).collect(), reach, by_phase })
    }

    /// How many inputs must come before the one at which the first output lies.
    pub fn reach(&self) -> usize {
        self.reach
    }

    /// Appends the outputs of as many whole tiles as there are, and returns how many inputs that uses up.
    pub fn run(&mut self, input: &[f32], out: &mut Vec<f32>) -> usize {
        let (tile_inputs, outputs) = (TILE * self.inputs, self.filters.len());
        let tiles = input.len().saturating_sub(2 * self.reach) / tile_inputs;
        for tile in 0..tiles {
            for first in (0..TILE).step_by(LANES) {
                let repeats: [&[f32]; LANES] = std::array::from_fn(|repeat| {
                    &input[tile * tile_inputs + (first + repeat) * self.inputs..][..self.inputs + 2 * self.reach]
                });
                for (phase, row) in (0..self.inputs + 2 * self.reach).zip(self.by_phase.as_chunks_mut::<TILE>().0) {
                    row[first..first + LANES].iter_mut().zip(repeats).for_each(|(slot, repeat)| *slot = repeat[phase]);
                }
            }
            let (written, mut values) = (out.len(), [0.0; TILE]);
            out.resize(written + TILE * outputs, 0.0);
            for (output, Filter { first_input, taps }) in self.filters.iter().enumerate() {
                kernels::weighted_sum_of_rows(taps, &self.by_phase[first_input * TILE..], TILE, &mut values);
                out[written..].chunks_exact_mut(outputs).zip(values).for_each(|(repeat, value)| repeat[output] = value);
            }
        }
        tiles * tile_inputs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_low_tone_stays_in_place_and_one_that_would_fold_over_is_stopped() {
        let tone = |hz: f64, rate_hz: usize| {
            (0..rate_hz).map(move |n| (std::f64::consts::TAU * hz * n as f64 / rate_hz as f64).sin() as f32)
        };
        for from_hz in [48_000, 88_200, 96_000] {
            let lowered = |hz| {
                let (mut filter, mut out) = (Polyphase::new(from_hz, 22_050, 24).unwrap(), Vec::new());
                filter
                    .run(&vec![0.0; filter.reach()].into_iter().chain(tone(hz, from_hz)).collect::<Vec<_>>(), &mut out);
                out
            };
            assert!(lowered(9000.0).iter().zip(tone(9000.0, 22_050)).skip(30).all(|(a, b)| (a - b).abs() < 1e-3));
            assert!(lowered(13_000.0).len() > 18_000 && stats::rms(&lowered(13_000.0)[30..]) < 1e-3);
        }
        assert!(Polyphase::new(48_001, 22_050, 24).is_none());
    }
}
