//! What can be wrong with a file of annotations.

use std::ops::Range;

use super::marks::{SLACK_S, to_microseconds};
use crate::units::precise_clock;

pub const ENDINGS: &str = ".txt, .csv, .jams, .beats or .lab";

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("its name must end in {ENDINGS}")]
    UnknownFormat,
    #[error("it has no sections, beats or notes")]
    Empty,
    #[error("line {line}: {flaw}")]
    AtLine { line: usize, flaw: Flaw },
}

#[derive(Debug, thiserror::Error)]
pub enum Flaw {
    #[error("\"{}\" is not a time in seconds", .0.chars().take(30).collect::<String>())]
    NotATime(String),
    #[error("it ends before it starts")]
    Backwards,
    #[error("it lies past the end of the track, which is at {}", precise_clock(*end_s, 1))]
    PastTheEnd { end_s: f64 },
    #[error("the column \"{0}\" is not in seconds, milliseconds or minutes")]
    UnknownUnit(String),
    #[error("the column \"{0}\" has numbers whose meaning is not known: call it start, end, duration or label")]
    UnknownColumn(String),
    #[error("the second column may hold ends or values: add a first row such as start,end,label or time,value,label")]
    EndOrValue,
    #[error("a quote is left open")]
    OpenQuote,
    #[error("{0}")]
    NotJams(String),
}

impl Flaw {
    pub fn at(self, line: usize) -> Fault {
        Fault::AtLine { line, flaw: self }
    }
}

/// With a point or a comma, or as `1:02.5`.
pub fn seconds(text: &str) -> Result<f64, Flaw> {
    let mut parts = text.trim().split(':').map(|part| {
        part.replace(',', ".").parse().ok().filter(|value: &f64| value.is_sign_positive() || *value == 0.0)
    });
    let time_s = parts.try_fold(0.0, |total, part| Some(60.0 * total + part?));
    time_s.filter(|time_s| time_s.is_finite()).ok_or_else(|| Flaw::NotATime(text.trim().into()))
}

pub fn within_track(span_s: Range<f64>, end_s: f64) -> Result<Range<f64>, Flaw> {
    match span_s {
        _ if span_s.start < 0.0 => Err(Flaw::NotATime(span_s.start.to_string())),
        _ if span_s.end < span_s.start => Err(Flaw::Backwards),
        _ if span_s.end > end_s + SLACK_S => Err(Flaw::PastTheEnd { end_s }),
        _ => Ok(to_microseconds(span_s.start)..to_microseconds(span_s.end)),
    }
}
