//! One word or phrase of a search.

use std::ops::RangeInclusive;

use super::searchable::{FIELDS, Searchable, folded};
use crate::analysis::{Metre, Pulse};
use crate::work::{Label, Labels};

#[derive(Clone, PartialEq)]
pub enum Test {
    Anywhere(String),
    InField(usize, String),
    Tempo(RangeInclusive<f32>),
    Year(RangeInclusive<f32>),
    /// Any of them. None is no clear metre.
    Metre(Vec<Option<Metre>>),
    Swing(bool),
    /// Any of them, in their order.
    Label(Vec<Label>, Labels),
}

#[derive(Clone, PartialEq)]
pub struct Term {
    pub typed: String,
    pub test: Test,
    pub leaves_out: bool,
    /// Why it cannot be read, or can match nothing.
    pub fault: Option<&'static str>,
}

/// `120`, `120-130`, `120-` or `-90`. Ends reach a half further, to agree with the rounded tempi in lists.
fn range(text: &str) -> Option<RangeInclusive<f32>> {
    let (low, high) = text.split_once('-').unwrap_or((text, text));
    let bound = |text: &str, open: f32| {
        if text.is_empty() { Some(open) } else { text.parse().ok().filter(|value: &f32| value.is_finite()) }
    };
    let (low, high) = (bound(low, 0.0)?, bound(high, f32::MAX)?);
    Some(low.min(high) - 0.5..=low.max(high) + 0.5)
}

/// The label of that very name, or else all that have it in theirs. Commas part several names.
fn labels_meant(text: &str, labels: &Labels) -> Vec<Label> {
    let all: Vec<(String, &Label)> = labels.all().into_iter().map(|label| (folded(label.name()), label)).collect();
    let exists = |wanted: &str| all.iter().any(|(name, _)| name == wanted);
    let parts = text.split(',').map(str::trim).filter(|part| !part.is_empty() || text.is_empty());
    let mut meant = Vec::new();
    for wanted in if exists(text) { vec![text] } else { parts.collect() } {
        let is_whole = exists(wanted) && !wanted.is_empty();
        let fits = |name: &str| if is_whole { name == wanted } else { name.contains(wanted) };
        meant.extend(all.iter().filter(|(name, _)| fits(name)).map(|&(_, label)| label.clone()));
    }
    meant.sort();
    meant
}

/// None if the word names no field.
fn fielded(word: &str, labels: &Labels) -> Option<Result<Test, &'static str>> {
    let metre = |name: &str| if name == "none" { Some(None) } else { name.parse().ok().map(Some) };
    let (name, value) = word.split_once(':')?;
    Some(match name {
        "bpm" => range(value).map(Test::Tempo).ok_or("cannot be read. Write a tempo as bpm:124 or bpm:120-130"),
        "year" => range(value).map(Test::Year).ok_or("cannot be read. Write a year as year:1994 or year:1990-1999"),
        "metre" | "meter" => {
            let metres = value.split(',').map(metre).collect::<Option<_>>();
            metres.map(Test::Metre).ok_or("cannot be read. Write a metre as metre:3/4")
        }
        "swing" if ["yes", "no"].contains(&value) => Ok(Test::Swing(value == "yes")),
        "swing" => Err("cannot be read. Write swing:yes or swing:no"),
        "label" => Ok(Test::Label(labels_meant(value, labels), labels.clone())),
        _ => Ok(Test::InField(FIELDS.iter().position(|&field| field == name)?, value.into())),
    })
}

impl Term {
    /// What cannot be read is searched for as it stands.
    pub fn parse(typed: &str, labels: &Labels) -> Self {
        let left_out = typed.strip_prefix('-');
        let word = left_out.unwrap_or(typed);
        let (text, is_quoted) = (folded(word), word.starts_with('"'));
        let (test, fault) = match fielded(&text, labels).filter(|_| !is_quoted) {
            Some(Ok(test)) => {
                let is_unknown = matches!(&test, Test::Label(meant, _) if meant.is_empty()) && text != "label:";
                (test, is_unknown.then_some("names no label"))
            }
            outcome => (Test::Anywhere(text), outcome.and_then(Result::err)),
        };
        Self { typed: typed.into(), test, leaves_out: left_out.is_some(), fault }
    }

    pub fn passes(&self, track: &Searchable, pulse: Pulse) -> bool {
        let matches = match &self.test {
            Test::Anywhere(text) => track.text.contains(text),
            Test::InField(field, text) => track.field(*field).contains(text),
            Test::Tempo(range) => pulse.bpm.is_some_and(|bpm| range.contains(&bpm)),
            Test::Year(range) => track.year.is_some_and(|year| range.contains(&year.into())),
            Test::Metre(metres) => metres.contains(&pulse.metre),
            Test::Swing(is_swung) => pulse.swings() == Some(*is_swung),
            Test::Label(meant, all) => all.of_original(track.original).any(|own| meant.binary_search(own).is_ok()),
        };
        matches != self.leaves_out
    }
}
