//! The tempo and the metre that given beats have, whoever placed them.

use super::{Metre, Pulse};

/// Beats that are within this share of the usual length are steady.
const STEADY_SHARE: f64 = 0.08;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count {
    beats_per_minute: f32,
    /// The commonest, or None if there is no whole bar.
    pub beats_per_bar: Option<usize>,
}

/// How many beats there are from each downbeat to the next.
fn bar_lengths(downbeats: impl Iterator<Item = bool>) -> Vec<usize> {
    let places: Vec<usize> = downbeats.enumerate().filter(|&(_, is)| is).map(|(place, _)| place).collect();
    places.array_windows().map(|[first, next]| next - first).collect()
}

impl Count {
    /// Of some unbroken runs of beats. None unless one has two.
    pub fn of<'a, B: 'a>(
        runs: impl IntoIterator<Item = &'a [B]>,
        time_s: impl Fn(&B) -> f64,
        is_downbeat: impl Fn(&B) -> bool,
    ) -> Option<Self> {
        let (mut lengths_s, mut bars) = (Vec::new(), Vec::new());
        for run in runs {
            lengths_s.extend(run.array_windows().map(|[beat, next]| time_s(next) - time_s(beat)));
            bars.extend(bar_lengths(run.iter().map(&is_downbeat)));
        }
        lengths_s.sort_by(f64::total_cmp);
        let usual_s = *lengths_s.get(lengths_s.len() / 2)?;
        lengths_s.retain(|length_s| (length_s / usual_s - 1.0).abs() < STEADY_SHARE);
        bars.sort_unstable();
        let commonest = bars.chunk_by(|a, b| a == b).max_by_key(|alike| alike.len());
        let beats_per_minute = 60.0 * lengths_s.len() as f64 / lengths_s.iter().sum::<f64>();
        Some(Self {
            beats_per_minute: (10.0 * beats_per_minute).round() as f32 / 10.0,
            beats_per_bar: commonest.map(|alike| alike[0]),
        })
    }

    /// Beats cannot tell 6/8 from 2/4, so a metre with bars of the right length keeps its name.
    pub fn applied_to(self, pulse: Pulse) -> Pulse {
        let metre = match self.beats_per_bar {
            Some(beats) if beats != pulse.beats_per_bar() => Metre::in_quarters(beats),
            Some(_) | None => pulse.metre,
        };
        Pulse { bpm: Some(self.beats_per_minute / metre.map_or(1.0, Metre::beats_per_tempo_unit)), metre, ..pulse }
    }
}
