//! The annotations of one recording. The store keeps them as JSON, so a field may be added but never renamed.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::analysis::Metre;
use crate::dsp::stats;
use crate::units::{counted, listed};

/// Programs disagree about a file's length by less than this.
pub const SLACK_S: f64 = 1.0;
pub const SHORTEST_BEAT_S: f64 = 0.02;
pub const MOST_POSITIONS: u8 = 24;
/// Two beats have room for another between them if they are so many apart.
pub const LEAST_ROOM_BEATS: f64 = 1.5;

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

    pub(super) fn reword(&mut self, text: &str) {
        *self = Self::new(self.span_s.clone(), text);
    }
}

/// The two levels of a track's form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tier {
    Section,
    Subsection,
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
    /// Whether it is a downbeat that was placed alone, which leaves the other beats of its bar to the tracker.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_anchor: bool,
    /// On a downbeat: that of its bar and of all that follow, up to the next that names one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub metre: Option<Metre>,
    /// Whether the found beats return between it and the next own one, where a pause would otherwise be meant.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ends_run: bool,
}

impl OwnBeat {
    /// One of a run.
    pub fn new(time_s: f64, position: Option<u8>) -> Self {
        Self { time_s, position, is_moved: false, moved_from_s: None, is_anchor: false, metre: None, ends_run: false }
    }

    pub fn anchor(time_s: f64) -> Self {
        Self { is_anchor: true, ..Self::new(time_s, Some(1)) }
    }
}

/// Each list is in the order of time, and no two sections of one tier overlap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Annotations {
    pub sections: Vec<Marked>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub subsections: Vec<Marked>,
    pub beats: Vec<OwnBeat>,
    /// Where there are no beats but the user's own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub beatless_s: Vec<Range<f64>>,
    pub notes: Vec<Marked>,
}

impl Annotations {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Whether the user has said anything of the beats.
    pub fn has_beats(&self) -> bool {
        !self.beats.is_empty() || !self.beatless_s.is_empty()
    }

    pub fn tier(&self, tier: Tier) -> &[Marked] {
        if tier == Tier::Section { &self.sections } else { &self.subsections }
    }

    /// The user's own, as soon as there are any.
    pub fn sections_or<'a>(&'a self, guessed: &'a [Marked]) -> &'a [Marked] {
        if self.sections.is_empty() { guessed } else { &self.sections }
    }

    /// How many marks it has of all kinds.
    pub fn size(&self) -> usize {
        self.counts().iter().map(|(count, _)| count).sum()
    }

    fn counts(&self) -> [(usize, &'static str); 5] {
        [
            (self.sections.len(), "section"),
            (self.subsections.len(), "subsection"),
            (self.beats.len(), if self.beats.iter().all(|beat| beat.is_anchor) { "downbeat" } else { "beat" }),
            (self.beatless_s.len(), "beatless passage"),
            (self.notes.len(), "note"),
        ]
    }

    pub fn in_words(&self) -> String {
        self.in_brief().unwrap_or("nothing".into())
    }

    /// Such as "2 sections and 1 note". None if there is nothing.
    pub fn in_brief(&self) -> Option<String> {
        listed(self.counts().into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun)))
    }

    /// Those of its kinds that `other` has too.
    pub fn replaced_by(&self, other: &Self) -> Self {
        fn kept_if<T: Clone>(own: &[T], is_kept: bool) -> Vec<T> {
            if is_kept { own.into() } else { Vec::new() }
        }
        Self {
            sections: kept_if(&self.sections, !other.sections.is_empty()),
            subsections: kept_if(&self.subsections, !other.subsections.is_empty()),
            beats: kept_if(&self.beats, other.has_beats()),
            beatless_s: kept_if(&self.beatless_s, other.has_beats()),
            notes: kept_if(&self.notes, !other.notes.is_empty()),
        }
    }

    /// Whether the two differ in their sections and subsections at most.
    pub fn differs_only_in_form(&self, other: &Self) -> bool {
        (&self.beats, &self.beatless_s, &self.notes) == (&other.beats, &other.beatless_s, &other.notes)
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
        let beatless = among(&self.beatless_s, &other.beatless_s, |span_s, _| span_s.start);
        let marked =
            [(&self.sections, &other.sections), (&self.subsections, &other.subsections), (&self.notes, &other.notes)];
        let marked = marked.map(|(own, other)| among(own, other, of_marked));
        marked.into_iter().chain([beats, beatless]).flatten().reduce(f64::min)
    }

    fn map_times(&mut self, change: impl Fn(f64) -> f64) {
        let marked = self.sections.iter_mut().chain(&mut self.subsections).chain(&mut self.notes);
        for span_s in marked.map(|marked| &mut marked.span_s).chain(&mut self.beatless_s) {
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
        for place in 0..self.beats.len() {
            let length_s =
                |first: usize| self.beats.get(first..first.wrapping_add(2)).map(|pair| pair[1].time_s - pair[0].time_s);
            let beside_s = length_s(place.wrapping_sub(1)).or(length_s(place + 1)).unwrap_or(0.0);
            let has_room = length_s(place).is_some_and(|length_s| length_s > LEAST_ROOM_BEATS * beside_s);
            self.beats[place].ends_run &= has_room;
        }
        stats::sort_by_number(&mut self.beatless_s, |span_s| span_s.start);
        for list in [&mut self.sections, &mut self.subsections, &mut self.notes] {
            stats::sort_by_number(list, |mark| mark.span_s.start);
        }
    }
}
