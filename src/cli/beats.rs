//! `tactus beats`.

use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::input::Input;
use super::location::Location;
use super::options::Format;
use super::output::{say, write_json};
use crate::analysis::{Beat, Pulse};
use crate::units::clock;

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
struct Stretch {
    start_s: f64,
    metre: String,
    confidence: f32,
}

#[derive(Serialize)]
struct Report {
    bpm: Option<f32>,
    metre: Option<String>,
    swing: Option<f32>,
    confidence: f32,
    metres: Vec<Stretch>,
    beats: Vec<Row>,
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let library = location.open()?;
    let Input { track } = Input::find(&options.file, &library.catalog)?;
    let grid = library.grid(&track)?;
    let pulse @ Pulse { bpm, swing, .. } = Pulse { metre: grid.main_metre(), ..grid.pulse };
    if options.format.json {
        let beats = grid.beats.iter().map(|&beat| Row { beat, own: grid.is_own(&beat) }).collect();
        let metres = grid.stretches().into_iter().map(|stretch| Stretch {
            start_s: stretch.beats[0].time_s,
            metre: stretch.metre.to_string(),
            confidence: Beat::confidence_of(stretch.beats),
        });
        let (metre, confidence) = (pulse.metre.map(|metre| metre.to_string()), Beat::confidence_of(&grid.beats));
        return write_json(out, &Report { bpm, metre, swing, confidence, metres: metres.collect(), beats });
    }
    say(&bpm.map_or_else(|| "No steady pulse.".into(), |bpm| format!("{bpm:.1} BPM, {}.", pulse.metre_in_words())));
    let doubts: Vec<String> = grid
        .doubtful()
        .map(|run| format!("{} to {}", clock(run[0].time_s), clock(run[run.len() - 1].time_s)))
        .collect();
    if !doubts.is_empty() {
        say(&format!("Unsure from {}.", doubts.join(", ")));
    }
    Ok(grid.beats.iter().try_for_each(|beat| writeln!(out, "{:.3}\t{}", beat.time_s, beat.position))?)
}
