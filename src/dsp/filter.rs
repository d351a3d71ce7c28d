//! Filters along a series. None of them delays it.

use ndarray::{Array2, ArrayRef2, Zip, s};

use super::kernels;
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

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn smoothing_keeps_a_peak_in_place_and_its_area() {
        let smooth = gaussian(&[&[0.0; 20][..], &[3.0], &[0.0; 20]].concat(), 2.0);
        assert!(stats::argmax(&smooth) == 20 && (kernels::sum(&smooth) - 3.0).abs() < 1e-5);
        assert!((smooth[22] / smooth[20] - (-0.5f32).exp()).abs() < 1e-5 && smooth[18] == smooth[22]);
    }

    #[test]
    fn worked_examples() {
        assert_eq!(moving_mean(&[3.0, 0.0, 6.0, 3.0], 1), [1.5, 3.0, 3.0, 4.5]);
        assert_eq!(moving_mean(&[3.0, 1.0], 5), [2.0, 2.0]);
        assert_eq!(rises(&array![[1.0, 5.0, 4.0, 2.0]], 2), array![[3.0, 0.0]]);
    }
}
