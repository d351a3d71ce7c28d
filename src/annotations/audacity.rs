//! Lines of a start, perhaps an end, and a text, with tabs or spaces between: Audacity's labels, `.lab` and `.beats`.

use super::Marked;
use super::fault::{Fault, Flaw, seconds, within_track};
use super::labels::Labels;

/// The first field and the rest. Hand-written files have spaces for tabs.
fn field<'a>(text: &'a str, line: &str) -> (&'a str, &'a str) {
    let text = text.trim_start_matches(' ');
    text.split_once(if line.contains('\t') { '\t' } else { ' ' }).unwrap_or((text, ""))
}

/// With their numbers. One that starts with a backslash gives the frequencies of the label before it.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_label = |line: &str| !line.trim().is_empty() && !line.starts_with('\\') && !line.starts_with("# ");
    (1..).zip(text.lines()).filter(move |(_, line)| is_label(line))
}

/// Whether the second field is a time that most lines end at, and not a word or a place in the bar.
fn has_ends(text: &str) -> bool {
    let is_forward = |(_, line): (usize, &str)| {
        let (start, rest) = field(line, line);
        Some(seconds(start).ok()? <= seconds(field(rest, line).0).ok()?)
    };
    let spans: Vec<bool> = lines(text).filter_map(is_forward).collect();
    let forward = spans.iter().filter(|&&is_forward| is_forward).count();
    // The first few beats of a file may well come before their places' numbers.
    forward > 0 && spans.len() - forward <= 1.max(spans.len() / 10)
}

/// Whether each time has a place in the bar and the number of that bar, which could pass for a value and a length.
fn counts_bars(text: &str) -> bool {
    let count = |(_, line): (usize, &str)| {
        let numbers: Option<Vec<f64>> = line.split_whitespace().map(|word| seconds(word).ok()).collect();
        <[f64; 3]>::try_from(numbers?).ok()
    };
    let goes_on = |&[[_, place, bar], [_, next_place, next_bar]]: &[[f64; 3]; 2]| {
        [[place + 1.0, bar], [1.0, bar + 1.0]].contains(&[next_place, next_bar])
    };
    let counts: Option<Vec<[f64; 3]>> = lines(text).map(count).collect();
    counts.is_some_and(|counts| counts.len() > 3 && counts.array_windows().all(goes_on))
}

/// Whether it is rather a table: with a header, with other delimiters, or with the values of a layer of regions.
pub fn is_table(text: &str) -> bool {
    let is_layer = |(_, line): (usize, &str)| {
        let fields: Vec<&str> = line.split('\t').collect();
        let has_length = fields.len() > 2 && fields[..3].iter().all(|field| seconds(field).is_ok());
        has_length && (fields.len() > 3 || fields[2].contains(['.', ',']))
    };
    let has_labels = || lines(text).all(|(_, line)| line.split('\t').count() > 3);
    lines(text).next().is_some_and(|(_, line)| seconds(field(line, line).0).is_err())
        || (lines(text).all(is_layer) && !counts_bars(text) && (has_labels() || !has_ends(text)))
}

fn label(line: &str, has_ends: bool, end_s: f64) -> Result<Marked, Flaw> {
    let (start, rest) = field(line, line);
    let (start_s, (end, text)) = (seconds(start)?, field(rest, line));
    // Audacity takes a label with no end among the others.
    let (until_s, text) = match seconds(end) {
        Ok(until_s) if has_ends => (until_s, text),
        Err(flaw) if has_ends && rest.trim_end().contains('\t') => return Err(flaw),
        _ => (start_s, rest),
    };
    Ok(Marked::new(within_track(start_s..until_s, end_s)?, text))
}

/// Where the lines `are_beats`, a second time can only repeat the first.
pub fn parse(text: &str, are_beats: bool, end_s: f64) -> Result<Labels, Fault> {
    let repeats_its_time = |(_, line): (usize, &str)| {
        let (start, rest) = field(line, line);
        start == field(rest, line).0
    };
    let has_ends = if are_beats { lines(text).all(repeats_its_time) } else { has_ends(text) && !counts_bars(text) };
    let all = lines(text).map(|(number, line)| label(line, has_ends, end_s).map_err(|flaw| flaw.at(number)));
    Ok(Labels { all: all.collect::<Result<_, _>>()?, has_ends })
}

pub fn write(labels: &[Marked]) -> String {
    labels.iter().map(|Marked { span_s, text }| format!("{:.6}\t{:.6}\t{text}\n", span_s.start, span_s.end)).collect()
}
