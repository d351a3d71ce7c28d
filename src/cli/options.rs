//! The flags and kinds of value that several commands share.

use std::ops::Range;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::output::say;
use crate::methods::{Balance, METHODS, Method};
use crate::search::Filter;
use crate::work::Labels;

/// A fault in the arguments that only a command can see. It is reported as clap reports its own.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongUsage(pub String);

/// Takes one of these words for its value.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let value = |word: String| {
        choices.iter().find(|(name, _)| *name == word).map(|&(_, value)| value).ok_or("it is not a choice")
    };
    PossibleValuesParser::new(choices.iter().map(|(name, _)| name)).try_map(value)
}

#[derive(Args)]
pub struct Format {
    /// Write JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Filtering {
    /// Only the tracks that match, as in the search box: words, artist:name, label:name, bpm:120-130, metre:3/4,
    /// swing:yes, year:1990-, and - before any to leave it out
    #[arg(long, value_name = "QUERY", allow_hyphen_values = true)]
    filter: Option<String>,
}

impl Filtering {
    /// Points out any term that cannot be read.
    pub fn filter(&self, labels: &Labels) -> Filter {
        let filter = Filter::parse(self.filter.as_deref().unwrap_or_default(), labels);
        filter.faults().for_each(|fault| say(&fault));
        filter
    }
}

pub fn method_parser() -> impl TypedValueParser<Value = &'static Method> {
    let names = METHODS.iter().map(|method| PossibleValue::new(method.name).help(method.about));
    PossibleValuesParser::new(names).try_map(|name| Method::named(&name).ok_or("there is no such method"))
}

pub fn share(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("it must be a number from 0 to 1")
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|seconds| (0.0..f64::INFINITY).contains(seconds)).ok_or("it must be a number of seconds")
}

#[derive(Args)]
pub struct Sliders {
    /// From 0, rhythm alone, to 1, sound alone; for blend, feel and sound
    #[arg(long, value_name = "0..1", value_parser = share)]
    sound: Option<f32>,
    /// From 0, any tempo, to 1, the same tempo; for blend, feel and sound
    #[arg(long, value_name = "0..1", value_parser = share)]
    same_tempo: Option<f32>,
}

impl Sliders {
    pub fn are_moved(&self) -> bool {
        self.sound.or(self.same_tempo).is_some()
    }

    pub fn balance(&self, method: &Method) -> Result<Balance, WrongUsage> {
        if !method.has_sliders() && self.are_moved() {
            return Err(WrongUsage(format!("--sound and --same-tempo do not apply to {}", method.name)));
        }
        let preset = method.balance;
        Ok(Balance {
            sound: self.sound.unwrap_or(preset.sound),
            same_tempo: self.same_tempo.unwrap_or(preset.same_tempo),
        })
    }
}

#[derive(Args)]
pub struct Ranking {
    /// How to measure similarity
    #[arg(long, value_name = "M", default_value = Method::default().name, value_parser = method_parser())]
    pub method: &'static Method,
    #[command(flatten)]
    sliders: Sliders,
}

impl Ranking {
    pub fn balance(&self) -> Result<Balance, WrongUsage> {
        self.sliders.balance(self.method)
    }
}

#[derive(Args)]
pub struct Passage {
    /// Where the passage starts, in seconds
    #[arg(long, value_name = "S", value_parser = seconds)]
    start: Option<f64>,
    /// Where the passage ends, in seconds
    #[arg(long, value_name = "S", value_parser = seconds)]
    end: Option<f64>,
}

impl Passage {
    /// None if neither end was given.
    pub fn span_s(&self) -> Result<Option<Range<f64>>, WrongUsage> {
        let span_s = self.start.unwrap_or(0.0)..self.end.unwrap_or(f64::INFINITY);
        if span_s.is_empty() {
            return Err(WrongUsage("--end must be later than --start".into()));
        }
        Ok(self.start.or(self.end).map(|_| span_s))
    }
}
