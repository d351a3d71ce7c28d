//! Annotations as one list of labels, for the formats that have no kinds.
//!
//! A label with a length is a section, or a subsection if it overlaps one. One without is a note, unless it says "beat"
//! or "downbeat". Where that would be wrong, the text starts with `section: `, `subsection: ` or `note: `.

use super::fault::seconds;
use super::marks::to_microseconds;
use super::points::{self, position};
use super::{Annotations, Marked, OwnBeat, Tier};
use crate::dsp::stats;

const SECTION: &str = "section: ";
const SUBSECTION: &str = "subsection: ";
const NOTE: &str = "note: ";
const LAST: &str = ", last";
const BEATLESS: &str = "no beats";
/// So many points that are all numbered like `3` or `12.3` are beats, as Sonic Visualiser numbers taps.
const LEAST_NUMBERED_BEATS: usize = 8;
/// Sections may overlap by this much, from rounding, and are then made to touch.
const OVERLAP_S: f64 = 0.01;

/// The rows of a file.
pub struct Labels {
    pub all: Vec<Marked>,
    /// Whether it has a column for their ends or lengths.
    pub has_ends: bool,
}

fn named_beat(Marked { span_s, text }: &Marked) -> Option<OwnBeat> {
    let (text, ends_run) = text.strip_suffix(LAST).map_or((&**text, false), |text| (text, true));
    let (text, metre) = match text.split_once(" in ") {
        Some((text, metre)) => (text, Some(metre.parse().ok()?)),
        None => (text, None),
    };
    let (is_moved, rest) = text.strip_prefix("moved ").map_or((false, text), |rest| (true, rest));
    let (rest, moved_from_s) = match rest.split_once(" from ").filter(|_| is_moved) {
        Some((rest, time)) => (rest, Some(seconds(time).ok()?)),
        None => (rest, None),
    };
    let beat = match rest {
        "downbeat" => OwnBeat::anchor(span_s.start),
        "beat" => OwnBeat::new(span_s.start, None),
        _ => OwnBeat::new(span_s.start, Some(position(rest.strip_prefix("beat ")?)?)),
    };
    span_s.is_empty().then_some(OwnBeat { is_moved, moved_from_s, metre, ends_run, ..beat })
}

fn beat_label(&OwnBeat { time_s, position, is_moved, moved_from_s, is_anchor, metre, ends_run }: &OwnBeat) -> Marked {
    let kind = match position {
        _ if is_anchor => "downbeat".into(),
        Some(position) => format!("beat {position}"),
        None => "beat".into(),
    };
    let origin = moved_from_s.map(|from_s| format!(" from {}", to_microseconds(from_s))).unwrap_or_default();
    let metre = metre.map(|metre| format!(" in {metre}")).unwrap_or_default();
    let (moved, last) = (if is_moved { "moved " } else { "" }, if ends_run { LAST } else { "" });
    Marked::new(time_s..time_s, &format!("{moved}{kind}{origin}{metre}{last}"))
}

/// ASAP calls a downbeat `db` and any other beat `b` or `bR`. A time signature and a key may follow.
fn is_of_asap(label: &Marked) -> bool {
    label.span_s.is_empty() && matches!(label.text.split(',').next(), Some("db" | "b" | "bR"))
}

fn asap_beats(labels: &[Marked]) -> Vec<OwnBeat> {
    let (mut last, mut metre) = (None::<u8>, None);
    let beat = |label: &Marked| {
        let mut words = label.text.split(',');
        last = if words.next() == Some("db") { Some(1) } else { last.map(|last| last.saturating_add(1)) };
        metre = words.next().and_then(|word| word.parse().ok()).or(metre);
        OwnBeat { metre: metre.take_if(|_| last == Some(1)), ..OwnBeat::new(label.span_s.start, last) }
    };
    labels.iter().map(beat).collect()
}

impl Annotations {
    pub(super) fn to_labels(&self) -> Vec<Marked> {
        let marked = |prefix: &str, marked: &Marked, is_misread: bool| {
            let has_prefix =
                [SECTION, SUBSECTION, NOTE].iter().any(|prefix| marked.text.starts_with(prefix.trim_end()));
            let prefix = if is_misread || has_prefix || marked.text == BEATLESS { prefix } else { "" };
            Marked::new(marked.span_s.clone(), &format!("{prefix}{}", marked.text))
        };
        let note = |note: &Marked| {
            let is_like_beat = named_beat(note).is_some() || position(&note.text).is_some() || is_of_asap(note);
            marked(NOTE, note, !note.span_s.is_empty() || is_like_beat)
        };
        let subsection = |part: &Marked| {
            let holds_it =
                |Marked { span_s, .. }: &Marked| span_s.start <= part.span_s.start && part.span_s.end <= span_s.end;
            marked(SUBSECTION, part, !self.sections.iter().any(holds_it))
        };
        let mut labels: Vec<Marked> = self.sections.iter().map(|section| marked(SECTION, section, false)).collect();
        labels.extend(self.subsections.iter().map(subsection).chain(self.notes.iter().map(note)));
        labels.extend(self.beats.iter().map(beat_label));
        labels.extend(self.beatless_s.iter().map(|span_s| Marked::new(span_s.clone(), BEATLESS)));
        stats::sort_by_number(&mut labels, |label| label.span_s.start);
        labels
    }

    /// `are_beats` if the file can hold nothing else.
    pub(super) fn from_labels(Labels { mut all, has_ends }: Labels, are_beats: bool, duration_s: f64) -> Self {
        stats::sort_by_number(&mut all, |label| label.span_s.start);
        let plain = if all.iter().all(is_of_asap) && all.iter().any(|label| label.text.starts_with("db")) {
            Some(Self { beats: asap_beats(&all), ..Self::default() })
        } else if are_beats {
            Some(points::beats(&all))
        } else {
            points::read(&all, duration_s).filter(|_| !has_ends)
        };
        let mut annotations = plain.unwrap_or_else(|| Self::of_mixed_kinds(all));
        annotations.sort();
        annotations
    }

    fn of_mixed_kinds(labels: Vec<Marked>) -> Self {
        let numbered = |label: &Marked| position(&label.text).filter(|_| label.span_s.is_empty());
        // A count that never starts again is of cues, not of places in a bar.
        let has_numbered_beats = labels.iter().filter_map(numbered).count() >= LEAST_NUMBERED_BEATS
            && labels.iter().filter(|label| numbered(label) == Some(1)).count() > 1;
        let (mut annotations, mut regions) = (Self::default(), Vec::new());
        for label in labels {
            let position = numbered(&label).filter(|_| has_numbered_beats);
            if let Some(beat) = named_beat(&label).or(position.map(|_| OwnBeat::new(label.span_s.start, position))) {
                annotations.beats.push(beat);
            } else if let Some(note) = without(NOTE, &label) {
                annotations.notes.push(note);
            } else if label.span_s.is_empty() {
                annotations.notes.push(without(SECTION, &label).unwrap_or(label));
            } else if label.text == BEATLESS {
                annotations.beatless_s.push(label.span_s);
            } else {
                regions.push(label);
            }
        }
        // Of two that start together, the longer holds the other.
        regions.sort_by(|a, b| a.span_s.start.total_cmp(&b.span_s.start).then(b.span_s.end.total_cmp(&a.span_s.end)));
        for region in regions {
            match without(SUBSECTION, &region) {
                Some(part) => annotations.push_section(Tier::Subsection, part),
                None => annotations.push_section(Tier::Section, without(SECTION, &region).unwrap_or(region)),
            }
        }
        annotations
    }

    /// After those that start earlier. One that overlaps them goes a tier down, or becomes a note, so that nothing is
    /// lost.
    pub(super) fn push_section(&mut self, tier: Tier, mut section: Marked) {
        let list = if tier == Tier::Section { &mut self.sections } else { &mut self.subsections };
        let free_s = list.last().map_or(0.0, |last| last.span_s.end);
        if section.span_s.start >= free_s - OVERLAP_S && section.span_s.end > section.span_s.start.max(free_s) {
            section.span_s.start = section.span_s.start.max(free_s);
            list.push(section);
        } else if tier == Tier::Section {
            self.push_section(Tier::Subsection, section);
        } else {
            self.notes.push(section);
        }
    }
}

fn without(prefix: &str, label: &Marked) -> Option<Marked> {
    label.text.strip_prefix(prefix.trim_end()).map(|text| Marked::new(label.span_s.clone(), text))
}
