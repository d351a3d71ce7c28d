//! The user's work on one track, and the one place where it meets what was measured.
//!
//! The audio gives a pulse, at the level that a tag may choose. Corrections outrank that, and the user's own beats
//! outrank both wherever they reach. A swing that is not corrected is measured between the beats that result.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::Corrections;
use crate::analysis::{Confidence, Count, Grid, Pulse, TypicalBar, Wanted};
use crate::annotations::{Annotations, Sheet};
use crate::library::{GridError, Store, Track};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Own {
    pub corrections: Corrections,
    pub annotations: Annotations,
    /// Of the own beats, if they speak for the whole track.
    pub(super) count: Option<Count>,
    /// Between the corrected beats, once it has been measured.
    pub(super) typical_bar: Option<TypicalBar>,
    /// Stands for all that a typical bar depends on.
    pub(super) typical_bar_key: u64,
}

impl Own {
    /// Of a recording of this length, with this pulse as measured.
    pub(super) fn new(corrections: Corrections, annotations: Annotations, duration_s: f64, measured: Pulse) -> Self {
        let has_no_other = corrections.pulse.or(measured).bpm.is_none();
        let count = annotations.count_in(&(0.0..duration_s)).or_else(|| annotations.count().filter(|_| has_no_other));
        let Corrections { pulse: Pulse { bpm, metre, .. }, downbeat_s } = corrections;
        let basis = (bpm, metre, downbeat_s, measured.bpm, measured.metre, &annotations.beats);
        let typical_bar_key = xxh3_64(&serde_json::to_vec(&basis).expect("they are only numbers"));
        Self { corrections, annotations, count, typical_bar: None, typical_bar_key }
    }

    /// Whether the user's beats set the tempo, so that a correction of it would change nothing.
    pub fn sets_tempo(&self) -> bool {
        self.count.is_some()
    }

    /// Whether they set the bars too.
    pub fn sets_bars(&self) -> bool {
        self.count.is_some_and(|count| count.beats_per_bar.is_some())
    }

    /// Whether anything lies at a time in the track.
    pub(super) fn has_marks(&self) -> bool {
        !self.annotations.is_empty() || self.corrections.downbeat_s.is_some()
    }

    /// Whether the beats are others than those that the index measured the swing between.
    pub(super) fn lacks_typical_bar(&self, measured: Pulse) -> bool {
        let corrected = self.corrections.pulse.or(measured);
        self.typical_bar.is_none()
            && (self.count.is_some() || (corrected.bpm.is_some() && !corrected.has_beat_of(measured)))
    }

    /// Of the whole track. Until a swing has been measured again, it is unknown.
    pub fn pulse(&self, measured: Pulse) -> Pulse {
        let remeasured = self.typical_bar.as_ref().map(|typical_bar| typical_bar.pulse().swing);
        let heard = match remeasured.or(self.lacks_typical_bar(measured).then_some(None)) {
            Some(swing) => Pulse { swing, confidence: Confidence { swing: 1.0, ..measured.confidence }, ..measured },
            None => measured,
        };
        counted(self.corrections.pulse.or(heard), self.count)
    }

    /// Of a passage, which was measured by itself. Corrections hold for it as far as it is like the track as measured.
    pub fn passage_pulse(&self, span_s: &Range<f64>, measured: Pulse, track: Wanted) -> Pulse {
        let (whole, of_track) = (self.pulse(track.pulse()), track.measured);
        let mut pulse = measured;
        if measured.has_beat_of(of_track) && self.count.is_none() {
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
        let mut grid = self.annotations.applied_to(found, track.duration_s().unwrap_or(0.0), downbeat_s);
        grid.pulse = self.pulse(heard.pulse());
        if let Some(typical_bar) = self.typical_bar.as_ref().filter(|_| self.count.is_some()) {
            grid.bar = typical_bar.pattern.clone();
        }
        Ok(Some(grid))
    }

    pub fn sheet(&self, track: &Track) -> Sheet {
        let (title, artist) = (track.title().into(), track.tags.artist.clone().unwrap_or_default());
        Sheet { annotations: self.annotations.clone(), title, artist, duration_s: track.duration_s().unwrap_or(0.0) }
    }
}

fn counted(pulse: Pulse, count: Option<Count>) -> Pulse {
    count.map_or(pulse, |count| count.applied_to(pulse))
}
