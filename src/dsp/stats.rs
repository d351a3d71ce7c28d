//! Summaries of a series.

use super::kernels;

/// Zero for an empty series.
pub fn mean(values: &[f32]) -> f32 {
    kernels::sum(values) / values.len().max(1) as f32
}

pub fn rms(values: &[f32]) -> f32 {
    (kernels::dot(values, values) / values.len().max(1) as f32).sqrt()
}

/// The population standard deviation.
pub fn deviation(values: &[f32]) -> f32 {
    let mean = mean(values);
    (kernels::sum_pairs(values, values, |value, _| (value - mean).powi(2)) / values.len().max(1) as f32).sqrt()
}

pub fn max(values: &[f32]) -> f32 {
    values.iter().copied().fold(f32::NEG_INFINITY, f32::max)
}

pub fn min(values: &[f32]) -> f32 {
    values.iter().copied().fold(f32::INFINITY, f32::min)
}

/// Where the first largest value is; zero for an empty series.
pub fn argmax(values: &[f32]) -> usize {
    let (mut best, mut highest) = (0, values.first().copied().unwrap_or(0.0));
    for (index, &value) in values.iter().enumerate() {
        if value > highest {
            (best, highest) = (index, value);
        }
    }
    best
}

/// Reorders `values`. An even count gives the mean of the middle two, and none gives zero.
pub fn median(values: &mut [f32]) -> f32 {
    let count = values.len();
    if count == 0 {
        return 0.0;
    }
    let (below, middle, _) = values.select_nth_unstable_by(count / 2, f32::total_cmp);
    if count % 2 == 1 { *middle } else { (max(below) + *middle) / 2.0 }
}

/// The value with `share` of the others below it. Reorders `values`.
pub fn quantile(values: &mut [f32], share: f32) -> f32 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f32 * share).round() as usize, f32::total_cmp).1
}

pub fn scale(values: &mut [f32], factor: f32) {
    values.iter_mut().for_each(|value| *value *= factor);
}

pub fn remove_mean(values: &mut [f32]) {
    let mean = mean(values);
    values.iter_mut().for_each(|value| *value -= mean);
}

/// Divides by `divisor` unless the series is as good as zero.
fn normalise(values: &mut [f32], divisor: f32) {
    scale(values, if divisor > 1e-18 { divisor.recip() } else { 0.0 });
}

pub fn to_unit_length(values: &mut [f32]) {
    normalise(values, kernels::dot(values, values).sqrt());
}

pub fn to_unit_peak(values: &mut [f32]) {
    normalise(values, max(values));
}

/// Zero mean and unit variance.
pub fn standardise(values: &mut [f32]) {
    remove_mean(values);
    normalise(values, rms(values));
}

/// The least first, and equals as they were. Each type that is sorted directly costs a compiled copy of the sort.
pub fn sort_by_number<T, Number: Into<f64>>(items: &mut Vec<T>, number: impl Fn(&T) -> Number) {
    let order = order_of(&items.iter().map(|item| number(item).into()).collect::<Vec<f64>>());
    let mut unsorted: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.into_iter().filter_map(|place| unsorted[place].take()));
}

fn order_of(numbers: &[f64]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..numbers.len()).collect();
    places.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
    places
}

/// Pearson's correlation.
#[cfg(test)]
pub fn correlation(a: &[f32], b: &[f32]) -> f32 {
    let [mut a, mut b] = [a.to_vec(), b.to_vec()];
    standardise(&mut a);
    standardise(&mut b);
    kernels::dot(&a, &b) / a.len().max(1) as f32
}

/// The series between its samples, by linear interpolation; its end values hold beyond it.
#[inline]
pub fn interpolate(values: &[f32], position: f32) -> f32 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    // Processors convert signed numbers in one step, and unsigned ones in many.
    let position = position.clamp(0.0, last as isize as f32);
    let whole = position as isize;
    let below = whole as usize;
    values[below] + (position - whole as f32) * (values[(below + 1).min(last)] - values[below])
}

/// Places the maximum at `index` between samples by a parabola. One at either end stays there.
pub fn refine_peak(values: &[f32], index: usize) -> f32 {
    let Some(&[before, height, after]) = values.get(index.wrapping_sub(1)..index + 2) else { return index as f32 };
    index as f32 + 0.5 * (before - after) / (before - 2.0 * height + after).min(-1e-20)
}

/// A local maximum.
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub position: f32,
    pub height: f32,
    /// How far the series falls, on its shallower side, before it rises above this peak.
    pub prominence: f32,
}

/// Every local maximum, most prominent first.
pub fn peaks(values: &[f32]) -> Vec<Peak> {
    let mut peaks = Vec::new();
    for index in 1..values.len().saturating_sub(1) {
        let [before, height, after] = [values[index - 1], values[index], values[index + 1]];
        if height > before && height >= after {
            let valley = |side: &mut dyn Iterator<Item = &f32>| {
                side.take_while(|&&value| value <= height).fold(height, |low, &value| low.min(value))
            };
            let base = valley(&mut values[..index].iter().rev()).max(valley(&mut values[index..].iter()));
            peaks.push(Peak { position: refine_peak(values, index), height, prominence: height - base });
        }
    }
    sort_by_number(&mut peaks, |peak| -peak.prominence);
    peaks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorting_by_a_number_keeps_equals_in_their_order() {
        let mut items = vec![("a", 2.0), ("b", -1.0), ("c", 2.0), ("d", f32::INFINITY)];
        sort_by_number(&mut items, |item| -item.1);
        assert_eq!(items.iter().map(|item| item.0).collect::<String>(), "dacb");
    }

    #[test]
    fn median_of_an_even_count_is_the_mean_of_the_middle_two() {
        assert_eq!(median(&mut [9.0, 1.0, 2.0, 4.0]), 3.0);
        assert_eq!(median(&mut [9.0, 1.0, 2.0]), 2.0);
    }

    #[test]
    fn peaks_are_ordered_by_prominence_and_placed_between_samples() {
        let found = peaks(&[0.0, 4.0, 3.5, 5.0, 5.0, 0.0, 2.0, 0.0]);
        assert_eq!(found.iter().map(|peak| peak.prominence).collect::<Vec<_>>(), [5.0, 2.0, 0.5]);
        assert_eq!(found[0].position, 3.5);
    }

    #[test]
    fn silence_stays_finite_when_normalised() {
        let mut silence = [0.0; 8];
        standardise(&mut silence);
        to_unit_peak(&mut silence);
        assert_eq!(silence, [0.0; 8]);
    }
}
