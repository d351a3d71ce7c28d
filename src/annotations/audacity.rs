//! Audacity's label files: a start, an end and a text on each line, with tabs between.

use super::Marked;
use super::fault::{Fault, Flaw, seconds, within_track};

/// Hand-written files have spaces for tabs, and Audacity takes a label with no end.
fn label(line: &str, end_s: f64) -> Result<Marked, Flaw> {
    let field = |text| str::split_once(text, if line.contains('\t') { '\t' } else { ' ' }).unwrap_or((text, ""));
    let (start, rest) = field(line.trim_start_matches(' '));
    let (start_s, (end, text)) = (seconds(start)?, field(rest.trim_start_matches(' ')));
    let (until_s, text) = match seconds(end) {
        Ok(until_s) => (until_s, text),
        Err(flaw) if rest.trim_end().contains('\t') => return Err(flaw),
        Err(_) => (start_s, rest),
    };
    Ok(Marked::new(within_track(start_s..until_s, end_s)?, text))
}

pub fn parse(text: &str, end_s: f64) -> Result<Vec<Marked>, Fault> {
    // A line that starts with a backslash gives the frequencies of the label before it.
    let lines = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('\\') && !line.starts_with("# "));
    lines.map(|(number, line)| label(line, end_s).map_err(|flaw| flaw.at(number))).collect()
}

pub fn write(labels: &[Marked]) -> String {
    labels.iter().map(|Marked { span_s, text }| format!("{:.6}\t{:.6}\t{text}\n", span_s.start, span_s.end)).collect()
}
