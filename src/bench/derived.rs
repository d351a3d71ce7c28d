//! Large libraries, made from a little real music.
//!
//! The features are those of 10,000 different passages of the music, played at different speeds. A larger library
//! repeats them. Every track has a real file, a link to a short one, so that scans have true work to do.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use rayon::prelude::*;
use rusqlite::{Connection, params};

use super::fixtures::{Library, SIZES};
use crate::analysis::{Blob, Feature, Signal};
use crate::analysis::{Overview, Summary};
use crate::audio::{self, encode_wav};
use crate::dsp::{SAMPLE_RATE_HZ, stats};
use crate::library::Track;
use crate::methods::{self};
use crate::search::Ranker;

const PASSAGES: usize = SIZES[0];
/// Long enough for a beat spectrum to have all its clusters.
const PASSAGE_S: f32 = 38.0;
const FILES_PER_FOLDER: usize = 12;
const LINKS_PER_FILE: usize = 10_000;

pub fn path(home: &Path, size: usize) -> PathBuf {
    home.join(format!("{size}.db"))
}

fn passages(track: &Track, seed: u64, count: usize) -> anyhow::Result<Vec<Vec<Blob>>> {
    let samples = audio::read_mono(&track.clip().context("the track is not indexed")?.part(0.0..600.0))?;
    let (mut random, extractors) = (fastrand::Rng::with_seed(seed), methods::extractors(|_| false));
    let passage = |_| {
        let (start, speed) = (random.f64() * samples.len() as f64, (random.f64() - 0.5).exp2());
        let at = |sample: usize| {
            let position = (start + speed * sample as f64) % (samples.len() - 1) as f64;
            stats::interpolate(&samples[position as usize..], position.fract() as f32)
        };
        let signal = Signal::new((0..(PASSAGE_S * SAMPLE_RATE_HZ) as usize).map(at).collect()).ok()?;
        Some(extractors.iter().map(|extractor| (extractor.extract)(&signal)).collect())
    };
    Ok((0..count).filter_map(passage).collect())
}

fn write_files(music: &Path, size: usize) -> anyhow::Result<()> {
    let file = |track: usize| music.join(format!("{}/{}/{track}.wav", track / 1200, track / FILES_PER_FOLDER));
    let mut random = fastrand::Rng::with_seed(1);
    let noise = encode_wav(&(0..48_000).map(|_| random.f32() - 0.5).collect::<Vec<_>>(), 8000, &[]);
    for track in 0..size {
        fs::create_dir_all(file(track).with_file_name(""))?;
        match track % LINKS_PER_FILE {
            0 => fs::write(file(track), &noise)?,
            later => fs::hard_link(file(track - later), file(track))?,
        }
    }
    Ok(())
}

pub fn library(home: &Path, real: &Library, size: usize) -> anyhow::Result<Library> {
    let (music, finished) = (home.join(format!("music-{size}")), home.join(format!("{size}.finished")));
    if finished.exists() {
        return Library::of(path(home, size), &music);
    }
    println!("\nDeriving a library of {size} tracks, which takes some minutes the first time");
    _ = (fs::remove_dir_all(&music), fs::remove_file(path(home, size)));
    write_files(&music, size)?;
    drop(Library::of(path(home, size), &music)?);
    let extractors = methods::extractors(|_| false);
    let features: Vec<Vec<Blob>> = if size > PASSAGES {
        let smaller = library(home, real, PASSAGES)?;
        let blobs = |track: &Track| -> Option<Vec<Blob>> {
            extractors.iter().map(|&extractor| smaller.store.blob(track.recording_id()?, extractor).ok()?).collect()
        };
        smaller.catalog.tracks().iter().filter_map(blobs).collect()
    } else {
        let tracks = real.catalog.tracks();
        let of_track = |(seed, track)| passages(track, seed as u64, PASSAGES.div_ceil(tracks.len()));
        tracks.par_iter().enumerate().map(of_track).collect::<anyhow::Result<Vec<_>>>()?.concat()
    };

    let (mut connection, mut random) = (Connection::open(path(home, size))?, fastrand::Rng::with_seed(1));
    let transaction = connection.transaction()?;
    for (track, blobs) in (1..=size as i64).zip(features.iter().take(PASSAGES).cycle()) {
        transaction.execute("INSERT INTO recordings (audio_hash) VALUES (?)", [random.u128(..).to_be_bytes()])?;
        let (recording, summary) =
            (transaction.last_insert_rowid(), Overview::from_blob(&blobs[0])?.summary.to_bytes());
        transaction.execute("INSERT INTO summaries VALUES (?, ?, ?)", params![recording, Summary::VERSION, summary])?;
        for (extractor, blob) in extractors.iter().zip(blobs) {
            let values = params![recording, extractor.key, extractor.version, blob.0];
            transaction.prepare_cached("INSERT INTO features VALUES (?, ?, ?, ?)")?.execute(values)?;
        }
        let [title, artist, album] =
            [18, 12, 15].map(|letters| (0..letters).map(|_| random.lowercase()).collect::<String>());
        const SQL: &str = "UPDATE tracks SET recording_id = ?, title = ?, artist = ?, album = ? WHERE id = ?";
        transaction.prepare_cached(SQL)?.execute(params![recording, title, artist, album, track])?;
    }
    transaction.commit()?;
    let library = Library::of(path(home, size), &music)?;
    Ranker::prepare(&library.store, library.catalog.clone())?;
    Ok(fs::write(finished, "").map(|()| library)?)
}
