//! `tactus list`.

use std::borrow::Cow;
use std::io::Write;

use serde::Serialize;

use super::location::{Library, Location};
use super::options::{Filtering, Format};
use super::output::{plain, plain_path, write_json};
use crate::analysis::Pulse;
use crate::library::Track;
use crate::units;
use crate::work::{Label, Work};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    filtering: Filtering,
    #[command(flatten)]
    format: Format,
}

#[derive(Serialize)]
struct TrackRow<'a> {
    path: String,
    title: Cow<'a, str>,
    artist: Option<&'a str>,
    album: Option<&'a str>,
    duration_s: Option<f64>,
    bpm: Option<f32>,
    metre: Option<String>,
    swing: Option<f32>,
    confidence: Option<f32>,
    online: bool,
    genre: Option<&'a str>,
    album_artist: Option<&'a str>,
    track: Option<u16>,
    disc: Option<u16>,
    year: Option<u16>,
    composer: Option<&'a str>,
    labels: Vec<&'a str>,
    /// Where a track of a CUE sheet lies.
    #[serde(skip_serializing_if = "Option::is_none")]
    cue: Option<CuePart<'a>>,
}

#[derive(Serialize)]
struct CuePart<'a> {
    file: Cow<'a, str>,
    start_s: f64,
    end_s: f64,
}

fn track_row<'a>(track: &'a Track, work: &'a Work) -> TrackRow<'a> {
    let Pulse { bpm, metre, swing, confidence } = work.pulses.best_guess(track);
    let span_s = track.span_s.as_ref().filter(|_| track.cue_number.is_some());
    TrackRow {
        path: track.address().to_string_lossy().into(),
        title: track.title(),
        artist: track.tags.artist.as_deref(),
        album: track.tags.album.as_deref(),
        duration_s: track.duration_s().map(units::to_milliseconds),
        bpm,
        metre: metre.map(|metre| metre.to_string()),
        swing,
        confidence: bpm.map(|_| confidence.beats),
        online: track.is_online,
        genre: track.tags.genre.as_deref(),
        album_artist: track.tags.album_artist.as_deref(),
        track: track.tags.track,
        disc: track.tags.disc,
        year: track.tags.year,
        composer: track.tags.composer.as_deref(),
        labels: work.labels.of(track).map(Label::name).collect(),
        cue: span_s.map(|span| CuePart { file: track.path.to_string_lossy(), start_s: span.start, end_s: span.end }),
    }
}

pub fn run(Options { filtering, format }: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let Library { catalog, work, .. } = location.open()?;
    let (filter, pulses) = (filtering.filter(&work.labels), &work.pulses);
    let tracks = catalog.tracks().iter().filter(|track| filter.allows(track, pulses));
    if format.json {
        return write_json(out, &tracks.map(|track| track_row(track, &work)).collect::<Vec<_>>());
    }
    for track in tracks {
        let bpm = pulses.of(track).bpm.map(|bpm| format!("{bpm:.1} BPM")).unwrap_or_default();
        let length = track.duration_s().map(units::clock).unwrap_or_default();
        let offline = if track.is_online { "" } else { "  (offline)" };
        writeln!(out, "{bpm:>9} {length:>7}  {}  {}{offline}", plain(&track.credit()), plain_path(&track.address()))?;
    }
    Ok(())
}
