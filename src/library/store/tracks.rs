//! Recording what scans and the indexer find.

use std::collections::HashMap;
use std::ffi::OsString;
use std::ops::Range;
use std::path::Path;

use rusqlite::{OptionalExtension as _, Transaction, params};

use super::encodings::announce_work;
use super::features::save_grid;
use super::grooves::{EndsKey, KeyedGrid, Whole, save_hearing};
use super::{Part, Store, StoreError, paths};
use crate::analysis::{Blob, Extractor, Feature, Overview, Summary};
use crate::audio::{AudioHash, Tags};
use crate::library::clutter::is_clutter;
use crate::library::scan::{Found, Stamp};
use crate::library::scope::Scope;
use crate::library::track::address_of;
use crate::library::{Fault, ProblemKind, RecordingId};

pub struct Analysis {
    pub span_s: Range<f64>,
    pub tags: Tags,
    pub audio: AudioHash,
    /// Only those that the store lacked.
    pub features: Vec<(Extractor, Blob)>,
    /// Whether they replace older versions that served.
    pub is_update: bool,
    /// None unless that took no more reading, or the second pass has asked.
    pub ends: Option<EndsKey>,
    /// If the second pass has heard it too.
    pub whole: Option<Whole>,
}

pub enum Outcome {
    Track(Box<Analysis>),
    Problem(Fault),
}

/// What the indexer made of one file.
pub struct Reading<'a> {
    pub file: &'a Found,
    /// Stands for the features and versions that were wanted.
    pub features_key: u64,
    /// Each with its place among the file's tracks, if a CUE sheet divides it.
    pub outcomes: Vec<(Option<u32>, Outcome)>,
}

/// Format 1 gave zero to a whole file, which leaves minus one for the music before a sheet's first track.
fn stored_place(place: Option<u32>) -> i64 {
    place.map_or(0, |place| if place == 0 { -1 } else { place.into() })
}

struct Known {
    stamp: Option<Stamp>,
    /// None for a problem, which no new feature can help.
    features_key: Option<u64>,
    is_online: bool,
}

pub struct KnownFiles(HashMap<OsString, Known>);

impl KnownFiles {
    pub fn has_lost_any(&self, found: &[Found]) -> bool {
        let still_online =
            found.iter().filter_map(|file| self.0.get(file.path.as_os_str())).filter(|file| file.is_online);
        still_online.count() < self.0.values().filter(|file| file.is_online).count()
    }
}

impl Store {
    /// Has the next scan try one failed file again, or all of them.
    pub fn retry(&self, path: Option<&Path>) -> Result<(), StoreError> {
        const SQL: &str = "UPDATE tracks SET stamp = NULL WHERE problem IS NOT NULL AND path = coalesce(?, path)";
        const HEARINGS: &str = "DELETE FROM hearings WHERE problem IS NOT NULL
            AND recording_id IN (SELECT recording_id FROM tracks WHERE path = coalesce(?, path))";
        self.change(Part::Catalog, |transaction| {
            [SQL, HEARINGS].iter().try_for_each(|sql| transaction.execute(sql, [path.map(paths::to_bytes)]).map(drop))
        })
    }

    /// A file whose problem may have passed has no stamp, like one that was never read.
    pub(in crate::library) fn known_files(&self, scope: &Scope, has_ffmpeg: bool) -> Result<KnownFiles, StoreError> {
        const SQL: &str = "SELECT path,
                iif(count(stamp) = count(*) AND total(problem_kind IN (?1, ?2)) = 0, max(stamp), NULL),
                max(features_key), min(is_online)
            FROM tracks WHERE path BETWEEN ?3 AND ?4 GROUP BY path";
        let passing = [Some(ProblemKind::Interrupted), has_ffmpeg.then_some(ProblemKind::NeedsFfmpeg)];
        let [interrupted, needs_ffmpeg] = passing.map(|kind| kind.map(ProblemKind::name));
        let prefixes: Vec<&[u8]> = match scope {
            Scope::Everything => vec![&[]],
            Scope::Trees(trees) => trees.iter().map(|tree| paths::to_bytes(tree)).collect(),
        };
        let mut known = HashMap::new();
        for prefix in prefixes {
            let values = params![interrupted, needs_ffmpeg, prefix, [prefix, &[u8::MAX]].concat()];
            known.extend(self.query(SQL, values, |row| {
                let [stamp, features_key] =
                    [row.get::<_, Option<i64>>(1)?, row.get(2)?].map(|key| key.map(|key| key as u64));
                let known = Known { stamp: stamp.map(Stamp), features_key, is_online: row.get(3)? };
                Ok((paths::read(row, 0)?.into_os_string(), known))
            })?);
        }
        // The name of a folder beside one of the scope's may begin with that one's.
        known.retain(|path, _| scope.holds(path.as_ref()));
        Ok(KnownFiles(known))
    }

    /// Lists new files at once, marks which known ones are online, and returns those that need the first pass, and
    /// then the others.
    pub(in crate::library) fn reconcile(
        &self,
        files: Vec<Found>,
        KnownFiles(mut known): KnownFiles,
        features_key: u64,
    ) -> Result<(Vec<Found>, Vec<Found>), StoreError> {
        let mut arrived = Vec::new();
        let files = files.into_iter().partition(|file| {
            let known = known.remove(file.path.as_os_str());
            arrived.extend(known.as_ref().is_none_or(|known| !known.is_online).then(|| file.path.clone()));
            known.is_none_or(|known| {
                known.stamp != Some(file.stamp) || known.features_key.is_some_and(|key| key != features_key)
            })
        });
        known.retain(|_, missing| missing.is_online);
        if !arrived.is_empty() || !known.is_empty() {
            self.change(Part::Catalog, |transaction| {
                let mut mark = transaction.prepare("UPDATE tracks SET is_online = ? WHERE path = ?")?;
                let mut list = transaction.prepare("INSERT INTO tracks (path) VALUES (?)")?;
                for path in arrived.iter().map(|path| paths::to_bytes(path)) {
                    if mark.execute(params![true, path])? == 0 {
                        list.execute([path])?;
                    }
                }
                known.keys().try_for_each(|path| mark.execute(params![false, path.as_encoded_bytes()]).map(drop))?;
                // An earlier release took some bins for music.
                for binned in
                    known.keys().map(Path::new).filter(|path| path.ancestors().any(is_clutter) && path.exists())
                {
                    transaction.execute("DELETE FROM tracks WHERE path = ?", [paths::to_bytes(binned)])?;
                }
                // What vanished before it was ever read has nothing to keep.
                transaction
                    .execute("DELETE FROM tracks WHERE NOT is_online AND stamp IS NULL AND recording_id IS NULL", [])
            })?;
        }
        Ok(files)
    }

    pub(in crate::library) fn save(&self, reading: &Reading) -> Result<(), StoreError> {
        const SQL: &str = "INSERT INTO tracks (path, cue_number, stamp, features_key, problem, start_s, end_s,
                title, artist, album, genre, recording_id, problem_kind, album_artist, track, disc, year, bpm, ends_key,
                composer)
            VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19, ?20)
            ON CONFLICT DO UPDATE SET (stamp, features_key, problem, start_s, end_s, title, artist, album, genre,
                    recording_id, problem_kind, album_artist, track, disc, year, bpm, ends_key, composer, is_online)
                = (?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19, ?20, 1)";
        const WAITING_ENTRIES: &str =
            "UPDATE playlist_entries SET recording_id = (SELECT original_id FROM recordings WHERE id = ?)
             WHERE recording_id IS NULL AND path = ? AND cue_number IS ? RETURNING recording_id";
        let (path, stamp) = (paths::to_bytes(&reading.file.path), reading.file.stamp.0 as i64);
        self.change(Part::Catalog, |transaction| {
            // Its folder may have been removed while it was being analysed.
            if transaction.execute("UPDATE tracks SET stamp = NULL WHERE path = ?", [path])? == 0 {
                return Ok(());
            }
            for (place, outcome) in &reading.outcomes {
                let (analysis, fault) = match outcome {
                    Outcome::Track(analysis) => (Some(analysis), None),
                    Outcome::Problem(fault) => (None, Some(fault)),
                };
                let (problem, kind) = fault.map(|fault| (&fault.reason, fault.kind.name())).unzip();
                let address = address_of(&reading.file.path, *place);
                let recording = analysis.map(|analysis| save_recording(transaction, analysis, &address)).transpose()?;
                let (key, number) = (analysis.map(|_| reading.features_key as i64), stored_place(*place));
                let [start_s, end_s] = [analysis.map(|a| a.span_s.start), analysis.map(|a| a.span_s.end)];
                let Tags { title, artist, album, album_artist, composer, genre, track, disc, year, bpm } =
                    analysis.map(|a| a.tags.clone()).unwrap_or_default();
                let values = params![
                    path,
                    number,
                    stamp,
                    key,
                    problem,
                    start_s,
                    end_s,
                    title,
                    artist,
                    album,
                    genre,
                    recording,
                    kind,
                    album_artist,
                    track,
                    disc,
                    year,
                    bpm,
                    analysis.and_then(|a| a.ends).map(|ends| ends.0),
                    composer
                ];
                transaction.prepare_cached(SQL)?.execute(values)?;
                // A playlist may have named the file before it was analysed.
                let mut waiting = transaction.prepare_cached(WAITING_ENTRIES)?;
                let original = waiting.query_row(params![recording, path, place], |row| row.get(0)).optional()?;
                original.flatten().map_or(Ok(()), |original| announce_work(transaction, original))?;
            }
            transaction.execute("DELETE FROM tracks WHERE path = ? AND stamp IS NULL", [path]).map(drop)
        })
    }
}

/// The id of the recording of this audio, which a file has been found to hold.
pub(super) fn claim_recording(transaction: &Transaction, audio: AudioHash) -> rusqlite::Result<RecordingId> {
    const SQL: &str =
        "INSERT INTO recordings (audio_hash) VALUES (?) ON CONFLICT DO UPDATE SET is_unclaimed = 0 RETURNING id";
    transaction.prepare_cached(SQL)?.query_row([audio.0.to_be_bytes()], |row| row.get(0))
}

fn save_recording(transaction: &Transaction, analysis: &Analysis, address: &Path) -> rusqlite::Result<RecordingId> {
    let id = claim_recording(transaction, analysis.audio)?;
    let last_seen = params![paths::to_bytes(address), analysis.span_s.end - analysis.span_s.start, id];
    transaction.prepare_cached("UPDATE recordings SET address = ?, duration_s = ? WHERE id = ?")?.execute(last_seen)?;
    if !analysis.features.is_empty() {
        // It may have been made from a feature that is replaced here.
        transaction.prepare_cached("DELETE FROM sketches WHERE recording_id = ?")?.execute([id])?;
    }
    if let Some(overview) = analysis.features.iter().find_map(|(_, blob)| Overview::from_blob(blob).ok()) {
        let values = params![id, Summary::VERSION, overview.summary.to_bytes()];
        transaction.execute("INSERT OR REPLACE INTO summaries VALUES (?, ?, ?)", values)?;
    }
    for (extractor, blob) in &analysis.features {
        transaction
            .prepare_cached("DELETE FROM features WHERE recording_id = ? AND key = ?")?
            .execute(params![id, extractor.key])?;
        let values = params![id, extractor.key, extractor.version, blob.0];
        transaction.prepare_cached("INSERT INTO features VALUES (?, ?, ?, ?)")?.execute(values)?;
    }
    if let Some((Whole { hearing, grid }, ends)) = analysis.whole.as_ref().zip(analysis.ends) {
        save_hearing(transaction, id, ends, hearing)?;
        grid.iter().try_for_each(|KeyedGrid { key, grid }| save_grid(transaction, id, *key, grid))?;
    }
    // The same audio, gone from one place and found in another, has moved.
    transaction.execute("DELETE FROM tracks WHERE recording_id = ? AND is_online = 0", [id])?;
    Ok(id)
}
