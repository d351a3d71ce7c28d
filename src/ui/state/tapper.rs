//! A tempo from the user's taps.

/// A longer gap starts the count again.
const LONGEST_GAP_S: f64 = 2.5;
const LEAST_TAPS: usize = 4;

#[derive(Default)]
pub struct Tapper {
    /// A tempo that is being typed instead.
    pub typed: String,
    /// Likewise a metre and a swing.
    pub typed_metre: String,
    pub typed_swing: String,
    taps_s: Vec<f64>,
}

impl Tapper {
    /// The tempo of the taps so far, once there are enough.
    pub fn tap(&mut self, time_s: f64) -> Option<f32> {
        if self.taps_s.last().is_some_and(|last| time_s - last > LONGEST_GAP_S) {
            self.taps_s.clear();
        }
        self.taps_s.push(time_s);
        // The slope of a line through all the taps forgives each one's error, the first and last included.
        let count = self.taps_s.len() as f64;
        let offsets = (0u32..).map(|tap| f64::from(tap) - (count - 1.0) / 2.0);
        let moment: f64 = offsets.zip(&self.taps_s).map(|(offset, time_s)| offset * time_s).sum();
        let bpm = (60.0 * count * (count * count - 1.0) / 12.0 / moment) as f32;
        (self.taps_s.len() >= LEAST_TAPS && crate::work::TEMPO_RANGE_BPM.contains(&bpm)).then_some(bpm)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uneven_taps_give_their_mean_tempo_and_a_long_gap_starts_again() {
        let mut tapper = Tapper::default();
        let tempi = [10.0, 10.52, 10.99, 11.5, 12.01, 20.0].map(|time_s| tapper.tap(time_s).map(f32::round));
        assert_eq!(tempi, [None, None, None, Some(121.0), Some(120.0), None]);
    }
}
