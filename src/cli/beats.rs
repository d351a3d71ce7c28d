//! `tactus beats`.

use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::input::Input;
use super::location::Location;
use super::options::Format;
use super::output::{say, write_json};
use crate::analysis::{Beat, Pulse};

#[derive(clap::Args)]
pub struct Options {
    /// The track, which need not be in the library
    file: PathBuf,
    #[command(flatten)]
    format: Format,
}

#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    beat: Beat,
    /// Only on a beat that the user has placed.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    own: bool,
}

#[derive(Serialize)]
struct Report {
    bpm: Option<f32>,
    metre: Option<String>,
    swing: Option<f32>,
    beats: Vec<Row>,
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let library = location.open()?;
    let Input { track } = Input::find(&options.file, &library.catalog)?;
    let grid = library.grid(&track)?;
    let pulse @ Pulse { bpm, metre, swing } = grid.pulse;
    if options.format.json {
        let beats = grid.beats.iter().map(|&beat| Row { beat, own: grid.is_own(&beat) }).collect();
        return write_json(out, &Report { bpm, metre: metre.map(|metre| metre.to_string()), swing, beats });
    }
    say(&bpm.map_or_else(|| "No steady pulse.".into(), |bpm| format!("{bpm:.1} BPM, {}.", pulse.metre_in_words())));
    Ok(grid.beats.iter().try_for_each(|beat| writeln!(out, "{:.3}\t{}", beat.time_s, beat.position))?)
}
