//! A signal's tempo, metre, swing and bar pattern, and the other tempi that it might be given.

use super::bar_pattern::{BarPattern, beat_patterns};
use super::beat::frames_of;
use super::counting::Confidence;
use super::division::Division;
use super::evidence::Evidence;
use super::levels::Level;
use super::onsets::Onsets;
use super::parts::Parts;
use super::reading::Reading;
use super::tracking::Tracking;
use super::typical_bar::TypicalBar;
use super::{Beat, Metre, Pulse, Wanted};
use crate::analysis::spectra::{FRAME_RATE_HZ, ShortSpectra};
use crate::analysis::{Shared, Signal};
use crate::dsp::{Rows, filter, kernels, stats};

/// With less confidence than this, there is no steady pulse to speak of.
const LEAST_CONFIDENCE: f32 = 0.2;
/// Nor is there if the beats fill less of the signal than this, as a few do by accident among random strokes.
const LEAST_SHARE: f32 = 0.2;
/// A level is tried if the network gives it this share of its favourite's chance.
const LEAST_RIVAL_SHARE: f32 = 0.3;
const MOST_LEVELS: usize = 3;
/// Beside the logarithm of a level's chance: how well its beats and its bars agree with the network's.
const BEATS_WEIGHT: f32 = 3.0;
const BARS_WEIGHT: f32 = 8.0;
/// For the logarithm of its tempo.
const PACE_WEIGHT: f32 = 0.58;
/// Quicker strokes than this are taken for beats only if they make bars.
const FASTEST_BARLESS_BPM: f32 = 200.0;
/// And quicker ones than this, in bars of four, only if the network is sure of them.
const FASTEST_UNSURE_BPM: f32 = 250.0;
/// At quicker tempi eighths even out, and a late onset alone is no sign of swing.
const FASTEST_DOTTED_BPM: f32 = 180.0;
/// Of the highest rises in a signal, against its level.
const LEAST_RISE: f32 = 0.05;
const RISE_FRAMES: usize = 4;
/// As far as the start of a span may be out.
const FURTHEST_ENTRY_S: f64 = 0.7;
const MOST_TEMPI: usize = 4;
const OFFERED_BPM: std::ops::RangeInclusive<f32> = 40.0..=260.0;
/// Of a level that is offered although it is no multiple of the beat.
const LEAST_OFFERED_CHANCE: f32 = 0.08;

#[derive(Default)]
pub struct Readings {
    /// Empty without a steady pulse.
    beats: Vec<Beat>,
    pulse: Pulse,
    tempi_bpm: Vec<f32>,
}

/// The tempo, then the levels above and below it and whatever else the network hears, the likeliest first.
fn tempi_bpm(pulse: Pulse, levels: &[Level]) -> Vec<f32> {
    let (Some(bpm), Some(beat_s)) = (pulse.bpm, pulse.beat_s()) else { return Vec::new() };
    let slower = if pulse.metre.is_some_and(Metre::is_triple) { 1.0 / 3.0 } else { 0.5 };
    let multiples = [slower, if pulse.metre.is_some_and(Metre::is_compound) { 3.0 } else { 2.0 }];
    let is_near = |a: f32, b: f32| (a / b).ln().abs() < 0.08;
    let heard = levels.iter().filter(|level| level.chance > LEAST_OFFERED_CHANCE).map(|level| {
        let factor = beat_s * FRAME_RATE_HZ / level.period_frames;
        [1.0 / 3.0, 0.5, 2.0 / 3.0, 0.75, 4.0 / 3.0, 1.5, 2.0, 3.0]
            .into_iter()
            .find(|&simple| is_near(simple, factor))
            .unwrap_or(factor)
    });
    let mut tempi = vec![bpm];
    for other in heard.chain(multiples).map(|factor| (10.0 * bpm * factor).round() / 10.0) {
        if OFFERED_BPM.contains(&other) && tempi.len() < MOST_TEMPI && !tempi.iter().any(|&known| is_near(known, other))
        {
            tempi.push(other);
        }
    }
    tempi
}

/// A held tone ripples a little from frame to frame, which the network's levelled inputs would make into a rhythm.
fn is_drone(signal: &Signal) -> bool {
    let mel = &signal.shared::<ShortSpectra>().mel;
    let mut rises = filter::rises(mel, RISE_FRAMES).mean_of_rows();
    stats::quantile(&mut rises, 0.99) < LEAST_RISE * stats::mean(mel.values())
}

/// A better way to count it: if its beats are a waltz's bars, are said to be in threes although nothing divides them,
/// or are a mere run of eighths.
fn recounted(reading: &Reading, onsets: &Onsets) -> Option<Pulse> {
    let Reading { ref beats, pulse, as_waltz, .. } = *reading;
    let as_eighths = |fastest_bpm: f32| {
        pulse.bpm.filter(|&bpm| bpm > fastest_bpm).map(|bpm| Pulse { bpm: Some(bpm / 2.0), metre: None, ..pulse })
    };
    as_waltz.or_else(|| match pulse.metre {
        Some(metre) if metre.is_compound() && Division::new(onsets, &frames_of(beats, 0.0)).is_undivided() => {
            let metre = if metre.is_triple() { Metre::THREE_FOUR } else { Metre::FOUR_FOUR };
            Some(Pulse { metre: Some(metre), ..pulse })
        }
        Some(Metre::FOUR_FOUR) if pulse.confidence.beats < Confidence::SURE_BEATS => as_eighths(FASTEST_UNSURE_BPM),
        Some(_) => None,
        None => as_eighths(FASTEST_BARLESS_BPM),
    })
}

fn reading_at(level: Level, tracking: &Tracking, onsets: &Onsets) -> Reading {
    let first = Reading::new(&tracking.marks_at(level), Wanted::default());
    let Some(measured) = recounted(&first, onsets) else { return first };
    let wanted = Wanted { measured, ..Wanted::default() };
    Reading::new(&tracking.marks(wanted, 0.0), wanted)
}

/// Among the likeliest levels.
fn best_reading(evidence: &Evidence, tracking: &Tracking, onsets: &Onsets) -> Reading {
    let weighed = |&level: &Level| {
        let reading = reading_at(level, tracking, onsets);
        let merit = kernels::ln(level.chance) - PACE_WEIGHT * kernels::ln(level.period_frames)
            + BEATS_WEIGHT * evidence.agreement_of_beats(&reading.beats)
            + BARS_WEIGHT * evidence.agreement_of_bars(&reading.beats);
        (merit, reading)
    };
    let is_rival = |level: &&Level| level.chance > LEAST_RIVAL_SHARE * tracking.levels[0].chance;
    let readings = tracking.levels.iter().take(MOST_LEVELS).filter(is_rival).map(weighed);
    readings.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, reading)| reading).unwrap_or_default()
}

impl Shared for Readings {
    fn derive(signal: &Signal) -> Self {
        if is_drone(signal) {
            return Self::default();
        }
        Self::new(&signal.shared::<Evidence>(), &signal.shared::<Onsets>())
    }
}

impl Readings {
    pub(super) fn new(evidence: &Evidence, onsets: &Onsets) -> Self {
        let tracking = Tracking::new(evidence);
        let Reading { beats, pulse, parts, .. } = best_reading(evidence, &tracking, onsets);
        let share = beats.len() as f32 * pulse.beat_s().unwrap_or(0.0) * FRAME_RATE_HZ / onsets.curves.ncols() as f32;
        if share < LEAST_SHARE || pulse.confidence.beats < LEAST_CONFIDENCE {
            return Self::default();
        }
        let division = Division::new(onsets, &frames_of(&beats, 0.0));
        let may_be_dotted = parts == Parts::Even && pulse.bpm.is_some_and(|bpm| bpm < FASTEST_DOTTED_BPM);
        let swing = division.swing_if(parts != Parts::Even).or_else(|| division.dotted().filter(|_| may_be_dotted));
        let pulse = Pulse { swing, ..pulse };
        Self { beats, pulse, tempi_bpm: tempi_bpm(pulse, &tracking.levels) }
    }

    /// The likeliest first, each to a tenth of a BPM.
    pub fn tempi_bpm(&self) -> &[f32] {
        &self.tempi_bpm
    }

    pub fn pulse(&self) -> Pulse {
        self.pulse
    }

    /// The downbeat at about time zero, or else the nearest beat. It may lie before the start, where none was heard.
    /// None unless the first beats are sure and come at once.
    pub fn entry_s(&self) -> Option<f64> {
        let [first, second] = self.beats.first_chunk().filter(|[first, _]| first.is_sure())?;
        let (beat_s, beats_per_bar) = (second.time_s - first.time_s, self.pulse.beats_per_bar() as i32);
        let near = (-2..=2).map(|beats: i32| {
            let is_downbeat = (i32::from(first.position) - 1 + beats).rem_euclid(beats_per_bar) == 0;
            (!is_downbeat, first.time_s + f64::from(beats) * beat_s)
        });
        let near = near.filter(|(_, time_s)| time_s.abs() < FURTHEST_ENTRY_S);
        near.min_by(|a, b| a.0.cmp(&b.0).then(a.1.abs().total_cmp(&b.1.abs()))).map(|(_, time_s)| time_s)
    }

    /// In frames.
    pub fn beats(&self) -> Vec<f32> {
        frames_of(&self.beats, 0.0)
    }

    pub fn typical_bar(&self, signal: &Signal) -> TypicalBar {
        let patterns = beat_patterns(&signal.shared::<Onsets>(), &self.beats());
        TypicalBar::new(self.pulse, BarPattern::new(&patterns, &self.beats, self.pulse.beats_per_bar()))
    }
}
