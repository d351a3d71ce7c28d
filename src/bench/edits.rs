//! How long an edit takes, from the request to the model that has it, in a small library and in a large one.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::Context;
use rusqlite::{Connection, params};

use super::fixtures::{Library, milliseconds, spread};
use crate::analysis::Summary;
use crate::annotations::{self, BeatEdit};
use crate::library::{Store, Track};
use crate::work::{Correction, Direction, Edit, Entry, PlaylistEdit, QueueEdit, Work, Writer};

const SIZES: [usize; 2] = [100, 100_000];
const ROUNDS: u16 = 500;
/// After so many edits, for the upkeep to run as it would between a user's.
const ROUNDS_BETWEEN_PAUSES: u16 = 25;
const PAUSE: Duration = Duration::from_millis(500);
const QUEUE_LENGTH: usize = 50;

/// Every tenth track is corrected, annotated and in a playlist of a hundred at most. An edit reads no audio and no
/// features, so there are none.
const FILL: [&str; 7] = [
    "WITH RECURSIVE counted (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM counted WHERE id < ?1)
     INSERT INTO recordings (audio_hash, duration_s) SELECT CAST(format('%016d', id) AS BLOB), 300 FROM counted",
    "INSERT INTO summaries SELECT id, ?2, ?3 FROM recordings",
    "INSERT INTO tracks (path, start_s, end_s, recording_id)
     SELECT CAST('/music/' || id || '.flac' AS BLOB), 0, duration_s, id FROM recordings",
    "INSERT INTO corrections (recording_id, bpm) SELECT id, 100 FROM recordings WHERE id % 10 = 0",
    r#"INSERT INTO annotations SELECT recording_id, '{"notes":[{"span_s":{"start":1,"end":2},"text":"a"}]}' FROM corrections"#,
    "INSERT INTO playlists (id, name) SELECT DISTINCT 1 + recording_id / 1000, 'List' FROM corrections",
    "INSERT INTO playlist_entries SELECT 1 + recording_id / 1000, recording_id % 1000 / 10, recording_id, path, NULL
     FROM corrections JOIN tracks USING (recording_id)",
];

fn library(path: &Path, size: usize, summary: &Summary) -> anyhow::Result<Store> {
    let (store, connection) = (Store::open(path)?, Connection::open(path)?);
    let values = params![size as i64, Summary::VERSION, summary.to_bytes()];
    for sql in FILL {
        let mut statement = connection.prepare(sql)?;
        statement.execute(&values[..statement.parameter_count()])?;
    }
    Ok(store)
}

fn measure_in(store: &Store) -> anyhow::Result<()> {
    let (catalog, work, (sender, news)) = (store.catalog()?, Work::read(store)?, crossbeam_channel::unbounded());
    let playlist = work.playlists()[0].id;
    let writer = Writer::start(store, work, move |news| _ = sender.send(news.report))?;
    let track = |round: u16| -> &Track { &catalog.tracks()[usize::from(round) * 7919 % catalog.tracks().len()] };
    let measure = |name: &str, request: &dyn Fn(u16)| {
        let time_ms = |round| {
            if round % ROUNDS_BETWEEN_PAUSES == 0 {
                std::thread::sleep(PAUSE);
            }
            let (report, time_ms) = milliseconds(|| {
                request(round);
                news.iter().find_map(Result::transpose)
            });
            report.context("the writer has ended")??;
            Ok(time_ms)
        };
        let times_ms: Vec<f32> = (0..ROUNDS).map(time_ms).collect::<anyhow::Result<_>>()?;
        let longest_ms = times_ms.iter().copied().fold(0.0, f32::max);
        println!("{name}: {}, longest {longest_ms:.1} ms", spread(times_ms));
        anyhow::Ok(())
    };
    measure("Tapping a beat", &|round| {
        let tap = annotations::Edit::Beats(BeatEdit::Tap { time_s: 0.5 * f64::from(round), last_tap_s: None });
        writer.apply(Edit::Annotate(track(0).clone().into(), vec![tap]));
    })?;
    measure("Correcting a tempo", &|round| {
        writer
            .apply(Edit::Correct(track(round).clone().into(), Correction::Tempo(Some(30.0 + 0.1 * f32::from(round)))));
    })?;
    measure("Undoing", &|_| writer.go(Direction::Undo))?;
    measure("Adding to a playlist", &|round| {
        writer.apply(Edit::Playlist(playlist, PlaylistEdit::add(vec![Entry::of(track(round))])));
    })?;
    measure("Replacing the queue", &|round| {
        let entries = (round..).take(QUEUE_LENGTH).map(|round| Entry::of(track(round))).collect();
        writer.apply(Edit::Queue(QueueEdit::Replace, entries));
    })
}

pub fn measure(home: &Path, real: &Library) -> anyhow::Result<()> {
    let recordings = real.catalog.tracks().iter().filter_map(|track| track.recording.as_ref());
    let summary =
        recordings.filter_map(|recording| recording.summary.as_ref()).next().context("no track is analysed")?;
    let folder = home.join("edits");
    for size in SIZES {
        println!("\nEdits in a library of {size} tracks");
        _ = fs::remove_dir_all(&folder);
        measure_in(&library(&folder.join("library.db"), size, summary)?)?;
    }
    Ok(fs::remove_dir_all(folder)?)
}
