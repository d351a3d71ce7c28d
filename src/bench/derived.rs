//! Large libraries, made from a little real music.
//!
//! Each track's features are those of a different passage of the music, played at a speed of its own. Its genre names
//! the source. It has one to six grooves: that passage, and others of the same source. Every track has a real file, a
//! link to a short one, so that scans have true work to do.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use rayon::prelude::*;
use rusqlite::{Connection, Transaction, params};

use super::fixtures::{Library, SIZES};
use crate::analysis::{Blob, Extractor, Feature, Groove, Overview, Readings, Signal, Summary};
use crate::audio::{self, encode_wav};
use crate::dsp::SAMPLE_RATE_HZ;
use crate::library::{EndsKey, Hearing, RecordingId, Track, save_hearing};
use crate::methods::{self, DescribedGroove, PackedFeature};
use crate::ranking::{GrooveRanker, Ranker};

/// In the smaller library, long enough for a beat spectrum to have all its clusters.
const LONG_PASSAGE_S: f64 = 38.0;
/// In the larger, short enough for it to be made within an hour.
const SHORT_PASSAGE_S: f64 = 15.0;
const GROOVE_S: f64 = 12.0;
/// With so many at most, there are as many on average as real tracks have.
const MOST_GROOVES: usize = 6;
const FILES_PER_FOLDER: usize = 12;
const LINKS_PER_FILE: usize = 10_000;

pub fn path(home: &Path, size: usize) -> PathBuf {
    home.join(format!("{size}.db"))
}

/// A track's samples, to be played round and round.
pub struct Source(Vec<f32>);

impl Source {
    pub fn of(track: &Track) -> anyhow::Result<Self> {
        Ok(Self(audio::read_mono(&track.clip().context("the track is not indexed")?.part(0.0..600.0))?))
    }

    /// From anywhere, at 0.7 to 1.4 times the speed.
    pub fn passage(&self, length_s: f64, random: &mut fastrand::Rng) -> Vec<f32> {
        let end = (self.0.len() - 1) as f64;
        let (mut position, speed) = (random.f64() * end, (random.f64() - 0.5).exp2());
        let sample = |_| {
            let (index, fraction) = (position as i64 as usize, (position - position as i64 as f64) as f32);
            position += if position + speed < end { speed } else { speed - end };
            self.0[index] + fraction * (self.0[index + 1] - self.0[index])
        };
        (0..(length_s * f64::from(SAMPLE_RATE_HZ)) as usize).map(sample).collect()
    }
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

struct Derived {
    features: Vec<(Extractor, Blob)>,
    grooves: Vec<DescribedGroove>,
}

impl Derived {
    /// None if the source is nearly all silence.
    fn new(source: &Source, length_s: f64, extractors: &[Extractor], seed: usize) -> Option<Self> {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let mut passage = |length_s| (0..100).find_map(|_| Signal::new(source.passage(length_s, &mut random)).ok());
        let signal = passage(length_s)?;
        let features = extractors.iter().map(|&extractor| (extractor, (extractor.extract)(&signal))).collect();
        let others: Option<Vec<Signal>> = (0..seed % MOST_GROOVES).map(|_| passage(GROOVE_S)).collect();
        let groove = |(place, signal): (u8, Signal)| {
            let spans_s = vec![GROOVE_S * f64::from(place)..GROOVE_S * f64::from(place + 1); 1];
            let groove = Groove { spans_s, pulse: signal.shared::<Readings>().pulse() };
            DescribedGroove { groove, feature: PackedFeature::of(&signal) }
        };
        Some(Self { features, grooves: (0..).zip([signal].into_iter().chain(others?)).map(groove).collect() })
    }
}

fn save(
    transaction: &Transaction,
    track: usize,
    source: usize,
    Derived { features, grooves }: Derived,
) -> anyhow::Result<()> {
    let mut random = fastrand::Rng::with_seed(track as u64);
    const NEW_RECORDING: &str = "INSERT INTO recordings (audio_hash) VALUES (?) RETURNING id";
    let recording: RecordingId =
        transaction.query_row(NEW_RECORDING, [random.u128(..).to_be_bytes()], |row| row.get(0))?;
    let summary = Overview::from_blob(&features[0].1)?.summary;
    let values = params![recording, Summary::VERSION, summary.to_bytes()];
    transaction.execute("INSERT INTO summaries VALUES (?, ?, ?)", values)?;
    for (extractor, blob) in features {
        let values = params![recording, extractor.key, extractor.version, blob.0];
        transaction.prepare_cached("INSERT INTO features VALUES (?, ?, ?, ?)")?.execute(values)?;
    }
    save_hearing(transaction, recording, EndsKey::default(), &Hearing { grooves, fault: None })?;
    let [title, artist, album] =
        [18, 12, 15].map(|letters| (0..letters).map(|_| random.lowercase()).collect::<String>());
    const SQL: &str = "UPDATE tracks SET recording_id = ?, title = ?, artist = ?, album = ?, genre = ? WHERE id = ?";
    let values = params![recording, title, artist, album, source.to_string(), track as i64 + 1];
    Ok(transaction.prepare_cached(SQL)?.execute(values).map(drop)?)
}

pub fn library(home: &Path, real: &Library, size: usize) -> anyhow::Result<Library> {
    let (music, finished) = (home.join(format!("music-{size}")), home.join(format!("{size}.finished")));
    // A scan would replace outdated features by those of the tracks' stand-in files.
    let extractors = methods::extractors(&[]);
    let versions = extractors.iter().map(|extractor| format!("{} {}\n", extractor.key, extractor.version));
    let versions: String = versions.chain([format!("grooves {}\n", Groove::VERSION)]).collect();
    if fs::read_to_string(&finished).is_ok_and(|kept| kept == versions) {
        return Library::of(path(home, size), &music);
    }
    println!("\nDeriving a library of {size} tracks, which takes some minutes the first time");
    _ = (fs::remove_dir_all(&music), fs::remove_file(path(home, size)));
    write_files(&music, size)?;
    drop(Library::of(path(home, size), &music)?);

    let sources = real.catalog.tracks();
    let length_s = if size == SIZES[0] { LONG_PASSAGE_S } else { SHORT_PASSAGE_S };
    let mut connection = Connection::open(path(home, size))?;
    for (place, track) in sources.iter().enumerate() {
        let (source, tracks) = (Source::of(track)?, size * place / sources.len()..size * (place + 1) / sources.len());
        let derived = |track: usize| Derived::new(&source, length_s, &extractors, size + track);
        let all: Option<Vec<_>> = tracks.clone().into_par_iter().map(derived).collect();
        let transaction = connection.transaction()?;
        for (track, derived) in tracks.zip(all.context("a track is nearly all silence")?) {
            save(&transaction, track, place, derived)?;
        }
        transaction.commit()?;
    }
    let library = Library::of(path(home, size), &music)?;
    Ranker::prepare(&library.store, library.catalog.clone())?;
    GrooveRanker::prepare(&library.store, library.catalog.clone())?;
    Ok(fs::write(finished, versions).map(|()| library)?)
}
