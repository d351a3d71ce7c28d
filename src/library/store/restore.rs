//! Putting a backup in a library's place.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::Connection;
use rusqlite::backup::Backup;

use super::connection::{self, Journal, connect};
use super::copies::Occasion;
use super::error::Cause;
use super::format::{self, Header};
use super::{Store, StoreError, journal, paths, state};
use crate::paths::resolved;
use crate::whole_file::Scratch;

/// A copy of the work alone takes everything else from the library that it replaces, so nothing is analysed again.
const TAKE_THE_REST: &str = "
    BEGIN;
    INSERT OR IGNORE INTO folders SELECT * FROM replaced.folders;
    INSERT OR IGNORE INTO requested_methods SELECT * FROM replaced.requested_methods;
    INSERT OR IGNORE INTO recordings (audio_hash, is_unclaimed, address, duration_s)
        SELECT audio_hash, is_unclaimed, address, duration_s FROM replaced.recordings ORDER BY id;
    CREATE TEMP TABLE ids (recording_id INTEGER PRIMARY KEY, new_id INTEGER);
    INSERT INTO ids SELECT old.id, new.id FROM replaced.recordings AS old JOIN main.recordings AS new USING (audio_hash);
    INSERT OR REPLACE INTO summaries SELECT new_id, version, data FROM replaced.summaries JOIN ids USING (recording_id);
    DELETE FROM features WHERE recording_id IN (SELECT new_id FROM replaced.features JOIN ids USING (recording_id));
    INSERT INTO features SELECT new_id, key, version, data FROM replaced.features JOIN ids USING (recording_id);
    INSERT OR IGNORE INTO grids SELECT new_id, key, data FROM replaced.grids JOIN ids USING (recording_id);
    INSERT OR IGNORE INTO family_numbers SELECT new_id, number FROM replaced.family_numbers JOIN ids USING (recording_id);
    DELETE FROM hearings;
    INSERT INTO hearings SELECT id, new_id, ends_key, version, problem, problem_kind
        FROM replaced.hearings JOIN ids USING (recording_id);
    INSERT INTO grooves SELECT * FROM replaced.grooves;
    UPDATE state SET wants_passages = (SELECT wants_passages FROM replaced.state);
    DELETE FROM tracks WHERE path IN (SELECT path FROM replaced.tracks)
        OR recording_id IN (SELECT new_id FROM replaced.tracks JOIN ids USING (recording_id));
    INSERT INTO tracks (path, cue_number, stamp, features_key, is_online, problem, problem_kind, start_s, end_s, title,
                        artist, album, genre, album_artist, composer, track, disc, year, bpm, ends_key, recording_id)
        SELECT path, cue_number, stamp, features_key, is_online, problem, problem_kind, start_s, end_s, title,
               artist, album, genre, album_artist, composer, track, disc, year, bpm, ends_key, new_id
        FROM replaced.tracks LEFT JOIN ids USING (recording_id);
    UPDATE recordings SET sought_up_to = 0;
    COMMIT;
    DETACH replaced;";

#[derive(Debug, thiserror::Error)]
pub enum RestoreError {
    #[error("cannot restore {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: io::Error },
    #[error("cannot restore {}: it {reason}", path.display())]
    Unfit { path: PathBuf, reason: &'static str },
    #[error("nothing was restored, since {0}")]
    Library(#[from] StoreError),
}

/// A sound copy of the backup in the newest format. The backup itself is only read.
fn prepare(backup: &Path, library: &Path, copy: &Path) -> Result<Connection, RestoreError> {
    let unfit = |reason| RestoreError::Unfit { path: backup.into(), reason };
    let unreadable = |cause| RestoreError::Unreadable { path: backup.into(), cause };
    if resolved(library).ok() == Some(resolved(backup).map_err(unreadable)?) {
        return Err(unfit("is the library itself"));
    }
    if !backup.is_file()
        || !File::open(backup).and_then(|file| Header::read(&file)).map_err(unreadable)?.is_of_a_library()
    {
        return Err(unfit("is not a backup of a library"));
    }
    let prepared = || {
        journal::copy_together(backup, copy)?;
        journal::set_aside_foreign(copy)?;
        let mut connection = connect(copy)?;
        format::version(&connection)?;
        if connection.query_row("PRAGMA integrity_check(1)", [], |row| row.get::<_, String>(0))? != "ok" {
            return Err(Cause::Damaged);
        }
        connection::set_journal(&connection, Journal::Rollback)?;
        format::migrate(&mut connection, format::NEWEST_VERSION)?;
        state::mark_as_in_use(&connection)?;
        Ok(connection)
    };
    prepared().map_err(|cause| match cause {
        Cause::Damaged | Cause::Foreign => unfit("is damaged"),
        Cause::Newer { .. } => unfit("is from a newer release. Update Tactus to restore it"),
        cause => StoreError { path: library.into(), cause }.into(),
    })
}

/// Through SQLite, in one transaction, so that whoever has the library open comes to no harm.
fn write_over(library: &Store, prepared: &Connection, kept: &Path) -> Result<(), Cause> {
    if library.connection.stand_in().is_some() {
        return Err(Cause::ReadOnly);
    }
    library.copy_whole::<Cause>(kept)?;
    if !prepared.query_row("SELECT EXISTS (SELECT 1 FROM features WHERE key != 'overview')", [], |row| row.get(0))? {
        prepared.execute("ATTACH CAST(? AS TEXT) AS replaced", [paths::to_bytes(&paths::for_sqlite(kept))])?;
        prepared.execute_batch(TAKE_THE_REST)?;
    }
    let mut target = connect(&library.path)?;
    journal::allow_settling(&target, true)?;
    let page_size = |connection: &Connection| connection.query_row("PRAGMA page_size", [], |row| row.get::<_, i64>(0));
    if page_size(prepared)? != page_size(&target)? {
        prepared.execute_batch(&format!("PRAGMA page_size = {}; VACUUM", page_size(&target)?))?;
    }
    let token: Vec<u8> = target.query_row("SELECT token FROM state", [], |row| row.get(0))?;
    prepared.execute("UPDATE state SET epoch = ?, last_token = ?", rusqlite::params![library.epoch + 1, token])?;
    Ok(Backup::new(prepared, &mut target)?.run_to_completion(i32::MAX, Duration::from_millis(50), None)?)
}

/// Returns where what it has replaced is kept, if there was anything.
pub fn restore(library: &Path, backup: &Path) -> Result<Option<PathBuf>, RestoreError> {
    let failed = |cause: Cause| StoreError { path: library.into(), cause };
    let place = resolved(library).or_else(|_| std::path::absolute(library)).map_err(|error| failed(error.into()))?;
    let folder = place.with_file_name("");
    let scratch =
        fs::create_dir_all(&folder).and_then(|()| Scratch::within(&folder)).map_err(|error| failed(error.into()))?;
    let copy = scratch.folder().join("restored.db");
    let prepared = prepare(backup, library, &copy)?;
    let kept = Occasion::BeforeRestore.fresh_path(library);
    let exists = place.exists();
    if exists {
        let opened = Store::open(library).map_err(|error| error.cause);
        match opened.and_then(|store| write_over(&store, &prepared, &kept)) {
            Ok(()) => return Ok(Some(kept)),
            Err(Cause::Damaged | Cause::Newer { .. }) => {}
            Err(cause) => return Err(failed(cause).into()),
        }
    }
    drop(prepared);
    let moved = journal::move_together(&place, &kept).and_then(|()| fs::rename(&copy, &place));
    moved.map_err(|error| failed(error.into()))?;
    Ok(exists.then_some(kept))
}
