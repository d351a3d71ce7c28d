//! Tables of annotations: Sonic Visualiser's layers, and what people keep in spreadsheets.

use csv::StringRecord;

use super::Marked;
use super::columns::Columns;
use super::fault::{Fault, Flaw, seconds};
use super::labels::Labels;
use crate::units::{cell, counted};

/// A title may stand above the header.
const MOST_ROWS_TO_HEADER: usize = 5;

struct Row {
    line: usize,
    record: StringRecord,
}

/// A semicolon or a tab after the first field means that commas are decimal, unless a comma has ended that field.
fn delimiter(line: &str) -> u8 {
    match line.split_once([';', '\t']) {
        Some((head, _)) if !head.contains(',') || seconds(head.trim_matches('"')).is_ok() => {
            line.as_bytes()[head.len()]
        }
        _ => b',',
    }
}

fn rows(text: &str) -> Result<Vec<Row>, Fault> {
    let is_row = |line: &str| {
        !line.trim_matches([' ', ',', ';', '\t']).is_empty() && !line.starts_with("# ") && !line.starts_with("sep=")
    };
    let lines = (1..).zip(text.lines()).filter(|(_, line)| is_row(line));
    let first = lines.clone().map(|(_, line)| line).find(|line| line.contains([',', ';', '\t']));
    let mut builder = csv::ReaderBuilder::new();
    // With no other delimiter on any line, spaces part the columns.
    builder.delimiter(first.map_or(b' ', delimiter)).has_headers(false).buffer_capacity(256);
    let row = |(line, text): (usize, &str)| {
        // The line's end stays in a field whose quote is open.
        let mut record =
            builder.from_reader(format!("{text}\n").as_bytes()).records().flatten().next().unwrap_or_default();
        if record.iter().any(|field| field.contains('\n')) {
            return Err(Flaw::OpenQuote.at(line));
        }
        record.trim();
        if first.is_none() {
            record = record.iter().filter(|field| !field.is_empty()).collect();
        }
        Ok(Row { line, record })
    };
    lines.map(row).collect()
}

/// Takes off the columns that a delimiter at the end of every line makes, though not a layer's empty labels.
fn trim_columns(rows: &mut [Row]) {
    let ends_emptily = |Row { record, .. }: &Row| record.len() > 2 && record[record.len() - 1].is_empty();
    let has_words = |Row { record, .. }: &Row| record.iter().any(|field| !field.is_empty() && seconds(field).is_err());
    while rows.iter().all(ends_emptily) && rows.iter().any(has_words) {
        rows.iter_mut().for_each(|row| row.record.truncate(row.record.len() - 1));
    }
}

pub fn parse(text: &str, end_s: f64, passed_over: &mut Vec<String>) -> Result<Labels, Fault> {
    let mut all = rows(text)?;
    let is_wordy = |row: &&Row| row.record.iter().all(|field| seconds(field).is_err());
    let above: Vec<&Row> = all.iter().take(MOST_ROWS_TO_HEADER).take_while(is_wordy).collect();
    let header = above.iter().rposition(|row| Columns::is_header(&row.record));
    let mut rows = all.split_off(header.map_or(0, |place| place + 1));
    trim_columns(&mut rows);
    let records: Vec<&StringRecord> = rows.iter().map(|row| &row.record).collect();
    let columns = match (all.pop(), rows.first()) {
        (_, None) => None,
        (Some(Row { line, record }), _) => {
            Some(Columns::named(&record, &records, passed_over).map_err(|flaw| flaw.at(line))?)
        }
        (None, Some(first)) => {
            Columns::of_spans(&records, end_s).map_err(|flaw| flaw.at(first.line))?.or(Columns::of_numbers(&records))
        }
    };
    if !all.is_empty() {
        passed_over.push(format!("{} above the header", counted(all.len(), "row")));
    }
    if columns.is_none() && records.iter().any(|record| record.len() > 2 && &record[1] != "0") {
        passed_over.push("the values in the second column".into());
    }
    let columns_of = |record: &StringRecord| columns.unwrap_or(Columns::of_layer(record));
    let label = |Row { line, record }: &Row| columns_of(record).read(record, end_s).map_err(|flaw| flaw.at(*line));
    let has_ends = records.iter().any(|record| columns_of(record).has_ends());
    Ok(Labels { all: rows.iter().map(label).collect::<Result<_, _>>()?, has_ends })
}

/// As a layer of regions.
pub fn write(labels: &[Marked]) -> String {
    let row = |Marked { span_s, text }: &Marked| {
        format!("{:.6},0,{:.6},\"{}\"\n", span_s.start, span_s.end - span_s.start, cell(text).replace('"', "\"\""))
    };
    ["TIME,VALUE,DURATION,LABEL\n".into()].into_iter().chain(labels.iter().map(row)).collect()
}
