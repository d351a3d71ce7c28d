//! The work as it was at one moment. A copy costs nothing, and a change costs what it touches.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use rpds::RedBlackTreeMapSync;
use rusqlite::Connection;

use super::own::Remeasured;
use super::{Entry, Labels, Own, Playlist, PlaylistId, piece};
use crate::analysis::{Blob, Pulse, Summary};
use crate::library::{RecordingId, Store, StoreError, Track};

static NOTHING: LazyLock<Arc<Own>> = LazyLock::new(Arc::default);

/// The work on each track, for whatever shows tempi, metres and swing. Two are equal unless one of those differs, so a
/// note or a tap has no list sorted again.
#[derive(Clone, Default)]
pub struct Pulses {
    /// By original.
    own: RedBlackTreeMapSync<RecordingId, Arc<Own>>,
    /// Of the last change to a pulse.
    revision: i64,
}

impl PartialEq for Pulses {
    fn eq(&self, other: &Self) -> bool {
        self.revision == other.revision
    }
}

impl Pulses {
    /// What every list shows: nothing of a metre or a swing that is in doubt.
    pub fn of(&self, track: &Track) -> Pulse {
        self.best_guess(track).stated()
    }

    /// For a program, which can weigh it by its confidence.
    pub fn best_guess(&self, track: &Track) -> Pulse {
        let own = track.original_id().and_then(|original| self.own.get(&original));
        let uncorrected = track.uncorrected_pulse();
        own.map_or(uncorrected, |own| own.pulse(uncorrected))
    }

    pub fn of_passage(&self, track: &Track, span_s: &Range<f64>, measured: Pulse) -> Pulse {
        self.own(track).passage_pulse(span_s, measured, track.tagged()).stated()
    }

    fn own(&self, track: &Track) -> Arc<Own> {
        let recording = track.recording.as_ref();
        let Some((recording, own)) =
            recording.and_then(|recording| Some((recording, self.own.get(&recording.original)?)))
        else {
            return NOTHING.clone();
        };
        if recording.id == recording.original {
            return own.clone();
        }
        let Own { corrections, annotations, .. } = Own::clone(own);
        let annotations = annotations.shifted(recording.offset_s).within(track.duration_s().unwrap_or(f64::INFINITY));
        Own {
            corrections: corrections.shifted(recording.offset_s),
            annotations,
            remeasured: own.remeasured.clone(),
            ..**own
        }
        .into()
    }
}

#[derive(Clone, Default)]
pub struct Work {
    pub pulses: Pulses,
    pub labels: Labels,
    playlists: RedBlackTreeMapSync<PlaylistId, Playlist>,
    /// Of the last change that it has.
    revision: i64,
}

impl PartialEq for Work {
    fn eq(&self, other: &Self) -> bool {
        self.revision == other.revision
    }
}

fn column<T: rusqlite::types::FromSql>(
    connection: &Connection,
    sql: &str,
    values: impl rusqlite::Params,
) -> rusqlite::Result<Vec<T>> {
    connection.prepare_cached(sql)?.query_map(values, |row| row.get(0))?.collect()
}

fn latest_revision(connection: &Connection) -> rusqlite::Result<i64> {
    connection.prepare_cached("SELECT coalesce(max(revision), 0) FROM changes")?.query_row([], |row| row.get(0))
}

impl Work {
    pub fn read(store: &Store) -> Result<Self, StoreError> {
        const ORIGINALS: &str = "SELECT recording_id FROM corrections UNION SELECT recording_id FROM annotations";
        store.read(|connection| {
            let playlists = column(connection, "SELECT id FROM playlists", [])?;
            let mut work = Self::default().with(connection, column(connection, ORIGINALS, [])?, playlists)?;
            // Every track may have a label, so they are read all at once.
            let mut select =
                connection.prepare_cached("SELECT name, is_given, recording_id FROM labels ORDER BY 3, 1")?;
            let rows = select.query_map([], |row| Ok((row.get(2)?, piece::read_answer(row)?)))?;
            for own in rows.collect::<Result<Vec<(RecordingId, _)>, _>>()?.chunk_by(|a, b| a.0 == b.0) {
                work.labels.set(own[0].0, own.iter().map(|(_, answer)| answer.clone()).collect(), work.revision);
            }
            Ok(work)
        })
    }

    /// Of one track alone, however much other work there is.
    pub fn read_of(store: &Store, track: &Track) -> Result<Self, StoreError> {
        store.read(|connection| Self::default().with(connection, track.original_id().into_iter().collect(), Vec::new()))
    }

    /// With whatever anyone has changed since.
    pub fn caught_up(&self, store: &Store) -> Result<Self, StoreError> {
        const ORIGINALS: &str = "SELECT recording_id FROM changes WHERE revision > ? AND +recording_id NOTNULL";
        const PLAYLISTS: &str = "SELECT playlist_id FROM changes WHERE revision > ? AND +playlist_id NOTNULL";
        store.read(|connection| {
            let playlists = column(connection, PLAYLISTS, [self.revision])?;
            self.clone().with(connection, column(connection, ORIGINALS, [self.revision])?, playlists)
        })
    }

    fn with(
        mut self,
        connection: &Connection,
        originals: Vec<RecordingId>,
        playlists: Vec<i64>,
    ) -> rusqlite::Result<Self> {
        self.revision = latest_revision(connection)?;
        for original in originals {
            self.read_own(connection, original)?;
        }
        for id in playlists.into_iter().map(PlaylistId) {
            match piece::playlist(connection, id)? {
                Some(playlist) => self.playlists.insert_mut(id, playlist),
                None => _ = self.playlists.remove_mut(&id),
            }
        }
        Ok(self)
    }

    fn read_own(&mut self, connection: &Connection, original: RecordingId) -> rusqlite::Result<()> {
        const SQL: &str =
            "SELECT duration_s, summaries.version, summaries.data, typical_bars.key, typical_bars.data FROM recordings
            LEFT JOIN summaries ON summaries.recording_id = id LEFT JOIN typical_bars ON typical_bars.recording_id = id
            WHERE id = ? AND original_id = id";
        let mut select = connection.prepare_cached(SQL)?;
        let mut rows = select.query([original])?;
        let Some(row) = rows.next()? else {
            // It has been found to be another's, which has its labels now.
            self.labels.set(original, Vec::new(), self.revision);
            return Ok(());
        };
        self.labels.set(original, piece::answers(connection, original)?, self.revision);
        let summary = row.get::<_, Option<u32>>(1)?.zip(row.get_ref(2)?.as_blob_or_null()?);
        let summary = summary.and_then(|(version, bytes)| Summary::from_bytes(version, bytes).ok());
        let measured = summary.map(|summary| summary.pulse()).unwrap_or_default();
        let annotations =
            piece::annotations(connection, original).inspect_err(|error| log::warn!("{error}")).unwrap_or_default();
        let duration_s =
            row.get::<_, Option<f64>>(0)?.or(annotations.beats.last().map(|beat| beat.time_s)).unwrap_or(0.0);
        let mut own = Own::new(piece::corrections(connection, original)?, annotations, duration_s, measured);
        if row.get::<_, Option<i64>>(3)? == Some(own.remeasured_key as i64) {
            own.remeasured = Remeasured::from_blob(&Blob(row.get(4)?)).ok();
        }
        let before = self.pulses.own.get(&original).unwrap_or(&NOTHING);
        if before.pulse(measured) != own.pulse(measured) {
            self.pulses.revision = self.revision;
        }
        if own.corrections.is_empty() && own.annotations.is_empty() {
            self.pulses.own.remove_mut(&original);
        } else {
            self.pulses.own.insert_mut(original, own.into());
        }
        Ok(())
    }

    /// In the track's own time, whichever encoding it was made on.
    pub fn own(&self, track: &Track) -> Arc<Own> {
        self.pulses.own(track)
    }

    /// By original, and in that one's time.
    pub(super) fn all_own(&self) -> impl Iterator<Item = (RecordingId, &Arc<Own>)> {
        self.pulses.own.iter().map(|(&original, own)| (original, own))
    }

    /// By name, and without the queue.
    pub fn playlists(&self) -> Vec<&Playlist> {
        let mut all: Vec<&Playlist> =
            self.playlists.values().filter(|playlist| playlist.id != PlaylistId::QUEUE).collect();
        all.sort_by_cached_key(|playlist| playlist.name.to_ascii_lowercase());
        all
    }

    pub fn playlist(&self, id: PlaylistId) -> Option<&Playlist> {
        self.playlists.get(&id)
    }

    pub fn queue(&self) -> &[Entry] {
        self.playlist(PlaylistId::QUEUE).map_or(&[], |queue| &queue.entries)
    }
}
