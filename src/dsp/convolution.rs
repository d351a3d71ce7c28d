//! A layer of a neural network: a convolution along time, from some channels to others.
//!
//! It works in 16-bit whole numbers, which a processor multiplies twice as fast as floats, and sums exactly.

use super::aligned::Aligned;
use super::kernels::{self, LANES, Lanes};

/// The most steps that are worked out together.
pub const TILE_STEPS: usize = 12;
/// So many steps' sums just fit the registers of AVX2.
const HALF_TILE_STEPS: usize = TILE_STEPS / 2;

/// No sum can overflow, since these two take 13 and 18 of its 31 bits.
const LARGEST_VALUE: f32 = 8191.0;
const LARGEST_SUM_OF_WEIGHTS: f32 = 261_000.0;

/// Of two neighbouring inputs.
type Pair = [i16; 2];
type Totals = [i32; LANES];

/// `(steps, inputs)`, as multiples of one unit.
#[derive(Default)]
pub struct Rounded {
    counts: Vec<i16>,
    unit: f32,
}

impl Rounded {
    /// Any value below `floor` is raised to it.
    pub fn set(&mut self, values: &[f32], floor: f32) -> &Self {
        self.unit = kernels::greatest_magnitude(values, floor).max(1e-20) / LARGEST_VALUE;
        self.counts.resize(values.len(), 0);
        kernels::round_into(&mut self.counts, values, floor, self.unit.recip());
        self
    }
}

pub struct Convolution<const INPUTS: usize> {
    taps: usize,
    dilation: usize,
    /// `(outputs / LANES, taps, INPUTS / 2, LANES)`, as multiples of each output's unit.
    weights: Aligned<Pair>,
    units: Vec<f32>,
    biases: Vec<f32>,
}

impl<const INPUTS: usize> Convolution<INPUTS> {
    /// Takes `(outputs, taps, INPUTS)` of weights from `values`, and then the biases. The outputs fill whole vectors,
    /// and the inputs whole pairs.
    pub fn read(values: &mut &[f32], [outputs, taps]: [usize; 2], dilation: usize) -> Self {
        let each = taps * INPUTS;
        let [given, biases] =
            [outputs * each, outputs].map(|count| values.split_off(..count).expect("there are enough"));
        let unit = |own: &[f32]| {
            let sum: f32 = own.iter().map(|weight| weight.abs()).sum();
            let largest = kernels::greatest_magnitude(own, f32::MIN);
            (sum / LARGEST_SUM_OF_WEIGHTS).max(largest / f32::from(i16::MAX)).max(1e-10)
        };
        let units: Vec<f32> = given.chunks(each).map(unit).collect();
        let mut weights = Aligned::<Pair>::zeros(given.len() / 2);
        for (place, pair) in given.as_chunks().0.iter().enumerate() {
            let (output, term) = (place / (each / 2), place % (each / 2));
            weights[(output / LANES * each / 2 + term) * LANES + output % LANES] =
                pair.map(|weight| (weight / units[output]).round() as i16);
        }
        Self { taps, dilation, weights, units, biases: biases.to_vec() }
    }

    /// How many steps it reads to either side.
    pub fn reach_steps(&self) -> usize {
        self.taps / 2 * self.dilation
    }

    /// Adds to `sums`, which is `(steps, outputs)` in whole tiles. The values run from its reach before the first of
    /// those to its reach after the last.
    pub fn add_to(&self, sums: &mut [f32], values: &Rounded) {
        kernels_here().next().expect("the plain one runs anywhere")(self, sums, values);
    }

    /// `add` adds to each total its own pair of weights times the pair of values.
    #[inline(always)]
    fn convolve<const STEPS: usize>(
        &self,
        sums: &mut [f32],
        values: &Rounded,
        add: impl Fn(&mut Totals, &[Pair; LANES], Pair),
    ) {
        let Self { taps, dilation, ref weights, ref units, ref biases } = *self;
        let (outputs, rows) = (biases.len(), values.counts.as_chunks::<INPUTS>().0);
        for (tile, sums) in sums.chunks_exact_mut(STEPS * outputs).enumerate() {
            for (vector, weights) in weights.as_chunks().0.chunks_exact(taps * INPUTS / 2).enumerate() {
                let mut totals = [[0; LANES]; STEPS];
                for (tap, weights) in weights.chunks_exact(INPUTS / 2).enumerate() {
                    let rows = &rows[tile * STEPS + tap * dilation..][..STEPS];
                    for (pair, weights) in weights.iter().enumerate() {
                        for step in 0..STEPS {
                            add(&mut totals[step], weights, rows[step].as_chunks().0[pair]);
                        }
                    }
                }
                let units: Lanes = kernels::load(units, vector * LANES).map(|unit| unit * values.unit);
                let biases: Lanes = *kernels::load(biases, vector * LANES);
                for (step, totals) in totals.iter().enumerate() {
                    let sums = &mut sums[step * outputs + vector * LANES..][..LANES];
                    for lane in 0..LANES {
                        sums[lane] += totals[lane] as f32 * units[lane] + biases[lane];
                    }
                }
            }
        }
    }
}

type Kernel<const INPUTS: usize> = fn(&Convolution<INPUTS>, &mut [f32], &Rounded);

/// Those that this processor can run, the fastest first.
fn kernels_here<const INPUTS: usize>() -> impl Iterator<Item = Kernel<INPUTS>> {
    #[cfg(target_arch = "x86_64")]
    let special = x86::kernels_here();
    #[cfg(not(target_arch = "x86_64"))]
    let special = std::iter::empty();
    special.chain([plain as Kernel<INPUTS>])
}

fn plain<const INPUTS: usize>(layer: &Convolution<INPUTS>, sums: &mut [f32], values: &Rounded) {
    layer.convolve::<HALF_TILE_STEPS>(sums, values, |totals, weights, pair| {
        for (total, weights) in totals.iter_mut().zip(weights) {
            *total += i32::from(weights[0]) * i32::from(pair[0]) + i32::from(weights[1]) * i32::from(pair[1]);
        }
    });
}

/// The compiler does not find the instruction that multiplies pairs, and is three times as slow without it.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{
        __m256i, _mm256_add_epi32, _mm256_madd_epi16, _mm256_set1_epi32, _mm512_dpwssd_epi32, _mm512_set1_epi32,
    };

    use bytemuck::cast;

    use super::{Convolution, HALF_TILE_STEPS, Kernel, Rounded, TILE_STEPS};

    #[expect(unsafe_code, reason = "only an unsafe call can enter code for a wider instruction set")]
    pub fn kernels_here<const INPUTS: usize>() -> impl Iterator<Item = Kernel<INPUTS>> {
        // SAFETY: each is offered only where the processor has its instructions.
        let widest: Kernel<INPUTS> = |layer, sums, values| unsafe { avx512(layer, sums, values) };
        // SAFETY: as above.
        let wide: Kernel<INPUTS> = |layer, sums, values| unsafe { avx2(layer, sums, values) };
        let offered = [
            is_x86_feature_detected!("avx512vnni").then_some(widest),
            is_x86_feature_detected!("avx2").then_some(wide),
        ];
        offered.into_iter().flatten()
    }

    #[target_feature(enable = "avx512vnni")]
    fn avx512<const INPUTS: usize>(layer: &Convolution<INPUTS>, sums: &mut [f32], values: &Rounded) {
        layer.convolve::<TILE_STEPS>(sums, values, |totals, &weights, pair| {
            *totals = cast(_mm512_dpwssd_epi32(cast(*totals), cast(weights), _mm512_set1_epi32(cast(pair))));
        });
    }

    #[target_feature(enable = "avx2")]
    fn avx2<const INPUTS: usize>(layer: &Convolution<INPUTS>, sums: &mut [f32], values: &Rounded) {
        layer.convolve::<HALF_TILE_STEPS>(sums, values, |totals, &weights, pair| {
            let (before, weights): ([__m256i; 2], [__m256i; 2]) = (cast(*totals), cast(weights));
            let half = |half: usize| {
                _mm256_add_epi32(before[half], _mm256_madd_epi16(weights[half], _mm256_set1_epi32(cast(pair))))
            };
            *totals = cast([half(0), half(1)]);
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn every_kernel_gives_the_same_bits_and_nearly_those_of_a_plain_loop() {
        let (outputs, taps, inputs, dilation, steps) = (32, 3, 6, 2, 2 * TILE_STEPS);
        let (weights, values, floor) = (noise(1, 0.1), noise(2, 0.1), -0.1);
        let layer = Convolution::read(&mut &weights[..], [outputs, taps], dilation);
        let sums_by = |kernel: Kernel<6>| {
            let mut sums = vec![1.0; steps * outputs];
            kernel(&layer, &mut sums, Rounded::default().set(&values, floor));
            sums
        };
        assert!(kernels_here().all(|kernel| sums_by(kernel) == sums_by(plain)));
        for (place, sum) in sums_by(plain).into_iter().enumerate() {
            let (step, output) = (place / outputs, place % outputs);
            let term = |term: usize| {
                weights[output * taps * inputs + term]
                    * values[(step + term / inputs * dilation) * inputs + term % inputs].max(floor)
            };
            let exact = 1.0 + weights[outputs * taps * inputs + output] + (0..taps * inputs).map(term).sum::<f32>();
            assert!((sum - exact).abs() < 1e-3, "{sum} {exact}");
        }
    }

    #[test]
    fn the_largest_sums_do_not_overflow_and_silence_gives_the_biases() {
        let (taps, inputs) = (5, 64);
        let layer = Convolution::<64>::read(&mut &vec![0.5; LANES * (taps * inputs + 1)][..], [LANES, taps], 1);
        for (value, expected) in [(-3.0, -479.5), (0.0, 0.5), (3.0, 480.5)] {
            let mut sums = [0.0; TILE_STEPS * LANES];
            layer.add_to(&mut sums, Rounded::default().set(&vec![value; (TILE_STEPS + taps) * inputs], f32::MIN));
            assert!(sums.iter().all(|sum| (sum / expected - 1.0).abs() < 1e-3), "{sums:?}");
        }
    }
}
