//! What can be typed. Every command, flag and JSON key here is a promise to the scripts that use it.

use std::ops::Range;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand};

use super::{eval, features, index, matrix, playlist, plot, similar};
use crate::methods::{Balance, METHODS, Method};

/// Finds, draws and plays the tracks in your library that share a rhythmic feel. With no command, opens the window.
#[derive(Parser)]
#[command(name = "tactus", version)]
pub struct Arguments {
    /// Folders to add to the library as the window opens
    #[arg(value_name = "FOLDER")]
    pub folders: Vec<PathBuf>,
    /// The library to use instead of the one in your data folder
    #[arg(long, global = true, env = "TACTUS_LIBRARY", value_name = "FILE")]
    pub library: Option<PathBuf>,
    /// Use the demo library, which is kept apart from your own
    #[arg(long, global = true)]
    pub demo: bool,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Add folders to the library, and analyse whatever is new in all of its folders
    Index(index::Options),
    /// List the library's tracks
    List(Format),
    /// List the files that could not be analysed, and why
    Problems(Format),
    /// List the ways of measuring similarity
    Methods(Format),
    /// Rank the nearest neighbours of a file or of a passage
    Similar(similar::Options),
    /// Write an M3U playlist: a radio from one track, or a journey between two
    Playlist(playlist::Options),
    /// Write the distances between all tracks in a MIREX format
    Matrix(matrix::Options),
    /// Write what a method extracts from a file, as JSON
    Features(features::Options),
    /// Write a plot of a file as a picture or a table
    Plot(plot::Options),
    /// Measure how well each method's neighbours agree with known classes
    Eval(eval::Options),
    /// Write a script that completes Tactus's commands in a shell
    Completions { shell: clap_complete::Shell },
}

impl Arguments {
    /// Exits with status 2 on wrong usage.
    pub fn read() -> Self {
        let arguments = Self::parse();
        // A mistyped command would otherwise pass for a folder.
        if let Some(word) = arguments.folders.iter().find(|folder| !folder.exists() && folder.components().count() == 1)
        {
            Self::reject(&format!("'{}' is neither a command nor a folder", word.display()));
        }
        arguments
    }

    pub fn reject(message: &str) -> ! {
        Self::command().error(ErrorKind::ValueValidation, message).exit()
    }
}

#[derive(Args)]
pub struct Format {
    /// Write JSON
    #[arg(long)]
    pub json: bool,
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

    pub fn balance(&self, method: &Method) -> Balance {
        if method.balance.is_none() && self.are_moved() {
            Arguments::reject(&format!("--sound and --same-tempo do not apply to {}", method.name));
        }
        let preset = method.balance.unwrap_or_default();
        Balance { sound: self.sound.unwrap_or(preset.sound), same_tempo: self.same_tempo.unwrap_or(preset.same_tempo) }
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
    pub fn balance(&self) -> Balance {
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
    pub fn span_s(&self) -> Option<Range<f64>> {
        let span_s = self.start.unwrap_or(0.0)..self.end.unwrap_or(f64::INFINITY);
        if span_s.is_empty() {
            Arguments::reject("--end must be later than --start");
        }
        self.start.or(self.end).map(|_| span_s)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Arguments::command().debug_assert();
    }
}
