//! A track's tempo, metre, swing and bar pattern, chosen together.

use super::bar_pattern::{BarPattern, beat_patterns};
use super::drift::Drift;
use super::groove::Groove;
use super::levels::{self, Level};
use super::onsets::Onsets;
use super::reading::Reading;
use super::{Pulse, bars, tracker};
use crate::analysis::spectra::ShortSpectra;
use crate::analysis::{Correlations, Shared, Signal};
use crate::dsp::{Rows, kernels, stats};

/// A pulse must recur this strongly, plus what chance alone gives over the square root of the seconds heard.
const LEAST_PULSE: f32 = 0.02;
const CHANCE_PULSE: f32 = 0.2;
/// Held notes begin softly, so music of them needs only this share of that.
const LEGATO_SHARE: f32 = 0.6;
const LEAST_LEGATO: f32 = 0.35;
/// A drone's flicker is perfectly regular, but far too faint against its level to be a beat.
const LEAST_FLICKER: f32 = 0.02;
const LEAST_BEATS: usize = 3;
const MOST_TEMPI: usize = 4;
const FASTEST_OFFERED_BPM: f32 = 260.0;

/// The readings of a signal, the best first. There are none without a steady pulse.
pub struct Readings(Vec<Reading>);

/// One where the pulse recurs just strongly enough.
fn steadiness(signal: &Signal, levels: &[Level]) -> f32 {
    let mel = &signal.shared::<ShortSpectra>().mel;
    let loudness = mel.sum_of_rows(0..mel.nrows());
    let flicker = kernels::city_block(&loudness, &loudness[8..]) / kernels::sum(&loudness).max(1e-9);
    let least = LEAST_PULSE + CHANCE_PULSE / signal.duration_s().sqrt();
    if flicker < LEAST_FLICKER { 0.0 } else { levels.iter().map(|level| level.recurrence / least).fold(0.0, f32::max) }
}

impl Shared for Readings {
    fn derive(signal: &Signal) -> Self {
        let levels = levels::levels(&levels::recurrence(&signal.shared::<Correlations>()));
        let steadiness = steadiness(signal, &levels);
        if steadiness < LEGATO_SHARE {
            return Self(Vec::new());
        }
        let onsets = signal.shared::<Onsets>();
        let salience = onsets.salience();
        let drift = Drift::new(&salience);
        let reading = |level: &Level| {
            let beats = tracker::track(&salience, &drift.periods(level.period_frames, salience.len()));
            (beats.len() >= LEAST_BEATS).then(|| Reading::new(&onsets, &salience, level, beats))
        };
        let mut readings: Vec<Reading> = levels.iter().filter_map(reading).collect();
        stats::sort_by_number(&mut readings, |reading| -reading.merit);
        let is_legato = readings.first().is_some_and(|reading| reading.legato >= LEAST_LEGATO);
        Self(if steadiness >= 1.0 || is_legato { readings } else { Vec::new() })
    }
}

impl Readings {
    /// The likeliest first, each to a tenth of a BPM.
    pub fn tempi_bpm(&self) -> Vec<f32> {
        let mut tempi: Vec<f32> = Vec::new();
        for bpm in self.0.iter().filter_map(|reading| reading.pulse.bpm) {
            let is_new = tempi.iter().all(|known| (bpm / known).ln().abs() > 0.08 && bpm <= FASTEST_OFFERED_BPM);
            tempi.extend(Some(bpm).filter(|_| is_new && tempi.len() < MOST_TEMPI));
        }
        tempi
    }

    pub fn pulse(&self) -> Pulse {
        self.0.first().map(|reading| reading.pulse).unwrap_or_default()
    }

    /// In frames.
    pub fn beats(&self) -> &[f32] {
        self.0.first().map_or(&[], |reading| &reading.beats)
    }

    pub fn groove(&self, signal: &Signal) -> Groove {
        let Some(Reading { beats, pulse, evidence, .. }) = self.0.first() else { return Groove::default() };
        let beats_per_bar = pulse.beats_per_bar();
        let (patterns, count) =
            (beat_patterns(&signal.shared::<Onsets>(), beats), bars::count(evidence, beats_per_bar));
        Groove::new(*pulse, BarPattern::new(&patterns, &count.places, beats_per_bar))
    }
}
