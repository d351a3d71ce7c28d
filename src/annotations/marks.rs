//! The annotations of one recording. The store keeps them as JSON, so a field may be added but never renamed.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::dsp::stats;
use crate::units::{counted, listed};

/// Programs disagree about a file's length by less than this.
pub const SLACK_S: f64 = 1.0;

/// As the files have times, so that a start plus a length is the next start.
pub fn to_microseconds(time_s: f64) -> f64 {
    (1e6 * time_s).round() / 1e6
}

/// A section or a note. A note at one moment has a span of no length.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Marked {
    pub span_s: Range<f64>,
    pub text: String,
}

impl Marked {
    /// The text is kept to one line, as every file format needs.
    pub fn new(span_s: Range<f64>, text: &str) -> Self {
        Self { span_s, text: text.replace(char::is_control, " ").trim().into() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct OwnBeat {
    pub time_s: f64,
    /// One on a downbeat. None counts on from the beat before.
    pub position: Option<u8>,
    /// Whether it is one found beat that was moved, as against one of a run that takes the place of all under it.
    pub is_moved: bool,
    /// Where that one was, so that a long move is not taken for a short one of its neighbour.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub moved_from_s: Option<f64>,
}

impl OwnBeat {
    /// One of a run.
    pub fn new(time_s: f64, position: Option<u8>) -> Self {
        Self { time_s, position, is_moved: false, moved_from_s: None }
    }
}

/// Each list is in the order of time, and no two sections overlap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Annotations {
    pub sections: Vec<Marked>,
    pub beats: Vec<OwnBeat>,
    pub notes: Vec<Marked>,
}

impl Annotations {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The user's own, as soon as there are any.
    pub fn sections_or<'a>(&'a self, guessed: &'a [Marked]) -> &'a [Marked] {
        if self.sections.is_empty() { guessed } else { &self.sections }
    }

    pub fn in_words(&self) -> String {
        format!(
            "{}, {} and {}",
            counted(self.sections.len(), "section"),
            counted(self.beats.len(), "beat"),
            counted(self.notes.len(), "note")
        )
    }

    /// Such as "2 sections and 1 note". None if there is nothing.
    pub fn in_brief(&self) -> Option<String> {
        let counts = [(self.sections.len(), "section"), (self.beats.len(), "beat"), (self.notes.len(), "note")];
        listed(counts.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun)))
    }

    /// Those of its kinds that `other` has too.
    pub fn replaced_by(&self, other: &Self) -> Self {
        fn kept_if<T: Clone>(own: &[T], other: &[T]) -> Vec<T> {
            if other.is_empty() { Vec::new() } else { own.into() }
        }
        Self {
            sections: kept_if(&self.sections, &other.sections),
            beats: kept_if(&self.beats, &other.beats),
            notes: kept_if(&self.notes, &other.notes),
        }
    }

    /// The earliest place at which the two differ.
    pub fn first_difference_s(&self, other: &Self) -> Option<f64> {
        fn among<T: PartialEq>(a: &[T], b: &[T], time_s: impl Fn(&T, Option<&T>) -> f64) -> Option<f64> {
            let place = a.iter().zip(b).take_while(|(a, b)| a == b).count();
            let (a, b) = (a.get(place), b.get(place));
            a.map(|a| time_s(a, b)).into_iter().chain(b.map(|b| time_s(b, a))).reduce(f64::min)
        }
        let of_marked = |own: &Marked, other: Option<&Marked>| {
            let has_other_end =
                other.is_some_and(|other| other.span_s.start == own.span_s.start && other.text == own.text);
            if has_other_end { own.span_s.end } else { own.span_s.start }
        };
        let beats = among(&self.beats, &other.beats, |beat, _| beat.time_s);
        let marked = [among(&self.sections, &other.sections, of_marked), among(&self.notes, &other.notes, of_marked)];
        marked.into_iter().chain([beats]).flatten().reduce(f64::min)
    }

    fn map_times(&mut self, change: impl Fn(f64) -> f64) {
        for Marked { span_s, .. } in self.sections.iter_mut().chain(&mut self.notes) {
            *span_s = change(span_s.start)..change(span_s.end);
        }
        for beat in &mut self.beats {
            (beat.time_s, beat.moved_from_s) = (change(beat.time_s), beat.moved_from_s.map(&change));
        }
    }

    /// For audio that has everything so much later. Times may then lie outside it.
    pub fn shifted(mut self, shift_s: f64) -> Self {
        if shift_s != 0.0 {
            self.map_times(|time_s| to_microseconds(time_s + shift_s));
        }
        self
    }

    /// Sections and notes keep their places in their lists, by which edits name them.
    pub fn within(mut self, duration_s: f64) -> Self {
        self.beats.retain(|beat| (0.0..duration_s + SLACK_S).contains(&beat.time_s));
        self.map_times(|time_s| if time_s > duration_s + SLACK_S { duration_s } else { time_s.max(0.0) });
        self
    }

    pub(super) fn sort(&mut self) {
        stats::sort_by_number(&mut self.beats, |mark| mark.time_s);
        self.beats.dedup_by(|beat, last| beat.time_s - last.time_s < 0.001);
        for list in [&mut self.sections, &mut self.notes] {
            stats::sort_by_number(list, |mark| mark.span_s.start);
        }
    }
}
