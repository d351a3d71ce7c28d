//! What the columns of a table of annotations mean: by its header, or else by the shape of all its rows.

use csv::StringRecord;

use super::Marked;
use super::fault::{Flaw, seconds, within_track};
use super::marks::SLACK_S;
use super::points::position;
use crate::units::uncell;

const START_WORDS: [&str; 12] =
    ["start", "begin", "beginning", "onset", "from", "time", "times", "timestamp", "seconds", "sec", "t", "frame"];
const END_WORDS: [&str; 6] = ["end", "stop", "offset", "to", "until", "finish"];
const DURATION_WORDS: [&str; 3] = ["duration", "length", "dur"];
/// The likeliest first.
const LABEL_WORDS: [&str; 10] =
    ["label", "name", "text", "title", "section", "description", "annotation", "marker", "comment", "note"];
const PLACE_WORDS: [&str; 4] = ["beat", "position", "pos", "place"];
const VALUE_WORDS: [&str; 1] = ["value"];
const OTHER_UNITS: [&str; 9] = ["sample", "samples", "frame", "frames", "bar", "bars", "measure", "beats", "ticks"];

#[derive(Clone, Copy)]
struct Time {
    column: usize,
    unit_s: f64,
}

#[derive(Clone, Copy)]
pub struct Columns {
    start: Time,
    duration: Option<Time>,
    end: Option<Time>,
    label: Option<usize>,
}

/// `Start time (ms)` and `startTimeMs` have the same.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let parts = letters.chunk_by(|letter, next| {
        letter.is_alphabetic() == next.is_alphabetic() && !(letter.is_lowercase() && next.is_uppercase())
    });
    parts.map(|part| String::from_iter(part).to_lowercase()).collect()
}

fn has_any(name: &str, wanted: &[&str]) -> bool {
    words(name).iter().any(|word| wanted.contains(&&**word))
}

fn is_number(field: Option<&str>) -> bool {
    field.is_some_and(|field| seconds(field).is_ok())
}

impl Time {
    fn in_seconds(column: usize) -> Self {
        Self { column, unit_s: 1.0 }
    }

    fn named(header: &StringRecord, column: usize) -> Result<Self, Flaw> {
        let unit_s = match &header[column] {
            name if has_any(name, &["ms", "msec", "millis", "millisecond", "milliseconds"]) => 1e-3,
            name if has_any(name, &["min", "mins", "minutes"]) => 60.0,
            name if has_any(name, &OTHER_UNITS) => return Err(Flaw::UnknownUnit(name.into())),
            _ => 1.0,
        };
        Ok(Self { column, unit_s })
    }

    /// None for an empty field. A time with a colon says its own units.
    fn read(self, record: &StringRecord) -> Result<Option<f64>, Flaw> {
        let field = record.get(self.column).filter(|field| !field.is_empty());
        field.map(|field| Ok(seconds(field)? * if field.contains(':') { 1.0 } else { self.unit_s })).transpose()
    }
}

impl Columns {
    pub fn is_header(record: &StringRecord) -> bool {
        record.iter().all(|name| seconds(name).is_err()) && record.iter().any(|name| has_any(name, &START_WORDS))
    }

    /// Adds the columns that it has no use for to `passed_over`.
    pub fn named(header: &StringRecord, rows: &[&StringRecord], passed_over: &mut Vec<String>) -> Result<Self, Flaw> {
        let has_fields =
            |&column: &usize| rows.iter().any(|row| row.get(column).is_some_and(|field| !field.is_empty()));
        let has_numbers = |column: usize| rows.iter().all(|row| is_number(row.get(column)));
        let mut free: Vec<usize> = (0..header.len()).collect();
        let mut take = |wanted: &[&str]| {
            let place =
                wanted.iter().find_map(|word| free.iter().position(|&column| has_any(&header[column], &[word])))?;
            Some(free.remove(place))
        };
        let [end, duration, start] = [&END_WORDS[..], &DURATION_WORDS, &START_WORDS].map(&mut take);
        let (named_label, value) = (take(&LABEL_WORDS), take(&VALUE_WORDS));
        let place = named_label.or(end).or(duration).is_none().then(|| take(&PLACE_WORDS)).flatten();
        let named_label = named_label.or(place);
        free.retain(has_fields);
        let wordy = free.iter().position(|&column| !has_numbers(column)).filter(|_| named_label.is_none());
        let label = named_label.or(wordy.map(|place| free.remove(place))).or(value);
        // It may well be the end, and sections must not turn into notes.
        let is_later = |&&column: &&usize| has_numbers(column) && start.is_none_or(|start| column > start);
        let unknown = free.iter().find(is_later).filter(|_| end.or(duration).or(place).is_none());
        let (Some(start), None) = (start, unknown) else {
            return Err(Flaw::UnknownColumn(header[unknown.copied().unwrap_or(0)].into()));
        };
        let tells = |&column: &usize| label != Some(column) && rows.iter().any(|row| row.get(column) != Some("0"));
        passed_over.extend(
            free.into_iter().chain(value.filter(tells)).map(|column| format!("the column \"{}\"", &header[column])),
        );
        let time = |column: Option<usize>| column.map(|column| Time::named(header, column)).transpose();
        Ok(Self { start: Time::named(header, start)?, duration: time(duration)?, end: time(end)?, label })
    }

    /// For rows with no header that are a start, an end and a label, or a label, a start and an end. None for any
    /// others, which are Sonic Visualiser's.
    pub fn of_spans(rows: &[&StringRecord], duration_s: f64) -> Result<Option<Self>, Flaw> {
        let spans_from = |start: usize| -> Option<Vec<[f64; 2]>> {
            let span = |row: &&StringRecord| Some([seconds(row.get(start)?).ok()?, seconds(row.get(start + 1)?).ok()?]);
            rows.iter()
                .filter(|row| row.len() <= 3)
                .map(span)
                .collect::<Option<Vec<_>>>()
                .filter(|spans| spans.len() == rows.len())
        };
        let columns = |start: usize, label: usize| Self {
            start: Time::in_seconds(start),
            duration: None,
            end: Some(Time::in_seconds(start + 1)),
            label: Some(label),
        };
        if rows.iter().all(|row| !is_number(row.get(0))) {
            return Ok(spans_from(1).map(|_| columns(1, 0)));
        }
        let Some(mut spans) = spans_from(0).filter(|_| rows.iter().any(|row| row.len() == 3)) else { return Ok(None) };
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let are_forward = spans.iter().all(|[start, end]| start <= end);
        let are_apart =
            spans.iter().filter(|[start, end]| start < end).is_sorted_by(|span, next| span[1] <= next[0] + SLACK_S);
        let are_within = spans.iter().all(|[_, end]| *end <= duration_s + SLACK_S);
        match (are_forward, are_apart, are_within) {
            (true, true, _) => Ok(Some(columns(0, 2))),
            (true, false, true) => Err(Flaw::EndOrValue),
            (false, ..) | (true, false, false) => Ok(None),
        }
    }

    /// For rows of three numbers: a time, a place and a bar, or the time, value and length of a region with no label.
    pub fn of_numbers(rows: &[&StringRecord]) -> Option<Self> {
        let numbers =
            |row: &&StringRecord| row.iter().map(seconds).collect::<Result<Vec<_>, _>>().ok()?.try_into().ok();
        let all: Vec<[f64; 3]> = rows.iter().map(numbers).collect::<Option<_>>()?;
        let points = Self { start: Time::in_seconds(0), duration: None, end: None, label: None };
        let are_apart = all.is_sorted_by(|[start_s, _, length_s], [next_s, ..]| start_s + length_s <= next_s + 0.01);
        if are_apart && all.iter().all(|&[.., length_s]| length_s > 0.0) {
            return Some(Self { duration: Some(Time::in_seconds(2)), ..points });
        }
        let is_beat = |row: &&StringRecord| position(&row[1]).is_some() && row[2].parse::<u32>().is_ok();
        rows.iter().all(is_beat).then_some(Self { label: Some(1), ..points })
    }

    pub fn has_ends(self) -> bool {
        self.end.or(self.duration).is_some()
    }

    /// Time; time and label; time, value and label; or time, value, duration and label.
    pub fn of_layer(record: &StringRecord) -> Self {
        let duration = (record.len() > 3).then_some(Time::in_seconds(2));
        Self {
            start: Time::in_seconds(0),
            duration,
            end: None,
            label: (record.len() > 1).then(|| record.len().min(4) - 1),
        }
    }

    pub fn read(self, record: &StringRecord, duration_s: f64) -> Result<Marked, Flaw> {
        let start_s = self.start.read(record)?.ok_or(Flaw::NotATime(String::new()))?;
        let [length_s, end_s] = [self.duration, self.end].map(|time| time.map_or(Ok(None), |time| time.read(record)));
        let end_s = end_s?.unwrap_or(start_s + length_s?.unwrap_or(0.0));
        let text = self.label.and_then(|column| record.get(column)).unwrap_or("");
        Ok(Marked::new(within_track(start_s..end_s, duration_s)?, uncell(text)))
    }
}
