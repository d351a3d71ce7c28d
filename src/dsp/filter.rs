//! Filters along a series. None of them delays it.

use std::f32::consts::PI;

use multiversion::multiversion;
use ndarray::{Array2, ArrayRef2, Zip, s};

use super::kernels::{self, LANES, load};
use super::stats;

/// Correlates with an odd number of taps, taking the series to be zero beyond its ends.
pub fn centred(values: &[f32], taps: &[f32]) -> Vec<f32> {
    let margin = vec![0.0; taps.len() / 2];
    let mut out = vec![0.0; values.len()];
    kernels::weighted_sum_of_rows(taps, &[&margin, values, &margin].concat(), 1, &mut out);
    out
}

/// Taps for offsets `-reach..=reach` that sum to one.
pub fn smoothing_taps(reach: usize, shape: impl Fn(f32) -> f32) -> Vec<f32> {
    let mut taps: Vec<f32> = (0..=2 * reach).map(|tap| shape(tap as f32 - reach as f32)).collect();
    let total = kernels::sum(&taps);
    stats::scale(&mut taps, total.recip());
    taps
}

pub fn gaussian(values: &[f32], sigma: f32) -> Vec<f32> {
    centred(values, &smoothing_taps((4.0 * sigma).ceil() as usize, |offset| (-0.5 * (offset / sigma).powi(2)).exp()))
}

/// The mean of the values within `reach` of each, over fewer of them near the ends.
pub fn moving_mean(values: &[f32], reach: usize) -> Vec<f32> {
    let (mut totals, mut total) = (vec![0.0; values.len() + 1], 0.0);
    for (slot, &value) in totals[1..].iter_mut().zip(values) {
        total += f64::from(value);
        *slot = total;
    }
    let near_an_end = |index: usize| {
        let (start, end) = (index.saturating_sub(reach), (index + reach + 1).min(values.len()));
        (totals[end] - totals[start]) as f32 / (end - start) as f32
    };
    let mut means: Vec<f32> = (0..reach.min(values.len())).map(near_an_end).collect();
    let (width, ends) = (2 * reach + 1, totals.get(2 * reach + 1..).unwrap_or_default());
    means.extend(ends.iter().zip(&totals).map(|(end, start)| (end - start) as f32 / width as f32));
    means.extend((means.len()..values.len()).map(near_an_end));
    means
}

pub fn remove_moving_mean(values: &mut [f32], reach: usize) {
    let trend = moving_mean(values, reach);
    kernels::add_scaled(values, &trend, -1.0);
}

/// `(rows, columns − frames)`: how much each row has risen over the last `frames`, or zero where it has fallen.
pub fn rises(rows: &ArrayRef2<f32>, frames: usize) -> Array2<f32> {
    over_steps(rows, frames, |before, now| kernels::greater(now - before, 0.0))
}

/// `(rows, columns − frames)`: how much each row has changed over the last `frames`.
pub fn changes(rows: &ArrayRef2<f32>, frames: usize) -> Array2<f32> {
    over_steps(rows, frames, |before, now| now - before)
}

fn over_steps(rows: &ArrayRef2<f32>, frames: usize, measure: impl Fn(f32, f32) -> f32) -> Array2<f32> {
    let (before, now) = (rows.slice(s![.., ..rows.ncols() - frames]), rows.slice(s![.., frames..]));
    let mut steps = Array2::zeros(now.raw_dim());
    Zip::from(&mut steps).and(before).and(now).for_each(|step, &before, &now| *step = measure(before, now));
    steps
}

/// Blackman's window, which runs from −1 to 1.
fn blackman(place: f32) -> f32 {
    let angle = PI * place.clamp(-1.0, 1.0);
    0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos()
}

/// A low-pass at a quarter of the sample rate. Every second tap of such a filter is zero, so halving the rate costs
/// a quarter of a general filter.
pub struct HalfBand {
    odd_taps: Vec<f32>,
}

impl HalfBand {
    /// The transition band is about `1.2 / pairs` of the input rate wide.
    pub fn new(pairs: usize) -> Self {
        let reach = 2.0 * pairs as f32;
        let mut odd_taps: Vec<f32> = (0..2 * pairs)
            .map(|tap| {
                let offset = 2.0 * tap as f32 + 1.0 - reach;
                blackman(offset / reach) * (PI * offset / 2.0).sin() / offset
            })
            .collect();
        let total = kernels::sum(&odd_taps);
        stats::scale(&mut odd_taps, 0.5 / total);
        Self { odd_taps }
    }

    /// How many input samples on either side an output depends on.
    pub fn reach(&self) -> usize {
        self.odd_taps.len()
    }

    /// Appends an output for every second input that has its full reach on both sides, and returns how many inputs
    /// that uses up.
    pub fn halve_inner(&self, input: &[f32], out: &mut Vec<f32>) -> usize {
        halve(&self.odd_taps, input, out)
    }

    /// The whole series at half its rate.
    pub fn halve(&self, values: &[f32]) -> Vec<f32> {
        let margin = vec![0.0; self.reach()];
        let mut out = Vec::with_capacity(values.len() / 2);
        self.halve_inner(&[&margin, values, &margin].concat(), &mut out);
        out
    }
}

#[multiversion(targets = "simd")]
fn halve(odd_taps: &[f32], input: &[f32], out: &mut Vec<f32>) -> usize {
    const TILE: usize = 2048;
    let reach = odd_taps.len();
    let pairs = input.as_chunks::<2>().0;
    let count = pairs.len().saturating_sub(reach);
    let mut odd = vec![0.0; TILE + reach];
    for start in (0..count).step_by(TILE) {
        let length = TILE.min(count - start);

        for (odd, pair) in odd.iter_mut().zip(&pairs[start..]) {
            *odd = pair[1];
        }
        let written = out.len();
        out.resize(written + length, 0.0);
        kernels::weighted_sum_of_rows(odd_taps, &odd, 1, &mut out[written..]);
        for (out, pair) in out[written..].iter_mut().zip(&pairs[start + reach / 2..]) {
            *out += 0.5 * pair[0];
        }
    }
    2 * count
}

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

    fn sine(cycles_per_sample: f32, length: usize) -> Vec<f32> {
        (0..length).map(|n| (2.0 * PI * cycles_per_sample * n as f32).sin()).collect()
    }

    #[test]
    fn halving_keeps_low_tones_in_place_and_stops_high_ones() {
        let filter = HalfBand::new(12);
        let low = filter.halve(&sine(0.05, 9000));
        assert_eq!(low.len(), 4500);
        assert!(kernels::city_block(&low[50..4400], &sine(0.1, 4500)[50..4400]) / 4350.0 < 1e-3);
        assert!(stats::rms(&filter.halve(&sine(0.35, 9000))[50..4400]) < 1e-3);
    }

    #[test]
    fn resizing_matches_plain_cubic_convolution() {
        let values = sine(0.11, 60);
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
