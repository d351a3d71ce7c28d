//! Playlists, and the queue among them.

use rusqlite::{Connection, params};

use super::{Store, StoreError, paths};
use crate::library::{Entry, Playlist, PlaylistId, RecordingId};

/// Of one playlist, or of all but the queue.
fn read(connection: &Connection, only: Option<PlaylistId>) -> rusqlite::Result<Vec<Playlist>> {
    const LISTS: &str = "SELECT id, name, search FROM playlists WHERE id = ?1 OR (?1 IS NULL AND id > 0) ORDER BY name COLLATE NOCASE, id";
    const ENTRIES: &str =
        "SELECT recording_id, path, cue_number FROM playlist_entries WHERE playlist_id = ? ORDER BY place";
    let entries = |id: i64| -> rusqlite::Result<Vec<Entry>> {
        let mut statement = connection.prepare_cached(ENTRIES)?;
        let rows = statement.query_map([id], |row| {
            let recording = row.get::<_, Option<i64>>(0)?.map(RecordingId);
            Ok(Entry { recording, path: paths::read(row, 1)?, cue_number: row.get(2)? })
        });
        rows?.collect()
    };
    let mut statement = connection.prepare_cached(LISTS)?;
    let rows = statement.query_map([only.map(|id| id.0)], |row| {
        Ok(Playlist {
            id: PlaylistId(row.get(0)?),
            name: row.get(1)?,
            search: row.get(2)?,
            entries: entries(row.get(0)?)?,
        })
    });
    rows?.collect()
}

fn write(connection: &Connection, Playlist { id, name, search, entries }: &Playlist) -> rusqlite::Result<()> {
    // A recording may have been forgotten since the entry was made.
    const ENTRY: &str = "INSERT INTO playlist_entries VALUES (?, ?, (SELECT id FROM recordings WHERE id = ?), ?, ?)";
    connection.execute("DELETE FROM playlist_entries WHERE playlist_id = ?", [id.0])?;
    connection.execute("INSERT OR REPLACE INTO playlists VALUES (?, ?, ?)", params![id.0, name, search])?;
    for (place, Entry { recording, path, cue_number }) in (0i64..).zip(entries) {
        let values = params![id.0, place, recording.map(|id| id.0), paths::to_bytes(path), cue_number];
        connection.prepare_cached(ENTRY)?.execute(values)?;
    }
    Ok(())
}

impl Store {
    /// By name.
    pub fn playlists(&self) -> Result<Vec<Playlist>, StoreError> {
        self.connection.with(|connection| read(connection, None)).map_err(|error| self.error(error))
    }

    pub fn add_playlist(
        &self,
        name: &str,
        search: Option<&str>,
        entries: Vec<Entry>,
    ) -> Result<PlaylistId, StoreError> {
        self.change(|transaction| {
            let id =
                transaction.query_row("INSERT INTO playlists (name) VALUES ('') RETURNING id", [], |row| row.get(0))?;
            let playlist =
                Playlist { id: PlaylistId(id), name: name.into(), search: search.map(String::from), entries };
            write(transaction, &playlist).map(|()| playlist.id)
        })
    }

    /// `change` is given what is stored, which may be newer than what the caller has seen.
    pub fn edit_playlist(&self, id: PlaylistId, change: impl FnOnce(&mut Playlist)) -> Result<(), StoreError> {
        self.change(|transaction| {
            let Some(mut playlist) = read(transaction, Some(id))?.pop() else { return Ok(()) };
            change(&mut playlist);
            write(transaction, &playlist)
        })
    }

    /// Puts one back as it was, even if it has been deleted.
    pub fn restore_playlist(&self, playlist: &Playlist) -> Result<(), StoreError> {
        self.change(|transaction| write(transaction, playlist))
    }

    pub fn delete_playlist(&self, id: PlaylistId) -> Result<(), StoreError> {
        self.change(|transaction| {
            transaction.execute("DELETE FROM playlist_entries WHERE playlist_id = ?", [id.0])?;
            transaction.execute("DELETE FROM playlists WHERE id = ?", [id.0]).map(drop)
        })
    }

    pub fn queue(&self) -> Result<Vec<Entry>, StoreError> {
        let stored = self.connection.with(|connection| read(connection, Some(PlaylistId::QUEUE)));
        Ok(stored.map_err(|error| self.error(error))?.pop().map(|queue| queue.entries).unwrap_or_default())
    }

    pub fn save_queue(&self, entries: Vec<Entry>) -> Result<(), StoreError> {
        self.restore_playlist(&Playlist { id: PlaylistId::QUEUE, name: String::new(), search: None, entries })
    }
}
