//! A layer of a neural network: a convolution along time, from some channels to others.

use multiversion::multiversion;

use super::aligned::Aligned;
use super::kernels::{self, LANES, Lanes};

/// Steps that are worked out together. Their sums just fit the registers of AVX2.
pub const TILE_STEPS: usize = 6;

pub struct Convolution {
    inputs: usize,
    taps: usize,
    dilation: usize,
    /// `(outputs / LANES, taps, inputs, LANES)`.
    weights: Aligned<f32>,
    biases: Vec<f32>,
}

impl Convolution {
    /// Takes `(outputs, taps, inputs)` of weights from `values`, and then the biases. The outputs fill whole vectors.
    pub fn read(values: &mut &[f32], [outputs, taps, inputs]: [usize; 3], dilation: usize) -> Self {
        let each = taps * inputs;
        let [given, biases] =
            [outputs * each, outputs].map(|count| values.split_off(..count).expect("there are enough"));
        let mut weights = Aligned::zeros(given.len());
        for (place, &weight) in given.iter().enumerate() {
            let (output, term) = (place / each, place % each);
            weights[(output / LANES * each + term) * LANES + output % LANES] = weight;
        }
        Self { inputs, taps, dilation, weights, biases: biases.to_vec() }
    }

    /// How many steps it reads to either side.
    pub fn reach_steps(&self) -> usize {
        self.taps / 2 * self.dilation
    }

    /// Adds to `sums`, which is `(steps, outputs)` in whole tiles. `values` is `(steps, inputs)` from its reach before
    /// the first of those to its reach after the last.
    pub fn add_to(&self, sums: &mut [f32], values: &[f32]) {
        convolve(self, sums, values);
    }
}

#[multiversion(targets = "simd")]
fn convolve(layer: &Convolution, sums: &mut [f32], values: &[f32]) {
    let Convolution { inputs, taps, dilation, ref weights, ref biases } = *layer;
    let outputs = biases.len();
    for (tile, sums) in sums.chunks_exact_mut(TILE_STEPS * outputs).enumerate() {
        let vectors = weights.as_chunks::<LANES>().0.chunks_exact(taps * inputs).zip(biases.as_chunks::<LANES>().0);
        for (vector, (weights, biases)) in vectors.enumerate() {
            let mut totals: [Lanes; TILE_STEPS] = [*biases; TILE_STEPS];
            for tap in 0..taps {
                let weights = &weights[tap * inputs..][..inputs];
                let row = |step: usize| &values[(tile * TILE_STEPS + step + tap * dilation) * inputs..][..inputs];
                let rows = [row(0), row(1), row(2), row(3), row(4), row(5)];
                for input in 0..inputs {
                    for step in 0..TILE_STEPS {
                        kernels::accumulate(&mut totals[step], &weights[input], rows[step][input]);
                    }
                }
            }
            for (step, totals) in totals.iter().enumerate() {
                let sums = sums[step * outputs + vector * LANES..].first_chunk_mut().expect("the vectors are whole");
                kernels::accumulate(sums, totals, 1.0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn it_gives_the_very_bits_of_a_plain_loop() {
        let (outputs, taps, inputs, dilation, steps) = (32, 3, 5, 2, 2 * TILE_STEPS);
        let (weights, values) = (noise(1, 0.1), noise(2, 0.1));
        let mut sums = vec![0.0; steps * outputs];
        Convolution::read(&mut &weights[..], [outputs, taps, inputs], dilation).add_to(&mut sums, &values);
        for (place, sum) in sums.into_iter().enumerate() {
            let (step, output) = (place / outputs, place % outputs);
            let term = |term: usize| {
                weights[output * taps * inputs + term]
                    * values[(step + term / inputs * dilation) * inputs + term % inputs]
            };
            assert_eq!(sum, (0..taps * inputs).map(term).fold(weights[outputs * taps * inputs + output], |a, b| a + b));
        }
    }
}
