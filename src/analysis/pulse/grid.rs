//! The beats and bars of a whole track, at the level of the pulse that its tempo names.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::bar_pattern::{BarPattern, STEPS_PER_BEAT, beat_patterns};
use super::bars::{self, Beatwise};
use super::drift::Drift;
use super::strokes::Strokes;
use super::{Metre, tracker};
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::analysis::{Blob, Damaged, Signal, is_silent};
use crate::audio::{AudioError, Clip, MonoReader};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, stack_rows};

/// A longer track is followed in windows of this length, so that memory does not grow with it.
const WINDOW_SAMPLES: usize = 330 * SAMPLE_RATE_HZ as usize;
/// Windows are joined in the middle of this much that they share.
const OVERLAP_SAMPLES: usize = 30 * SAMPLE_RATE_HZ as usize;
/// A beat with silence for this long on either side lies in a gap, not in a rest.
const LONGEST_REST_S: f32 = 2.0;

/// What a grid is held to: the measured values, or the user's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guide {
    pub bpm: f32,
    pub metre: Option<Metre>,
}

impl Guide {
    pub fn beat_s(self) -> f32 {
        60.0 / self.bpm / self.metre.map_or(1.0, Metre::beats_per_tempo_unit)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Beat {
    pub time_s: f64,
    /// One on a downbeat. With no metre, every beat is one.
    pub position: u8,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    pub beats: Vec<Beat>,
    pub bar: BarPattern,
}

struct Found {
    time_s: f64,
    evidence: f32,
    pattern: Vec<f32>,
}

fn follow(samples: &[f32], start_s: f64, period_frames: f32) -> Vec<Found> {
    let strokes = Signal::padded(samples.to_vec()).shared::<Strokes>();
    let salience = strokes.salience();
    let beats = tracker::track(&salience, &Drift::new(&salience).periods(period_frames, salience.len()));
    if beats.len() < 2 {
        return Vec::new();
    }
    let (evidence, patterns) = (Beatwise::new(&strokes, &beats).evidence, beat_patterns(&strokes, &beats));
    let sample_at = |time_s: f32| ((time_s * SAMPLE_RATE_HZ) as usize).min(samples.len());
    let found = |((frame, evidence), pattern): ((f32, f32), &[f32])| {
        let time_s = frame.max(0.0) / FRAME_RATE_HZ;
        let is_in_gap = is_silent(&samples[sample_at(time_s - LONGEST_REST_S)..sample_at(time_s + LONGEST_REST_S)]);
        (!is_in_gap && sample_at(time_s) < samples.len()).then(|| Found {
            time_s: start_s + f64::from(time_s),
            evidence,
            pattern: pattern.into(),
        })
    };
    beats.into_iter().zip(evidence).zip(patterns.row_slices()).filter_map(found).collect()
}

impl Grid {
    const KEY: &str = "grid";
    /// Raise this with any change to what [`Self::find`] gives, so that stored grids are found again.
    const VERSION: u32 = 1;

    pub fn to_blob(&self) -> Blob {
        Blob::sealed(self, Self::KEY, Self::VERSION)
    }

    pub fn from_blob(blob: &Blob) -> Result<Self, Damaged> {
        match blob.opened(Self::KEY)? {
            (bytes, Self::VERSION) => postcard::from_bytes(bytes).or(Err(Damaged)),
            _ => Err(Damaged),
        }
    }

    /// None if `goes_on` has said no.
    pub fn find(clip: &Clip, guide: Guide, goes_on: &dyn Fn() -> bool) -> Result<Option<Self>, AudioError> {
        let period_frames = guide.beat_s() * FRAME_RATE_HZ;
        let seconds = |samples: usize| samples as f64 / f64::from(SAMPLE_RATE_HZ);
        let (mut reader, mut samples, mut start, mut all) =
            (MonoReader::open(clip)?, Vec::new(), 0, Vec::<Found>::new());
        loop {
            let has_more = reader.fill(&mut samples, WINDOW_SAMPLES)?;
            if !goes_on() {
                return Ok(None);
            }
            let join_s = if start == 0 { 0.0 } else { seconds(start + OVERLAP_SAMPLES / 2) };
            all.retain(|beat| beat.time_s < join_s);
            let earliest_s =
                all.last().map_or(0.0, |last| last.time_s + f64::from(0.6 * period_frames / FRAME_RATE_HZ));
            all.extend(
                follow(&samples, seconds(start), period_frames).into_iter().filter(|beat| beat.time_s >= earliest_s),
            );
            if !has_more {
                break;
            }
            start += samples.drain(..samples.len() - OVERLAP_SAMPLES).len();
        }
        let beats_per_bar = guide.metre.map_or(1, Metre::beats_per_bar);
        let places = bars::count(&all.iter().map(|beat| beat.evidence).collect::<Vec<_>>(), beats_per_bar).places;
        let beat =
            |(found, place): (&Found, &u8)| Beat { time_s: (1e3 * found.time_s).round() / 1e3, position: place + 1 };
        let bar = BarPattern::new(&stack_rows(all.iter().map(|beat| &beat.pattern)), &places, beats_per_bar);
        Ok(Some(Self { beats: all.iter().zip(&places).map(beat).collect(), bar }))
    }

    /// With a downbeat at this time, and all the others moved as far. A time between two beats moves the grid to its
    /// off-beats.
    pub fn with_downbeat_at(mut self, time_s: f64) -> Self {
        let (beats_per_bar, after) = (self.bar.beats(), self.beats.partition_point(|beat| beat.time_s <= time_s));
        let before = after.saturating_sub(1).min(self.beats.len().saturating_sub(2));
        let Some(&[from, to]) = self.beats.get(before..before + 2).and_then(<[Beat]>::as_array) else { return self };
        let half_beats = (2.0 * (time_s - from.time_s) / (to.time_s - from.time_s)).round().clamp(0.0, 2.0) as usize;
        if half_beats == 1 {
            let midway = |[beat, next]: &[Beat; 2]| Beat { time_s: beat.time_s.midpoint(next.time_s), ..*beat };
            self.beats = self.beats.array_windows().map(midway).collect();
        }
        let shift = usize::from(if half_beats == 2 { to.position } else { from.position }) - 1;
        for beat in &mut self.beats {
            beat.position = ((usize::from(beat.position) - 1 + beats_per_bar - shift) % beats_per_bar + 1) as u8;
        }
        self.bar.start_later(shift * STEPS_PER_BEAT + half_beats % 2 * STEPS_PER_BEAT / 2);
        self
    }

    /// The beats within a span, each with the number of its bar. An upbeat is in bar zero.
    pub fn numbered(&self, span_s: &Range<f64>) -> impl Iterator<Item = (Beat, u32)> {
        let numbered = self.beats.iter().scan(0, |bar, &beat| {
            *bar += u32::from(beat.position == 1);
            Some((beat, *bar))
        });
        numbered.skip_while(|(beat, _)| beat.time_s < span_s.start).take_while(|(beat, _)| beat.time_s < span_s.end)
    }
}
