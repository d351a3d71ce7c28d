//! Connecting to a library, for writing where that is allowed.

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode, OpenFlags, ffi};
use tempfile::TempDir;

use super::error::Cause;
use super::{journal, paths};

/// How long to wait for another writer.
const PATIENCE: Duration = Duration::from_secs(60);
const STAND_IN_NAME: &str = "library.db";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Journal {
    /// Readers and a writer work at once, through memory that they share.
    WriteAhead,
    /// They take turns, by locks alone, which is safe on a network drive.
    Rollback,
}

fn configured(connection: Connection) -> rusqlite::Result<Connection> {
    connection.busy_timeout(PATIENCE)?;
    connection.query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(()))?;
    // Only the write-ahead log stays sound through a power cut without waiting for the disk at every commit.
    let synchronous = if journal_of(&connection)? == Journal::WriteAhead { "NORMAL" } else { "FULL" };
    connection.execute_batch(&format!("PRAGMA foreign_keys = ON; PRAGMA synchronous = {synchronous}"))?;
    Ok(connection)
}

/// It moves no log into the library until it is [allowed to](journal::allow_settling), so a library that is refused
/// stays untouched.
pub fn connect(path: &Path) -> Result<Connection, Cause> {
    let flags = OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let path = paths::for_sqlite(path);
    let writable = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
    let guarded = |connection| journal::allow_settling(&connection, !journal::lies_beside(&path)).map(|()| connection);
    Connection::open_with_flags(&path, writable).and_then(guarded).and_then(configured).or_else(|error| {
        // Even reading needs room for the log's index beside the file, unless nothing can change it.
        let obstacle = match error.sqlite_error() {
            _ if !path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) => return Err(error.into()),
            Some(ffi::Error { code: ErrorCode::ReadOnly | ErrorCode::CannotOpen, .. }) => {
                io::ErrorKind::ReadOnlyFilesystem
            }
            Some(ffi::Error { extended_code, .. })
                if matches!(extended_code.get(), ffi::SQLITE_IOERR_SHMOPEN | ffi::SQLITE_IOERR_SHMSIZE) =>
            {
                io::ErrorKind::StorageFull
            }
            _ => return Err(error.into()),
        };
        if journal::lies_beside(&path) {
            return Err(Cause::Unsettled(obstacle.into()));
        }
        Ok(journal::connect_without(&path).and_then(configured)?)
    })
}

pub fn journal_of(connection: &Connection) -> rusqlite::Result<Journal> {
    let mode: String = connection.query_row("PRAGMA journal_mode", [], |row| row.get(0))?;
    Ok(if mode == "wal" { Journal::WriteAhead } else { Journal::Rollback })
}

/// The choice is kept in the file.
pub fn set_journal(connection: &Connection, wanted: Journal) -> rusqlite::Result<()> {
    let pragma = match wanted {
        Journal::WriteAhead => "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL",
        Journal::Rollback => "PRAGMA journal_mode = DELETE; PRAGMA synchronous = FULL",
    };
    // SQLite does not wait its turn for this change, so two first starts at once must retry.
    let started = Instant::now();
    while journal_of(connection)? != wanted
        && let Err(error) = connection.execute_batch(pragma)
    {
        if error.sqlite_error_code() != Some(ErrorCode::DatabaseBusy) || started.elapsed() > PATIENCE {
            return Err(error);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(())
}

/// A copy of a library with its journal, in a temporary folder where it can be settled and migrated.
pub fn stand_in_for(path: &Path) -> io::Result<TempDir> {
    let folder = tempfile::Builder::new().prefix("tactus-").tempdir()?;
    journal::copy_together(path, &stand_in_path(&folder))?;
    journal::set_aside_foreign(&stand_in_path(&folder))?;
    Ok(folder)
}

pub fn stand_in_path(folder: &TempDir) -> PathBuf {
    folder.path().join(STAND_IN_NAME)
}
