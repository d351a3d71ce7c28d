//! Halves a sample rate, without delay.

use std::f32::consts::PI;

use multiversion::multiversion;

use super::kernels;
use super::stats;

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::unit_sine;

    #[test]
    fn halving_keeps_low_tones_in_place_and_stops_high_ones() {
        let filter = HalfBand::new(12);
        let low = filter.halve(&unit_sine(0.05, 9000));
        assert_eq!(low.len(), 4500);
        assert!(kernels::city_block(&low[50..4400], &unit_sine(0.1, 4500)[50..4400]) / 4350.0 < 1e-3);
        assert!(stats::rms(&filter.halve(&unit_sine(0.35, 9000))[50..4400]) < 1e-3);
    }
}
