//! Resamples a slow series, such as a level, to any rate.

use multiversion::multiversion;

use super::filter::{centred, smoothing_taps};
use super::kernels::{LANES, load};

/// Keys's cubic convolution kernel, the "bicubic" of image resizing.
fn cubic(offset: f32) -> f32 {
    match offset.abs() {
        x if x < 1.0 => (1.5 * x - 2.5) * x * x + 1.0,
        x if x < 2.0 => ((-0.5 * x + 2.5) * x - 4.0) * x + 2.0,
        _ => 0.0,
    }
}

/// Resamples by cubic convolution, smoothing first when the rate falls. Output `n` lies at input `n · step`.
pub fn resize(values: &[f32], step: f64, length: usize) -> Vec<f32> {
    let smoothed;
    let values = if step > 1.0 {
        smoothed = centred(values, &smoothing_taps((2.0 * step) as usize, |offset| cubic(offset / step as f32)));
        &smoothed
    } else {
        values
    };
    let mut padded = Vec::with_capacity(values.len() + 8);
    padded.push(values.first().copied().unwrap_or(0.0));
    padded.extend_from_slice(values);
    padded.resize((length as f64 * step) as usize + 5, values.last().copied().unwrap_or(0.0));
    let mut out = vec![0.0; length + LANES];
    if step < 0.25 {
        interpolate_cubic::<LANES>(&padded, step, &mut out)
    } else {
        interpolate_cubic::<4>(&padded, step, &mut out)
    }
    out.truncate(length);
    out
}

/// Evaluates one interval's cubic for a whole vector of outputs; the next interval overwrites those past its end.
#[multiversion(targets = "simd")]
fn interpolate_cubic<const WIDTH: usize>(padded: &[f32], step: f64, out: &mut [f32]) {
    const ONE: u64 = 1 << 32;
    let offsets: [f32; WIDTH] = std::array::from_fn(|lane| lane as f32 * step as f32);
    let fixed_step = (step * ONE as f64) as u64;
    let run = (step.recip() as usize).clamp(1, WIDTH);
    let mut index = 0;
    while index + LANES < out.len() {
        let position = index as u64 * fixed_step;
        let [before, from, to, after] = *load::<4>(padded, (position / ONE) as usize);
        let slope = 0.5 * (to - before);
        let curve = before - 2.5 * from + 2.0 * to - 0.5 * after;
        let twist = 0.5 * (after - before) + 1.5 * (from - to);
        let fraction = (position % ONE) as u32 as f32 / ONE as f32;
        for (out, offset) in out[index..index + WIDTH].iter_mut().zip(offsets) {
            let x = fraction + offset;
            *out = from + x * (slope + x * (curve + x * twist));
        }
        let inside = |count: usize| position % ONE + (count as u64 - 1) * fixed_step < ONE;
        index += if run < WIDTH && inside(run + 1) {
            run + 1
        } else if inside(run) {
            run
        } else {
            ((ONE - 1 - position % ONE) / fixed_step) as usize + 1
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::unit_sine;

    #[test]
    fn resizing_matches_plain_cubic_convolution() {
        let values = unit_sine(0.11, 60);
        for step in [0.013, 0.2, 0.37, 1.0] {
            let length = (50.0 / step) as usize;
            for (n, fast) in resize(&values, step, length).into_iter().enumerate().skip((1.0 / step) as usize + 1) {
                let position = (n as f64 * step) as f32;
                let plain: f32 = values.iter().enumerate().map(|(k, value)| value * cubic(position - k as f32)).sum();
                assert!((fast - plain).abs() < 1e-4, "step {step}, output {n}: {fast} is not {plain}");
            }
        }
    }
}
