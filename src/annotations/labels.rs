//! Annotations as one list of labels, for the two formats that have no kinds.
//!
//! A label with a length is a section, unless it overlaps an earlier one. One without is a note, unless it says "beat".
//! Where that would be wrong, the text starts with `section: ` or `note: `.

use super::fault::seconds;
use super::marks::to_microseconds;
use super::{Annotations, Marked, OwnBeat};
use crate::dsp::stats;

const SECTION: &str = "section: ";
const NOTE: &str = "note: ";
/// So many points that are all numbered like `3` or `12.3` are beats, as Sonic Visualiser numbers taps.
const LEAST_NUMBERED_BEATS: usize = 8;
const MOST_POSITIONS: u8 = 24;
/// Sections may overlap by this much, from rounding, and are then made to touch.
const OVERLAP_S: f64 = 0.01;

fn position(text: &str) -> Option<u8> {
    let (bar, position) = text.rsplit_once('.').unwrap_or(("0", text));
    bar.parse::<u32>().ok().and(position.parse().ok()).filter(|position| (1..=MOST_POSITIONS).contains(position))
}

fn named_beat(Marked { span_s, text }: &Marked) -> Option<OwnBeat> {
    let (is_moved, rest) = text.strip_prefix("moved ").map_or((false, &**text), |rest| (true, rest));
    let (rest, moved_from_s) = match rest.split_once(" from ").filter(|_| is_moved) {
        Some((rest, time)) => (rest, Some(seconds(time).ok()?)),
        None => (rest, None),
    };
    let position = match rest.strip_prefix("beat")? {
        "" => None,
        number => Some(position(number.strip_prefix(' ')?)?),
    };
    span_s.is_empty().then_some(OwnBeat { time_s: span_s.start, position, is_moved, moved_from_s })
}

impl Annotations {
    pub(super) fn to_labels(&self) -> Vec<Marked> {
        let marked = |prefix: &str, marked: &Marked, is_misread: bool| {
            let is_misread =
                is_misread || [SECTION, NOTE].iter().any(|prefix| marked.text.starts_with(prefix.trim_end()));
            Marked::new(marked.span_s.clone(), &format!("{}{}", if is_misread { prefix } else { "" }, marked.text))
        };
        let note = |note: &Marked| {
            marked(NOTE, note, !note.span_s.is_empty() || named_beat(note).is_some() || position(&note.text).is_some())
        };
        let beat = |&OwnBeat { time_s, position, is_moved, moved_from_s }: &OwnBeat| {
            let number = position.map(|position| format!(" {position}")).unwrap_or_default();
            let origin = moved_from_s.map(|from_s| format!(" from {}", to_microseconds(from_s))).unwrap_or_default();
            Marked::new(time_s..time_s, &format!("{}beat{number}{origin}", if is_moved { "moved " } else { "" }))
        };
        let sections = self.sections.iter().map(|section| marked(SECTION, section, false));
        let mut labels: Vec<Marked> =
            sections.chain(self.notes.iter().map(note)).chain(self.beats.iter().map(beat)).collect();
        stats::sort_by_number(&mut labels, |label| label.span_s.start);
        labels
    }

    pub(super) fn from_labels(mut labels: Vec<Marked>) -> Self {
        stats::sort_by_number(&mut labels, |label| label.span_s.start);
        let numbered = |label: &Marked| position(&label.text).filter(|_| label.span_s.is_empty());
        // A count that never starts again is of cues, not of places in a bar.
        let has_numbered_beats = labels.iter().filter_map(numbered).count() >= LEAST_NUMBERED_BEATS
            && labels.iter().filter(|label| numbered(label) == Some(1)).count() > 1;
        let mut annotations = Self::default();
        for label in labels {
            let without = |prefix: &str| {
                label.text.strip_prefix(prefix.trim_end()).map(|text| Marked::new(label.span_s.clone(), text))
            };
            let position = numbered(&label).filter(|_| has_numbered_beats);
            let beat = named_beat(&label).or(position.map(|_| OwnBeat::new(label.span_s.start, position)));
            match (beat, without(NOTE)) {
                (Some(beat), _) => annotations.beats.push(beat),
                (None, Some(note)) => annotations.notes.push(note),
                (None, None) => annotations.push_section(without(SECTION).unwrap_or(label)),
            }
        }
        annotations.sort();
        annotations
    }

    /// After those that start earlier. One that cannot be a section becomes a note, so that nothing is lost.
    pub(super) fn push_section(&mut self, mut section: Marked) {
        let free_s = self.sections.last().map_or(0.0, |last| last.span_s.end);
        if section.span_s.start < free_s - OVERLAP_S || section.span_s.end <= section.span_s.start.max(free_s) {
            return self.notes.push(section);
        }
        section.span_s.start = section.span_s.start.max(free_s);
        self.sections.push(section);
    }
}
