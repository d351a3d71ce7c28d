//! Sonic Visualiser's CSV. Without a header, the columns are those of its layers: time; time and label; time, value and
//! label; or time, value, duration and label.

use csv::StringRecord;

use super::Marked;
use super::fault::{Fault, Flaw, seconds, within_track};
use crate::units::{cell, uncell};

#[derive(Clone, Copy)]
struct Columns {
    time: usize,
    duration: Option<usize>,
    end: Option<usize>,
    label: Option<usize>,
}

impl Columns {
    fn named(header: &StringRecord) -> Option<Self> {
        let find = |names: &[&str]| {
            let first_word = |name: &str| name.split([' ', '_', '(']).next().unwrap_or("").to_lowercase();
            header.iter().position(|name| names.contains(&&*first_word(name)))
        };
        let label = find(&["label", "name", "text"]).or(find(&["value"]));
        let time = find(&["time", "start"]).filter(|_| header.iter().all(|name| seconds(name).is_err()))?;
        Some(Self { time, duration: find(&["duration"]), end: find(&["end"]), label })
    }

    fn of(record: &StringRecord) -> Self {
        Self {
            time: 0,
            duration: (record.len() > 3).then_some(2),
            end: None,
            label: (record.len() > 1).then_some(record.len() - 1),
        }
    }

    fn label(self, record: &StringRecord, end_s: f64) -> Result<Marked, Flaw> {
        let field = |column: Option<usize>| record.get(column?).filter(|field| !field.is_empty());
        let start_s = seconds(record.get(self.time).unwrap_or(""))?;
        let [duration_s, until_s] = [self.duration, self.end].map(|column| field(column).map(seconds).transpose());
        let until_s = until_s?.unwrap_or(start_s + duration_s?.unwrap_or(0.0));
        Ok(Marked::new(within_track(start_s..until_s, end_s)?, uncell(field(self.label).unwrap_or(""))))
    }
}

pub fn parse(text: &str, end_s: f64) -> Result<Vec<Marked>, Fault> {
    let is_row = |line: &str| {
        !line.trim_matches([' ', ',', ';', '\t']).is_empty() && !line.starts_with("# ") && !line.starts_with("sep=")
    };
    let mut rows = (1..).zip(text.lines()).filter(|(_, line)| is_row(line)).peekable();
    // A semicolon or a tab after the first field means that commas are decimal, unless a comma has ended that field.
    let first = rows.peek().map_or("", |(_, line)| line);
    let delimiter = match first.split_once([';', '\t']) {
        Some((head, _)) if !head.contains(',') || seconds(head.trim_matches('"')).is_ok() => {
            first.as_bytes()[head.len()]
        }
        _ => b',',
    };
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).buffer_capacity(256);
    let (mut named, mut labels) = (None, Vec::new());
    for (place, (number, line)) in rows.enumerate() {
        // The line's end stays in a field whose quote is open.
        let mut record =
            builder.from_reader(format!("{line}\n").as_bytes()).records().flatten().next().unwrap_or_default();
        if record.iter().any(|field| field.contains('\n')) {
            return Err(Flaw::OpenQuote.at(number));
        }
        record.trim();
        match Columns::named(&record).filter(|_| place == 0) {
            Some(columns) => named = Some(columns),
            None => labels
                .push(named.unwrap_or(Columns::of(&record)).label(&record, end_s).map_err(|flaw| flaw.at(number))?),
        }
    }
    Ok(labels)
}

/// As a layer of regions.
pub fn write(labels: &[Marked]) -> String {
    let row = |Marked { span_s, text }: &Marked| {
        format!("{:.6},0,{:.6},\"{}\"\n", span_s.start, span_s.end - span_s.start, cell(text).replace('"', "\"\""))
    };
    ["TIME,VALUE,DURATION,LABEL\n".into()].into_iter().chain(labels.iter().map(row)).collect()
}
