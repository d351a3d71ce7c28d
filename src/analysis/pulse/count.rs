//! The tempo and the metre that given beats have, whoever placed them.

use serde::{Deserialize, Serialize};

use super::metre::OwnMetre;
use super::{Confidence, Metre, Pulse};

/// Beats that are within this share of the usual length are steady.
const STEADY_SHARE: f64 = 0.08;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Count {
    pub(super) beats_per_minute: f32,
    /// The commonest, or None if there is no whole bar.
    pub beats_per_bar: Option<usize>,
    /// What the user calls bars of that length.
    name: Option<Metre>,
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
        Some(Self {
            beats_per_minute: (60.0 * lengths_s.len() as f64 / lengths_s.iter().sum::<f64>()) as f32,
            beats_per_bar: commonest.map(|alike| alike[0]),
            name: None,
        })
    }

    pub fn named(self, metres: impl IntoIterator<Item = OwnMetre>) -> Self {
        let fits = |metre: &Metre| Some(metre.beats_per_bar()) == self.beats_per_bar;
        Self { name: metres.into_iter().map(|own| own.metre).find(fits), ..self }
    }

    /// To a tenth.
    pub(super) fn bpm(self, metre: Option<Metre>) -> f32 {
        (10.0 * self.beats_per_minute / metre.map_or(1.0, Metre::beats_per_tempo_unit)).round() / 10.0
    }

    /// Of beats that the user has placed, which leave no doubt. Beats cannot tell 6/8 from 2/4, so a metre with bars of
    /// the right length keeps its name.
    pub fn applied_to(self, pulse: Pulse) -> Pulse {
        let metre = match self.beats_per_bar {
            _ if self.name.is_some() => self.name,
            Some(beats) if beats != pulse.beats_per_bar() => Metre::in_quarters(beats),
            Some(_) | None => pulse.metre,
        };
        let metre_confidence = self.beats_per_bar.map_or(pulse.confidence.metre, |_| 1.0);
        let confidence = Confidence { beats: 1.0, metre: metre_confidence, ..pulse.confidence };
        Pulse { bpm: Some(self.bpm(metre)), metre, swing: pulse.swing, confidence }
    }
}
