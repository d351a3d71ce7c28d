//! Files that give each row a time and no end, as the published corpora have their beats and their sections.

use super::marks::MOST_POSITIONS;
use super::{Annotations, Marked, OwnBeat};

/// So many times with no words are beats.
const LEAST_BARE_BEATS: usize = 8;

/// From `3`, `3.0` or `12.3`.
pub(super) fn position(text: &str) -> Option<u8> {
    let (bar, position) = match text.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.bytes().all(|digit| digit == b'0') => ("0", whole),
        parts => parts.unwrap_or(("0", text)),
    };
    bar.parse::<u32>().ok().and(position.parse().ok()).filter(|position| (1..=MOST_POSITIONS).contains(position))
}

/// A place in the bar, perhaps with the number of the bar after it, as Harmonix has them.
fn place(text: &str) -> Option<u8> {
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    position(text.split_whitespace().next().filter(|_| text.split_whitespace().all(is_number))?)
}

/// Every label is one, whatever it says.
pub fn beats(labels: &[Marked]) -> Annotations {
    let first_word = |label: &Marked| label.text.split_whitespace().next().and_then(|word| word.parse::<f32>().ok());
    let counts_from_zero = labels
        .array_windows()
        .filter(|three| <[Marked; 3]>::each_ref(three).map(first_word) == [0.0, 1.0, 2.0].map(Some))
        .count()
        > 1;
    let beat = |label: &Marked| {
        let shifted = first_word(label).filter(|_| counts_from_zero).map(|number| (number + 1.0).to_string());
        OwnBeat::new(label.span_s.start, place(shifted.as_ref().unwrap_or(&label.text)))
    };
    Annotations { beats: labels.iter().map(beat).collect(), ..Annotations::default() }
}

fn are_beats(labels: &[Marked]) -> bool {
    let places: Option<Vec<u8>> = labels.iter().map(|label| place(&label.text)).collect();
    // A count that never starts again is of cues.
    places.is_some_and(|places| places.iter().skip(1).any(|&place| place == 1))
        || (labels.len() >= LEAST_BARE_BEATS && labels.iter().all(|label| label.text.is_empty()))
}

/// Each runs until the next, as in SALAMI and Harmonix. None unless they close as those do.
fn sections(labels: &[Marked], duration_s: f64) -> Option<Annotations> {
    let says = |label: &Marked, word: &str| label.text.eq_ignore_ascii_case(word);
    let [before_last, last] = labels.last_chunk()?;
    if !(says(last, "end") || says(last, "silence") || says(before_last, "end")) {
        return None;
    }
    let ends_s = labels.iter().skip(1).map(|next| next.span_s.start).chain([duration_s]);
    let all = labels.iter().zip(ends_s).map(|(label, end_s)| Marked::new(label.span_s.start..end_s, &label.text));
    let sections = all.filter(|section| !section.span_s.is_empty() && !says(section, "end")).collect();
    Some(Annotations { sections, ..Annotations::default() })
}

/// Of labels in the order of time. None if they are neither beats nor sections.
pub fn read(labels: &[Marked], duration_s: f64) -> Option<Annotations> {
    if are_beats(labels) { Some(beats(labels)) } else { sections(labels, duration_s) }
}
