//! Inner loops, compiled for several instruction sets and chosen at run time.
//!
//! Sums run over a fixed number of lanes and never fuse a multiplication with an addition, so every instruction set
//! gives the same bits.

use std::f32::consts::{LN_2, LOG2_E};

use multiversion::multiversion;

/// One AVX-512 register, two of AVX2 or four of NEON.
pub const LANES: usize = 16;
pub type Lanes = [f32; LANES];

pub const CACHE_LINE_BYTES: usize = 64;

/// Adding 1.5 · 2²³ rounds to a whole number and leaves it in the lowest bits.
const ROUNDER: f32 = 12_582_912.0;

/// The `N` values from `start` on.
#[inline(always)]
pub fn load<const N: usize>(values: &[f32], start: usize) -> &[f32; N] {
    values[start..start + N].try_into().expect("the range is N long")
}

#[inline(always)]
fn prefetch_bytes<T: ?Sized>(value: &T, bytes: std::ops::Range<usize>) {
    let start = std::ptr::from_ref(value).cast::<i8>();
    for _line in bytes.step_by(CACHE_LINE_BYTES).map(|offset| start.wrapping_add(offset)) {
        #[cfg(target_arch = "x86_64")]
        #[expect(unsafe_code, reason = "there is no safe way to give this hint")]
        // SAFETY: every x86-64 has the instruction, and it neither reads nor writes.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_line);
        }
    }
}

/// Asks for as many of `count` values from `start` on as there are to be fetched from memory meanwhile. Work that jumps
/// about, or takes a little at a time, is not foreseen by the processor.
#[inline(always)]
pub fn prefetch_from<T>(values: &[T], start: usize, count: usize) {
    let [start, end] = [start, start + count].map(|place| place.min(values.len()) * size_of::<T>());
    prefetch_bytes(values, start..end);
}

/// [`prefetch_from`] for one of some equal shares of a value.
#[inline(always)]
pub fn prefetch_share<T>(value: Option<&T>, share: usize, shares: usize) {
    let bytes = size_of::<T>().div_ceil(shares).next_multiple_of(CACHE_LINE_BYTES);
    if let Some(value) = value {
        prefetch_bytes(value, share * bytes..size_of::<T>().min((share + 1) * bytes));
    }
}

/// `f32::min` without its handling of NaN, which costs two more instructions.
#[inline(always)]
pub fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn fold_lanes(lanes: Lanes, join: impl Fn(f32, f32) -> f32) -> f32 {
    let eight: [f32; 8] = std::array::from_fn(|i| join(lanes[i], lanes[i + 8]));
    let four: [f32; 4] = std::array::from_fn(|i| join(eight[i], eight[i + 4]));
    join(join(four[0], four[2]), join(four[1], four[3]))
}

/// Lane by lane.
#[inline(always)]
pub fn greatest_of<const N: usize>(vectors: &[[f32; N]]) -> [f32; N] {
    let mut greatest = [f32::MIN; N];
    for vector in vectors {
        for lane in 0..N {
            greatest[lane] = greater(greatest[lane], vector[lane]);
        }
    }
    greatest
}

/// The sum of `term` over pairs of values, lane by lane. Values past the last whole vector are left out.
#[inline(always)]
fn lane_sums<A: Copy, B: Copy>(a: &[A], b: &[B], term: impl Fn(A, B) -> f32) -> Lanes {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    sums
}

/// The sum of `term` over pairs of values, for use inside a multiversioned function.
#[inline(always)]
pub fn sum_pairs<A: Copy, B: Copy>(a: &[A], b: &[B], term: impl Fn(A, B) -> f32) -> f32 {
    let (sums, whole) = (lane_sums(a, b, &term), a.len().min(b.len()) / LANES * LANES);
    // Left in sight of the loop, the folding makes the compiler split its one wide register into many narrow ones.
    let mut sum = fold_lanes(std::hint::black_box(sums), |a, b| a + b);
    for (&a, &b) in a[whole..].iter().zip(&b[whole..]) {
        sum += term(a, b);
    }
    sum
}

/// [`add_scaled`] for use inside a multiversioned function, on sums that stay in registers.
#[inline(always)]
pub fn accumulate<const N: usize>(sums: &mut [f32; N], values: &[f32; N], scale: f32) {
    for lane in 0..N {
        sums[lane] += scale * values[lane];
    }
}

#[multiversion(targets = "simd")]
pub fn sum(values: &[f32]) -> f32 {
    sum_pairs(values, values, |value, _| value)
}

#[multiversion(targets = "simd")]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    sum_pairs(a, b, |a, b| a * b)
}

#[multiversion(targets = "simd")]
pub fn dot_bytes(a: &[i8], b: &[i8]) -> i32 {
    a.iter().zip(b).fold(0, |sum: i32, (&a, &b)| sum.wrapping_add(i32::from(a).wrapping_mul(i32::from(b))))
}

/// As many as both have. A processor multiplies 16-bit numbers, and not bytes.
#[inline(always)]
pub fn widen(wide: &mut [i16], bytes: &[i8]) {
    for (wide, &byte) in wide.iter_mut().zip(bytes) {
        *wide = byte.into();
    }
}

/// The nearest whole number to a value within ±127.
#[inline(always)]
pub fn rounded_byte(value: f32) -> i8 {
    (value + ROUNDER).to_bits() as i8
}

/// The [`rounded_byte`] of each value times `scale`.
#[multiversion(targets = "simd")]
pub fn rounded_bytes(values: &[f32], scale: f32) -> Vec<i8> {
    let mut bytes = vec![0; values.len()];
    for (byte, value) in bytes.iter_mut().zip(values) {
        *byte = rounded_byte(value * scale);
    }
    bytes
}

/// Among the values, any below `floor` being raised to it.
#[multiversion(targets = "simd")]
pub fn greatest_magnitude(values: &[f32], floor: f32) -> f32 {
    // The bits of positive numbers are in the same order, and the greatest of whole numbers vectorises.
    f32::from_bits(values.iter().fold(0, |bits, &value| bits.max(greater(value, floor).abs().to_bits())))
}

/// The nearest whole number to `scale · max(x, floor)`, which must fit.
#[multiversion(targets = "simd")]
pub fn round_into(counts: &mut [i16], values: &[f32], floor: f32, scale: f32) {
    for (count, &value) in counts.iter_mut().zip(values) {
        *count = (greater(value, floor) * scale + ROUNDER).to_bits() as i16;
    }
}

#[multiversion(targets = "simd")]
pub fn squared_distance(a: &[f32], b: &[f32]) -> f32 {
    sum_pairs(a, b, |a, b| (a - b) * (a - b))
}

#[multiversion(targets = "simd")]
pub fn city_block(a: &[f32], b: &[f32]) -> f32 {
    sum_pairs(a, b, |a, b| (a - b).abs())
}

#[multiversion(targets = "simd")]
pub fn add_scaled(sum: &mut [f32], values: &[f32], scale: f32) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += scale * value;
    }
}

/// Clamps to ±`limit`, with zero for whatever is not finite.
#[multiversion(targets = "simd")]
pub fn hold_within(values: &mut [f32], limit: f32) {
    for value in values {
        *value = if value.is_finite() { lesser(greater(*value, -limit), limit) } else { 0.0 };
    }
}

/// `out[t] = Σ weights[k] · values[k · stride + t]`: a row of a matrix product, or with a stride of 1 a filter.
#[multiversion(targets = "simd")]
pub fn weighted_sum_of_rows(weights: &[f32], values: &[f32], stride: usize, out: &mut [f32]) {
    #[inline(always)]
    fn run<const N: usize>(weights: &[f32], values: &[f32], stride: usize, out: &mut [f32], from: usize) -> usize {
        let mut start = from;
        while start + N <= out.len() {
            let mut sums = [0.0; N];
            for (row, weight) in weights.iter().enumerate() {
                let values = load::<N>(values, row * stride + start);
                for lane in 0..N {
                    sums[lane] += weight * values[lane];
                }
            }
            out[start..start + N].copy_from_slice(&sums);
            start += N;
        }
        start
    }
    let done = run::<{ 4 * LANES }>(weights, values, stride, out, 0);
    let done = run::<LANES>(weights, values, stride, out, done);
    run::<1>(weights, values, stride, out, done);
}

/// The natural logarithm of a positive, normal number to within 2e-6, in a form that vectorises.
#[inline(always)]
pub fn ln(x: f32) -> f32 {
    const HALF_SQRT_2_BITS: i32 = 0x3f35_04f3;
    let bits = x.to_bits() as i32;
    let exponent = bits.wrapping_sub(HALF_SQRT_2_BITS) >> 23;
    let mantissa = f32::from_bits(bits.wrapping_sub(exponent << 23) as u32);
    // ln m = 2 artanh((m − 1) / (m + 1)), whose series converges fast for m within √2 of 1.
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let z2 = z * z;
    exponent as f32 * LN_2 + z * (2.0 + z2 * (2.0 / 3.0 + z2 * (2.0 / 5.0 + z2 * (2.0 / 7.0))))
}

/// The exponential to within 1e-5 of its value, in a form that vectorises. It saturates outside ±80.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    let x = lesser(greater(x, -80.0), 80.0);
    let shifted = x * LOG2_E + ROUNDER;
    let r = x - (shifted - ROUNDER) * LN_2;
    let series = 1.0 + r * (1.0 + r * (0.5 + r * (1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r / 720.0)))));
    f32::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 23))
}

/// `x ← scale · ln(max(x, floor))`.
#[multiversion(targets = "simd")]
pub fn scaled_log(values: &mut [f32], floor: f32, scale: f32) {
    for value in values {
        *value = scale * ln(greater(*value, floor));
    }
}

/// `x ← (gain · x)^exponent`, with anything not positive becoming zero.
#[multiversion(targets = "simd")]
pub fn power_law(values: &mut [f32], gain: f32, exponent: f32) {
    // Far below any sound, and high enough that squares stay clear of the slow subnormal numbers.
    const LEAST: f32 = 1e-13;
    for value in values {
        let scaled = *value * gain;
        *value = if scaled > LEAST { exp(exponent * ln(scaled)) } else { 0.0 };
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn close(fast: f32, plain: f64) -> bool {
        (f64::from(fast) - plain).abs() <= 1e-4 * plain.abs().max(1.0)
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn sums_match_plain_loops(pairs in prop::collection::vec((-2f32..2.0, -2f32..2.0), 0..200)) {
            let (a, b): (Vec<f32>, Vec<f32>) = pairs.iter().copied().unzip();
            let plain = |term: fn(f64, f64) -> f64| pairs.iter().map(|&(a, b)| term(a.into(), b.into())).sum::<f64>();
            prop_assert!(close(sum(&a), plain(|a, _| a)));
            prop_assert!(close(dot(&a, &b), plain(|a, b| a * b)));
            prop_assert!(close(squared_distance(&a, &b), plain(|a, b| (a - b).powi(2))));
            prop_assert!(close(city_block(&a, &b), plain(|a, b| (a - b).abs())));
        }

        #[test]
        fn filter_matches_a_plain_loop(values in prop::collection::vec(-2f32..2.0, 5..200)) {
            let weights = [0.5, -1.0, 2.0];
            let mut out = vec![0.0; values.len() - 2];
            weighted_sum_of_rows(&weights, &values, 1, &mut out);
            for (fast, window) in out.iter().zip(values.windows(3)) {
                prop_assert!(close(*fast, f64::from(0.5 * window[0] - window[1] + 2.0 * window[2])));
            }
        }

        #[test]
        fn logarithm_and_power_match_the_standard_library(exponent in -25f32..25.0) {
            let x = exponent.exp();
            let (mut logs, mut powers) = ([x; 20], [x; 20]);
            scaled_log(&mut logs, 1e-30, 1.0);
            power_law(&mut powers, 1.0, 1.2);
            prop_assert!(logs.iter().all(|log| (log - x.ln()).abs() < 1e-5));
            prop_assert!(powers.iter().all(|power| (power / x.powf(1.2) - 1.0).abs() < 1e-4));
        }
    }
}
