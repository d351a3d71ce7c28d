//! Reading the tracks, and the files that are problems.

use rusqlite::Row;
use std::path::Path;
use std::path::PathBuf;

use super::{Store, StoreError, paths};
use crate::analysis::{Overview, Summary};
use crate::audio::Tags;
use crate::library::{Catalog, Fault, Folder, Problem, ProblemKind, Recording, RecordingId, Track, TrackId};

/// Its summary is None if the stored one cannot be read.
fn read_recording(row: &Row, id: RecordingId) -> rusqlite::Result<Recording> {
    let stored = row.get::<_, Option<u32>>(12)?.zip(row.get_ref(13)?.as_blob_or_null()?);
    Ok(Recording {
        id,
        shuffle_key: row.get::<_, [u8; 16]>(11).map(u128::from_be_bytes)? as u64,
        summary: stored.and_then(|(version, bytes)| Summary::from_bytes(version, bytes).ok()),
        original: row.get(18)?,
        offset_s: row.get(19)?,
    })
}

fn read_track(row: &Row) -> rusqlite::Result<Track> {
    let recording = row.get::<_, Option<i64>>(10)?.map(|id| read_recording(row, RecordingId(id)));
    Ok(Track {
        id: TrackId(row.get(0)?),
        path: paths::read(row, 1)?,
        depth: 0,
        cue_number: Some(row.get::<_, i64>(2)?).filter(|&place| place != 0).map(|place| place.max(0) as u32),
        span_s: row.get::<_, Option<f64>>(3)?.zip(row.get(4)?).map(|(start, end)| start..end),
        tags: Tags {
            title: row.get(5)?,
            artist: row.get(6)?,
            album: row.get(7)?,
            genre: row.get(8)?,
            album_artist: row.get(14)?,
            composer: row.get(21)?,
            track: row.get(15)?,
            disc: row.get(16)?,
            year: row.get(17)?,
            bpm: row.get(20)?,
        },
        is_online: row.get(9)?,
        recording: recording.transpose()?,
    })
}

impl Store {
    pub fn catalog(&self) -> Result<Catalog, StoreError> {
        self.catalog_where("NOT INDEXED", "true", &[])
    }

    /// Just the tracks of the files that these [addresses](Track::address) may mean, however large the library is.
    pub fn catalog_of<'a>(&self, addresses: impl IntoIterator<Item = &'a Path>) -> Result<Catalog, StoreError> {
        let spellings = addresses.into_iter().flat_map(Catalog::spellings);
        let files: Vec<PathBuf> =
            spellings.flat_map(|address| [Catalog::album_in(&address), Some(address)]).flatten().collect();
        self.catalog_where("", &format!("path IN ({})", vec!["?"; files.len()].join(", ")), &files)
    }

    fn catalog_where(&self, indexing: &str, condition: &str, files: &[PathBuf]) -> Result<Catalog, StoreError> {
        let sql = format!(
            "SELECT tracks.id, path, cue_number, start_s, end_s, title, artist, album, genre, is_online,
                    recordings.id, audio_hash, summaries.version, summaries.data,
                    album_artist, track, disc, year, original_id, offset_s, bpm, composer
             FROM tracks {indexing}
             LEFT JOIN recordings ON recordings.id = tracks.recording_id
             LEFT JOIN summaries ON summaries.recording_id = tracks.recording_id
             WHERE problem IS NULL AND {condition}"
        );
        let files = rusqlite::params_from_iter(files.iter().map(|file| paths::to_bytes(file)));
        let mut tracks = self.query(&sql, files, read_track)?;
        let added: Vec<Folder> = self.folders()?.into_iter().filter(|folder| !folder.is_excluded).collect();
        for Track { path, depth, recording, .. } in &mut tracks {
            *depth = added.iter().filter_map(|folder| folder.depth_of(path)).max().unwrap_or(0);
            // A summary is a copy of a part of the overview, which has a checksum.
            if let Some(recording) = recording.as_mut().filter(|recording| recording.summary.is_none()) {
                log::warn!("the stored summary of {} is damaged", path.display());
                recording.summary = self.feature::<Overview>(recording.id)?.map(|overview| overview.summary);
            }
        }
        tracks.sort_by(|a, b| (a.path.as_os_str(), a.cue_number).cmp(&(b.path.as_os_str(), b.cue_number)));
        Ok(Catalog::new(tracks))
    }

    pub fn problems(&self) -> Result<Vec<Problem>, StoreError> {
        const SQL: &str = "SELECT * FROM (
                SELECT path, problem_kind, problem, cue_number FROM tracks WHERE problem IS NOT NULL AND is_online
                UNION ALL
                SELECT path, hearings.problem_kind, 'it ranks, but cannot be heard whole: ' || hearings.problem, cue_number
                FROM hearings CROSS JOIN tracks USING (recording_id, ends_key)
                WHERE hearings.problem IS NOT NULL AND is_online
            ) ORDER BY +path, cue_number";
        self.query(SQL, [], |row| {
            let kind = ProblemKind::named(row.get_ref(1)?.as_str()?).unwrap_or(ProblemKind::Unreadable);
            Ok(Problem { path: paths::read(row, 0)?, fault: Fault { kind, reason: row.get(2)? } })
        })
    }
}
