//! Gathers the spans of a track into grooves, each with one description.
//!
//! Every span is described as a track would be. Neighbours that are alike are joined and described again, and a span
//! that is like an earlier one joins its groove. The longest span of a groove speaks for it.

use std::ops::Range;

use super::{Character, PackedFeature};
use crate::analysis::{Feature, Groove, Pulse, Readings, SHORTEST_SPAN_S, Window};

/// A span is compared with so many of the latest grooves. It bounds the memory and the time that a long mix takes.
const MOST_RECENT: usize = 64;
/// Of the patterns at one tempo. Two songs for one dance seldom reach it, and the verses of one song do.
const LEAST_LIKENESS: f32 = 0.78;
/// The cycles must be as alike, within this much.
const CYCLES_ALLOWANCE: f32 = 0.15;
/// A longer span is described by so much of its middle, and its first beat is then sought in so much of its start.
const DESCRIBED_S: f64 = 60.0;
const OPENING_S: f64 = 15.0;
const LONGEST_ENDING_S: f64 = 12.0;
/// So much of a span is kept whatever the next one claims.
const LEAST_KEPT_S: f64 = 4.0;
/// Spans that lie nearer than this are neighbours.
const SEAM_S: f64 = 1.6;

pub struct DescribedGroove {
    pub groove: Groove,
    pub feature: PackedFeature,
}

struct Heard {
    span_s: Range<f64>,
    character: Character,
    pulse: Pulse,
    /// The beat on which it begins, if its beats are sure there.
    entry_s: Option<f64>,
}

impl Heard {
    fn new(window: &Window, span_s: Range<f64>) -> Self {
        let margin_s = (span_s.end - span_s.start - DESCRIBED_S).max(0.0) / 2.0;
        let signal = window.passage(&(span_s.start + margin_s..span_s.end - margin_s));
        let (character, readings) = (Character::extract(&signal), signal.shared::<Readings>());
        let opening = if margin_s > 0.0 {
            window.passage(&(span_s.start..span_s.start + OPENING_S)).shared()
        } else {
            readings.clone()
        };
        let entry_s = opening.entry_s().map(|entry_s| span_s.start + entry_s);
        Self { span_s, character, pulse: readings.pulse(), entry_s }
    }

    fn length_s(&self) -> f64 {
        self.span_s.end - self.span_s.start
    }

    /// Whether, at the end of a track, it would be a last chord or a fade and no groove.
    fn is_loose_end(&self) -> bool {
        let has_beat = self.pulse.bpm.is_some() && !self.pulse.is_unsure();
        self.length_s() < if has_beat { SHORTEST_SPAN_S - 0.1 } else { LONGEST_ENDING_S }
    }

    /// None unless they are one groove.
    fn likeness(&self, other: &Self) -> Option<f32> {
        let pattern = self.character.pattern.compare(&other.character.pattern).at_same_tempo;
        let likeness = match (&self.character.cycles, &other.character.cycles) {
            (Some(own), Some(theirs)) => pattern.min(own.compare(theirs) + CYCLES_ALLOWANCE),
            (None, None) => pattern,
            _ => return None,
        };
        (likeness >= LEAST_LIKENESS).then_some(likeness)
    }
}

/// The earliest that the next span may begin. A window cannot hear a change just before its end, as the next one can.
fn earliest_end_s(span_s: &Range<f64>) -> f64 {
    (span_s.end - SHORTEST_SPAN_S).max(span_s.start + LEAST_KEPT_S)
}

struct Gathered {
    spans_s: Vec<Range<f64>>,
    longest: Heard,
}

impl Gathered {
    fn finish(self) -> DescribedGroove {
        let Self { spans_s, longest: Heard { character, pulse, .. } } = self;
        DescribedGroove { groove: Groove { spans_s, pulse }, feature: PackedFeature::new(character) }
    }
}

/// Follows a track through its windows.
#[derive(Default)]
pub struct GrooveFinder {
    finished: Vec<DescribedGroove>,
    /// The one that was heard last comes last.
    recent: Vec<Gathered>,
}

impl GrooveFinder {
    fn last_span_s(&mut self) -> Option<&mut Range<f64>> {
        self.recent.last_mut()?.spans_s.last_mut()
    }

    pub fn hear(&mut self, window: &Window) {
        let covered_s = self.last_span_s().map_or(0.0, |span_s| span_s.end);
        let is_own = |span_s: &Range<f64>| span_s.end > covered_s && span_s.start < window.own_s.end;
        let mut runs: Vec<Vec<Heard>> = Vec::new();
        for span_s in window.spans_s().into_iter().filter(is_own) {
            if let Some(last_s) = self.last_span_s()
                && span_s.start < earliest_end_s(last_s)
                && span_s.end < covered_s + SHORTEST_SPAN_S - SEAM_S
            {
                // The little that the window before had not heard of its last span.
                last_s.end = span_s.end;
                continue;
            }
            let heard = Heard::new(window, span_s);
            let goes_on =
                |last: &Heard| heard.span_s.start < last.span_s.end + SEAM_S && heard.likeness(last).is_some();
            match runs.last_mut().filter(|run| run.last().is_some_and(goes_on)) {
                Some(run) => run.push(heard),
                None => runs.push(vec![heard]),
            }
        }
        let end_s = runs.last().and_then(|run| run.last()).map(|last| last.span_s.end).filter(|_| window.is_last());
        for mut run in runs {
            let span_s = run[0].span_s.start..run[run.len() - 1].span_s.end;
            let heard = if run.len() == 1 { run.remove(0) } else { Heard::new(window, span_s) };
            let is_ending = Some(heard.span_s.end) == end_s && heard.is_loose_end();
            match self.last_span_s().filter(|last_s| is_ending && heard.span_s.start < last_s.end + SEAM_S) {
                Some(last_s) => last_s.end = heard.span_s.end,
                None => self.add(heard),
            }
        }
    }

    fn add(&mut self, heard: Heard) {
        let mut span_s = heard.span_s.clone();
        if let Some(last_s) = self.last_span_s() {
            // It starts on a beat, so that it can be played from there, and the last gives way or keeps up.
            let is_adjacent = span_s.start < last_s.end + SEAM_S;
            let start_s = heard.entry_s.unwrap_or(span_s.start);
            let is_near = is_adjacent && start_s > earliest_end_s(last_s);
            span_s.start = if is_near { start_s } else { start_s.max(last_s.end) };
            span_s.start = (100.0 * span_s.start).round() / 100.0;
            last_s.end = if is_adjacent { span_s.start } else { last_s.end.min(span_s.start) };
        }
        let alike =
            self.recent.iter().enumerate().filter_map(|(at, known)| Some((at, heard.likeness(&known.longest)?)));
        let mut gathered = match alike.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((place, _)) => {
                let known = self.recent.remove(place);
                if heard.length_s() > known.longest.length_s() { Gathered { longest: heard, ..known } } else { known }
            }
            None => Gathered { spans_s: Vec::new(), longest: heard },
        };
        match gathered.spans_s.last_mut().filter(|last_s| span_s.start < last_s.end + SEAM_S) {
            Some(last_s) => last_s.end = span_s.end,
            None => gathered.spans_s.push(span_s),
        }
        self.recent.push(gathered);
        if self.recent.len() > MOST_RECENT {
            self.finished.push(self.recent.remove(0).finish());
        }
    }

    /// In the order in which they first occur.
    pub fn finish(mut self) -> Vec<DescribedGroove> {
        self.finished.extend(self.recent.into_iter().map(Gathered::finish));
        self.finished.sort_by(|a, b| a.groove.spans_s[0].start.total_cmp(&b.groove.spans_s[0].start));
        self.finished
    }
}
