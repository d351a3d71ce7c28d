//! From what the network says to beats, at the level that it prefers or at one that is asked for.

use super::evidence::{Evidence, Mark, Outline, chance};
use super::levels::{self, Level};
use super::tracker::{self, Course};
use super::{Metre, Pulse};
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::dsp::stats;

/// The ratios of periods between which the network may waver, and those by which a listener may also correct it.
const LEVEL_RATIOS: [f32; 5] = [1.0 / 3.0, 0.5, 1.0, 2.0, 3.0];
const CROSS_RATIOS: [f32; 6] = [0.25, 2.0 / 3.0, 0.75, 4.0 / 3.0, 1.5, 4.0];
const RATIO_TOLERANCE: f32 = 0.06;
const TAG_TOLERANCE: f32 = 0.04;
/// A level that is asked for is tracked as it is if the network gives it this share of its favourite's chance.
const LEAST_CHANCE_SHARE: f32 = 0.1;
/// In rubato, the beats that are found at a level may be this much quicker or slower than it.
const LEVEL_TOLERANCE: f32 = 0.12;
const PERIOD_REACH_BEATS: usize = 4;

/// What is known of a track's beat before a stretch of it is tracked.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    /// By the index.
    pub measured: Pulse,
    /// By the user or a tag.
    pub given: Pulse,
}

impl Wanted {
    /// A swing that was measured between other beats is left out.
    pub fn pulse(self) -> Pulse {
        let swing = self.measured.swing.filter(|_| !self.is_another_level());
        self.given.or(Pulse { swing, ..self.measured })
    }

    /// With the tempo on offer that a tag names, if that is another than the first.
    pub fn by_tag(measured: Pulse, tempi_bpm: &[f32], tag_bpm: Option<u16>) -> Self {
        let is_named =
            |bpm: &&f32| tag_bpm.is_some_and(|tag_bpm| (f32::from(tag_bpm) / **bpm - 1.0).abs() < TAG_TOLERANCE);
        let Some((&bpm, own_bpm)) = tempi_bpm.iter().skip(1).find(is_named).zip(measured.bpm) else {
            return Self { measured, given: Pulse::default() };
        };
        // The three parts of a beat are the three beats of a bar at the level above.
        let metre = match nearest_among([1.0 / 3.0, 3.0], bpm / own_bpm) {
            Some(factor) if factor > 1.0 => Some(Metre::THREE_FOUR),
            Some(_) => Some(Metre::SIX_EIGHT),
            None => None,
        };
        Self { measured, given: Pulse { bpm: Some(bpm), metre, swing: None, confidence: measured.confidence } }
    }

    /// Whether the beats are others than the network's.
    pub fn is_another_level(self) -> bool {
        let pulse = self.given.or(self.measured);
        pulse.bpm.is_some() && !pulse.has_beat_of(self.measured)
    }
}

fn nearest_among(ratios: impl IntoIterator<Item = f32>, ratio: f32) -> Option<f32> {
    ratios.into_iter().find(|simple| (ratio / simple - 1.0).abs() < RATIO_TOLERANCE)
}

/// The usual distance between the beats around a frame. There must be two.
fn period_at(beats: &[f32], frame: usize) -> f32 {
    let after = beats.partition_point(|&beat| beat < frame as f32).min(beats.len() - 1);
    let around = &beats[after.saturating_sub(PERIOD_REACH_BEATS)..beats.len().min(after + PERIOD_REACH_BEATS)];
    stats::median(&mut around.array_windows().map(|[beat, next]| next - beat).collect::<Vec<f32>>())
}

pub struct Tracking<'a> {
    evidence: &'a Evidence,
    outline: Outline,
    /// The likeliest first.
    pub levels: Vec<Level>,
}

impl<'a> Tracking<'a> {
    pub fn new(evidence: &'a Evidence) -> Self {
        let outline = evidence.outline();
        Self { evidence, levels: levels::levels(&outline), outline }
    }

    fn near(&self, level: Level) -> Vec<f32> {
        tracker::track(&self.evidence.beat_log_odds(), &self.outline, &Course::near(level.period_frames, &self.outline))
    }

    fn marks_of(&self, beats: &[f32], start_s: f64, level: f32) -> Vec<Mark> {
        let mut marks: Vec<Mark> = beats.iter().map(|&frame| self.evidence.mark(frame, start_s)).collect();
        marks.iter_mut().for_each(|mark| mark.level = level);
        marks
    }

    pub fn marks_at(&self, level: Level) -> Vec<Mark> {
        self.marks_of(&self.near(level), 0.0, level.chance)
    }

    /// Downbeats count twice here, so that a slower level keeps to them.
    fn held(&self, period_frames: impl Fn(usize) -> f32) -> Vec<f32> {
        let both = self.evidence.beat_log_odds().into_iter().zip(self.evidence.downbeat_log_odds());
        let log_odds: Vec<f32> = both.map(|(beat, downbeat)| beat + 3.0 * chance(downbeat)).collect();
        tracker::track(&log_odds, &self.outline, &Course::held(period_frames, &self.outline))
    }

    /// The signal starts at `start_s` in its track.
    pub fn marks(&self, wanted: Wanted, start_s: f64) -> Vec<Mark> {
        let [measured, asked] = [wanted.measured, wanted.pulse()].map(|pulse| Some(pulse.beat_s()? * FRAME_RATE_HZ));
        let ratio_to =
            |level: &Level| measured.and_then(|measured| nearest_among(LEVEL_RATIOS, measured / level.period_frames));
        let is_measured = |level: &&Level| {
            measured.is_some_and(|measured| (measured / level.period_frames - 1.0).abs() < LEVEL_TOLERANCE)
                && level.chance > LEAST_CHANCE_SHARE * self.levels[0].chance
        };
        let level = self.levels.iter().find(is_measured).unwrap_or(&self.levels[0]);
        let correction = match asked.zip(measured) {
            Some((asked, measured)) => nearest_among(LEVEL_RATIOS.into_iter().chain(CROSS_RATIOS), asked / measured),
            None => asked.is_none().then_some(1.0),
        };
        let ratio = correction.map(|correction| correction * ratio_to(level).unwrap_or(1.0));
        let own = ratio.map(|_| self.near(*level)).unwrap_or_default();
        let level_chance = if wanted.given.bpm.is_some() { 1.0 } else { level.chance };
        let marks = |beats: &[f32]| self.marks_of(beats, start_s, level_chance);
        match (ratio, asked) {
            (Some(ratio), _) if own.len() < 2 || (ratio - 1.0).abs() < RATIO_TOLERANCE => marks(&own),
            (Some(ratio), _) => {
                // Beats between the network's own are as sure as those.
                let (own_marks, mut held) = (marks(&own), marks(&self.held(|frame| ratio * period_at(&own, frame))));
                for mark in &mut held {
                    let next = own_marks.partition_point(|own| own.time_s < mark.time_s).min(own.len() - 1);
                    mark.beat = mark.beat.max(own_marks[next].beat);
                }
                held
            }
            (None, asked) => marks(&self.held(|_| asked.unwrap_or(level.period_frames))),
        }
    }
}
