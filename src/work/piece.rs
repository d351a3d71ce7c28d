//! The work in the pieces in which it is stored, and the only code that writes an edit.

use std::sync::Arc;

use rusqlite::{Connection, OptionalExtension as _, params};

use super::{Answer, Corrections, Entry, Label, Playlist, PlaylistId};
use crate::analysis::Pulse;
use crate::annotations::Annotations;
use crate::library::{RecordingId, announce};
use crate::paths;

/// Times are those of the recording that is named. It is kept under that one's original.
#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Corrections(RecordingId, Corrections),
    Annotations(RecordingId, Annotations),
    /// In the order of their labels.
    Labels(RecordingId, Vec<Answer>),
    /// None if there is no such list. There is always a queue.
    Playlist(PlaylistId, Option<Playlist>),
}

struct Home {
    original: RecordingId,
    offset_s: f64,
}

fn home_of(connection: &Connection, recording: RecordingId) -> rusqlite::Result<Home> {
    let mut select = connection.prepare_cached("SELECT original_id, offset_s FROM recordings WHERE id = ?")?;
    select.query_row([recording], |row| Ok(Home { original: row.get(0)?, offset_s: row.get(1)? }))
}

pub fn corrections(connection: &Connection, recording: RecordingId) -> rusqlite::Result<Corrections> {
    const SQL: &str = "SELECT bpm, metre, swing, downbeat_s FROM corrections WHERE recording_id = ?";
    let Home { original, offset_s } = home_of(connection, recording)?;
    let stored = connection.prepare_cached(SQL)?.query_row([original], |row| {
        let metre = row.get_ref(1)?.as_str_or_null()?.and_then(|text| text.parse().ok());
        Ok(Corrections { pulse: Pulse::certain(row.get(0)?, metre, row.get(2)?), downbeat_s: row.get(3)? })
    });
    Ok(stored.optional()?.unwrap_or_default().shifted(offset_s))
}

/// Those that cannot be read are an error, so that they are never taken for none and overwritten.
pub fn annotations(connection: &Connection, recording: RecordingId) -> rusqlite::Result<Annotations> {
    let Home { original, offset_s } = home_of(connection, recording)?;
    let stored = connection.prepare_cached("SELECT marks FROM annotations WHERE recording_id = ?")?.query_row(
        [original],
        |row| {
            let parsed = serde_json::from_str::<Annotations>(row.get_ref(0)?.as_str()?);
            parsed.map_err(|error| {
                rusqlite::Error::FromSqlConversionFailure(0, rusqlite::types::Type::Text, error.into())
            })
        },
    );
    Ok(stored.optional()?.unwrap_or_default().shifted(offset_s))
}

/// From a row's first two columns.
pub fn read_answer(row: &rusqlite::Row) -> rusqlite::Result<Answer> {
    Ok(Answer { label: Label(row.get_ref(0)?.as_str()?.into()), is_given: row.get(1)? })
}

pub fn answers(connection: &Connection, recording: RecordingId) -> rusqlite::Result<Vec<Answer>> {
    const SQL: &str = "SELECT name, is_given FROM labels
        WHERE recording_id = (SELECT original_id FROM recordings WHERE id = ?) ORDER BY name";
    connection.prepare_cached(SQL)?.query_map([recording], read_answer)?.collect()
}

/// The originals that it is given to or refused for.
pub fn answered_for(connection: &Connection, label: &Label) -> rusqlite::Result<Vec<RecordingId>> {
    let mut select = connection.prepare_cached("SELECT recording_id FROM labels WHERE name = ?")?;
    select.query_map([label.name()], |row| row.get(0))?.collect()
}

pub fn playlist(connection: &Connection, id: PlaylistId) -> rusqlite::Result<Option<Playlist>> {
    const ENTRIES: &str =
        "SELECT recording_id, path, cue_number FROM playlist_entries WHERE playlist_id = ? ORDER BY place";
    let mut select = connection.prepare_cached(ENTRIES)?;
    let entries = select.query_map([id.0], |row| {
        Ok(Entry { original: row.get(0)?, path: paths::from_bytes(row.get(1)?), cue_number: row.get(2)? })
    });
    let entries: Arc<[Entry]> = entries?.collect::<Result<_, _>>()?;
    if id == PlaylistId::QUEUE {
        return Ok(Some(Playlist::queue(entries)));
    }
    let mut select = connection.prepare_cached("SELECT name, search FROM playlists WHERE id = ?")?;
    select.query_row([id.0], |row| Ok(Playlist { id, name: row.get(0)?, search: row.get(1)?, entries })).optional()
}

/// Those that hold an original, the queue among them.
pub fn playlists_with(connection: &Connection, original: RecordingId) -> rusqlite::Result<Vec<PlaylistId>> {
    let mut select = connection
        .prepare_cached("SELECT DISTINCT playlist_id FROM playlist_entries WHERE recording_id = ? ORDER BY 1")?;
    select.query_map([original], |row| row.get(0).map(PlaylistId))?.collect()
}

/// One that no list has ever had, so that none can be confused with a deleted one that is brought back.
pub fn unused_playlist_id(connection: &Connection) -> rusqlite::Result<PlaylistId> {
    const SQL: &str = "SELECT 1 + coalesce((SELECT seq FROM sqlite_sequence WHERE name = 'playlists'), 0)";
    connection.query_row(SQL, [], |row| row.get(0).map(PlaylistId))
}

fn write_corrections(
    connection: &Connection,
    recording: RecordingId,
    corrections: Corrections,
) -> rusqlite::Result<()> {
    const SQL: &str = "INSERT INTO corrections (recording_id, bpm, metre, swing, downbeat_s) VALUES (?, ?, ?, ?, ?)";
    let Home { original, offset_s } = home_of(connection, recording)?;
    connection.prepare_cached("DELETE FROM corrections WHERE recording_id = ?")?.execute([original])?;
    if !corrections.is_empty() {
        let Corrections { pulse: Pulse { bpm, metre, swing, .. }, downbeat_s } = corrections.shifted(-offset_s);
        let values = params![original, bpm, metre.map(|metre| metre.to_string()), swing, downbeat_s];
        connection.prepare_cached(SQL)?.execute(values)?;
    }
    announce(connection, original)
}

fn write_annotations(
    connection: &Connection,
    recording: RecordingId,
    annotations: Annotations,
) -> rusqlite::Result<()> {
    let Home { original, offset_s } = home_of(connection, recording)?;
    connection.prepare_cached("DELETE FROM annotations WHERE recording_id = ?")?.execute([original])?;
    if !annotations.is_empty() {
        let marks =
            serde_json::to_string(&annotations.shifted(-offset_s)).expect("annotations hold only numbers and text");
        connection.prepare_cached("INSERT INTO annotations VALUES (?, ?)")?.execute(params![original, marks])?;
    }
    announce(connection, original)
}

fn write_answers(connection: &Connection, recording: RecordingId, answers: &[Answer]) -> rusqlite::Result<()> {
    let Home { original, .. } = home_of(connection, recording)?;
    connection.prepare_cached("DELETE FROM labels WHERE recording_id = ?")?.execute([original])?;
    let mut insert = connection.prepare_cached("INSERT INTO labels VALUES (?, ?, ?)")?;
    for Answer { label, is_given } in answers {
        insert.execute(params![original, label.name(), is_given])?;
    }
    announce(connection, original)
}

fn write_playlist(connection: &Connection, id: PlaylistId, playlist: Option<Playlist>) -> rusqlite::Result<()> {
    // Since an entry was made, its recording may have been forgotten or found to be another's, or its file analysed.
    const ENTRY: &str =
        "INSERT INTO playlist_entries VALUES (?1, ?2, (SELECT original_id FROM recordings WHERE id = coalesce(?3,
        (SELECT recording_id FROM tracks WHERE path = ?4 AND cue_number = coalesce(?5, 0)))), ?4, ?5)";
    connection.prepare_cached("DELETE FROM playlist_entries WHERE playlist_id = ?")?.execute([id.0])?;
    connection.prepare_cached("DELETE FROM playlists WHERE id = ?")?.execute([id.0])?;
    let playlist = playlist.filter(|playlist| id != PlaylistId::QUEUE || !playlist.entries.is_empty());
    if let Some(Playlist { name, search, entries, .. }) = playlist {
        connection.prepare_cached("INSERT INTO playlists VALUES (?, ?, ?)")?.execute(params![id.0, name, search])?;
        let mut insert = connection.prepare_cached(ENTRY)?;
        for (place, Entry { original, path, cue_number }) in (0i64..).zip(&*entries) {
            insert.execute(params![id.0, place, original, paths::to_bytes(path), cue_number])?;
        }
    }
    connection.prepare_cached("INSERT OR REPLACE INTO changes (playlist_id) VALUES (?)")?.execute([id.0]).map(drop)
}

impl Piece {
    /// The same piece as the store has it now.
    pub fn as_stored(&self, connection: &Connection) -> rusqlite::Result<Self> {
        Ok(match *self {
            Self::Corrections(recording, _) => Self::Corrections(recording, corrections(connection, recording)?),
            Self::Annotations(recording, _) => Self::Annotations(recording, annotations(connection, recording)?),
            Self::Labels(recording, _) => Self::Labels(recording, answers(connection, recording)?),
            Self::Playlist(id, _) => Self::Playlist(id, playlist(connection, id)?),
        })
    }

    pub fn write(self, connection: &Connection) -> rusqlite::Result<()> {
        match self {
            Self::Corrections(recording, corrections) => write_corrections(connection, recording, corrections),
            Self::Annotations(recording, annotations) => write_annotations(connection, recording, annotations),
            Self::Labels(recording, answers) => write_answers(connection, recording, &answers),
            Self::Playlist(id, playlist) => write_playlist(connection, id, playlist),
        }
    }

    /// How many marks or entries it has.
    pub fn size(&self) -> usize {
        match self {
            Self::Corrections(..) | Self::Labels(..) => 1,
            Self::Annotations(_, annotations) => annotations.size(),
            Self::Playlist(_, playlist) => playlist.as_ref().map_or(0, |playlist| playlist.entries.len()),
        }
    }
}
