//! The user's work on one track, and the one place where it meets what was measured.
//!
//! The audio gives a pulse, at the level that a tag may choose. Corrections outrank that, and the user's own beats
//! outrank both wherever they reach. A swing that is not corrected is measured between the beats that result.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::Corrections;
use crate::analysis::{Confidence, Count, Grid, Groove, Pulse, TypicalBar, Wanted};
use crate::annotations::{Annotations, Marked, OwnBeat, Sheet};
use crate::library::{GridError, Store, Track};

/// What is measured again along the corrected beats.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Remeasured {
    pub typical_bar: TypicalBar,
    /// Of all the beats, if the user's downbeats or metres speak for the whole track.
    pub count: Option<Count>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Own {
    pub corrections: Corrections,
    pub annotations: Annotations,
    /// Of the own beats, if they speak for the whole track.
    pub(super) count: Option<Count>,
    /// Whether the user's downbeats cover most of it.
    pub(super) is_anchored: bool,
    /// Whether those or the user's metres do, so that its pulse is known only from its whole grid.
    pub(super) is_recounted: bool,
    /// Once that has been done.
    pub(super) remeasured: Option<Remeasured>,
    /// Stands for all that this depends on.
    pub(super) remeasured_key: u64,
}

impl Own {
    /// Of a recording of this length, with this pulse as measured.
    pub(super) fn new(corrections: Corrections, annotations: Annotations, duration_s: f64, measured: Pulse) -> Self {
        let has_no_other = corrections.pulse.or(measured).bpm.is_none();
        let count = annotations.count_in(&(0.0..duration_s)).or_else(|| annotations.count().filter(|_| has_no_other));
        let Corrections { pulse: Pulse { bpm, metre, .. }, downbeat_s } = corrections;
        let basis = (bpm, metre, downbeat_s, measured.bpm, measured.metre, &annotations.beats);
        let remeasured_key = xxh3_64(&serde_json::to_vec(&basis).expect("they are only numbers"));
        let is_anchored = count.is_none() && annotations.anchor_most_of(duration_s);
        let has_bars = |beat: &OwnBeat| match metre.or(measured.metre) {
            Some(_) => beat.metre.is_some() && beat.time_s < duration_s / 2.0,
            None => beat.is_anchor || beat.metre.is_some(),
        };
        let is_recounted = is_anchored || (count.is_none() && annotations.beats.iter().any(has_bars));
        Self { corrections, annotations, count, is_anchored, is_recounted, remeasured: None, remeasured_key }
    }

    /// Whether the user's beats set the tempo, so that a correction of it would change nothing.
    pub fn sets_tempo(&self) -> bool {
        self.count.is_some() || self.is_anchored
    }

    fn whole_count(&self) -> Option<Count> {
        self.count.or(self.remeasured.as_ref().and_then(|remeasured| remeasured.count))
    }

    /// Whether they set the bars too.
    pub fn sets_bars(&self) -> bool {
        self.count.is_some_and(|count| count.beats_per_bar.is_some())
            || (self.is_recounted && self.annotations.metres().next().is_some())
    }

    /// Whether anything lies at a time in the track.
    pub(super) fn has_marks(&self) -> bool {
        !self.annotations.is_empty() || self.corrections.downbeat_s.is_some()
    }

    /// Whether the beats are others than those that the index measured the swing between.
    pub(super) fn awaits_measuring(&self, measured: Pulse) -> bool {
        let corrected = self.corrections.pulse.or(measured);
        let has_other_level = corrected.bpm.is_some() && !corrected.has_beat_of(measured);
        self.remeasured.is_none() && (self.count.is_some() || self.is_recounted || has_other_level)
    }

    /// Of the whole track. Until a swing has been measured again, it is unknown.
    pub fn pulse(&self, measured: Pulse) -> Pulse {
        let remeasured = self.remeasured.as_ref().map(|remeasured| remeasured.typical_bar.pulse().swing);
        let heard = match remeasured.or(self.awaits_measuring(measured).then_some(None)) {
            Some(swing) => Pulse { swing, confidence: Confidence { swing: 1.0, ..measured.confidence }, ..measured },
            None => measured,
        };
        counted(self.corrections.pulse.or(heard), self.whole_count())
    }

    /// Of a passage, which was measured by itself. Corrections hold for it as far as it is like the track as measured.
    pub fn passage_pulse(&self, span_s: &Range<f64>, measured: Pulse, track: Wanted) -> Pulse {
        let (whole, of_track) = (self.pulse(track.pulse()), track.measured);
        let mut pulse = measured;
        if measured.has_beat_of(of_track) && !self.sets_tempo() {
            pulse.bpm =
                measured.bpm.zip(whole.bpm).zip(of_track.bpm).map(|((own, listed), usual)| own * listed / usual);
            if measured.metre == of_track.metre {
                (pulse.metre, pulse.confidence.metre) =
                    (whole.metre, whole.confidence.metre.max(measured.confidence.metre));
            }
            if self.corrections.pulse.swing.is_some() || !whole.has_beat_of(of_track) {
                (pulse.swing, pulse.confidence.swing) = (whole.swing, whole.confidence.swing);
            }
        }
        match self.annotations.count_in(span_s) {
            Some(count) if self.count.is_some() => count.applied_to(whole),
            None if self.is_anchored => whole,
            count => counted(pulse, count),
        }
    }

    /// With the corrections and the own beats. None if `goes_on` has said no.
    pub fn grid(&self, store: &Store, track: &Track, goes_on: &dyn Fn() -> bool) -> Result<Option<Grid>, GridError> {
        let (heard, Corrections { pulse, downbeat_s }) = (track.heard()?, self.corrections);
        let Some(found) = store.found_grid(track, Wanted { given: pulse.or(heard.given), ..heard }, goes_on)? else {
            return Ok(None);
        };
        let found = downbeat_s.into_iter().fold(found, Grid::with_downbeat_at);
        let duration_s = track.duration_s().unwrap_or(0.0);
        let mut grid = self.annotations.applied_to(found, duration_s, downbeat_s);
        let gaps = self.annotations.gaps_in(&grid, duration_s, pulse.metre);
        if !gaps.is_empty() {
            let Some(odds) = track.odds(goes_on)? else { return Ok(None) };
            grid.track_again(&gaps, &odds);
        }
        self.annotations.count_on(&mut grid, &gaps);
        grid.pulse = counted(self.pulse(heard.pulse()), self.recount(&grid));
        if let Some(remeasured) = self.remeasured.as_ref().filter(|_| self.whole_count().is_some()) {
            grid.bar = remeasured.typical_bar.pattern.clone();
        }
        Ok(Some(grid))
    }

    pub(super) fn recount(&self, grid: &Grid) -> Option<Count> {
        let first = self.annotations.beats.first().filter(|_| self.is_recounted)?;
        grid.count_of(grid.beats_in(&(first.time_s..f64::INFINITY)))
    }

    /// Its spans, each with a few words for its pulse.
    pub fn groove_marks(&self, track: &Track, groove: &Groove) -> Vec<Marked> {
        let marked = |span_s: &Range<f64>| {
            let pulse = self.passage_pulse(span_s, groove.pulse, track.tagged()).stated();
            let metre = pulse.metre.map(|_| format!(" · {}", pulse.metre_in_words())).unwrap_or_default();
            Marked::new(span_s.clone(), &pulse.bpm_in_figures().map_or("free".into(), |bpm| bpm + &metre))
        };
        groove.spans_s.iter().map(marked).collect()
    }

    pub fn sheet(&self, track: &Track) -> Sheet {
        let (title, artist) = (track.title().into(), track.tags.artist.clone().unwrap_or_default());
        Sheet { annotations: self.annotations.clone(), title, artist, duration_s: track.duration_s().unwrap_or(0.0) }
    }
}

fn counted(pulse: Pulse, count: Option<Count>) -> Pulse {
    count.map_or(pulse, |count| count.applied_to(pulse))
}
