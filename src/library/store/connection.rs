//! Connecting to a library, for writing where that is allowed.

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode, OpenFlags};
use tempfile::TempDir;

use super::error::Cause;
use super::paths;
use crate::paths::resolved;

/// How long to wait for another writer.
const PATIENCE: Duration = Duration::from_secs(60);
/// The files in which SQLite keeps changes that are not yet settled in the library itself.
const JOURNAL_ENDINGS: [&str; 2] = ["-wal", "-journal"];
const STAND_IN_NAME: &str = "library.db";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Journal {
    /// Readers and a writer work at once, through memory that they share.
    WriteAhead,
    /// They take turns, by locks alone, which is safe on a network drive.
    Rollback,
}

fn beside(path: &Path, ending: &str) -> PathBuf {
    let mut name = resolved(path).unwrap_or_else(|_| path.into()).into_os_string();
    name.push(ending);
    name.into()
}

pub fn has_journal(path: &Path) -> bool {
    JOURNAL_ENDINGS.iter().any(|ending| beside(path, ending).metadata().is_ok_and(|journal| journal.len() > 0))
}

fn configured(connection: Connection) -> rusqlite::Result<Connection> {
    connection.busy_timeout(PATIENCE)?;
    connection.query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(()))?;
    // Only the write-ahead log stays sound through a power cut without waiting for the disk at every commit.
    let synchronous = if journal(&connection)? == Journal::WriteAhead { "NORMAL" } else { "FULL" };
    connection.execute_batch(&format!("PRAGMA foreign_keys = ON; PRAGMA synchronous = {synchronous}"))?;
    Ok(connection)
}

pub fn connect(path: &Path) -> Result<Connection, Cause> {
    let flags = OpenFlags::SQLITE_OPEN_NO_MUTEX;
    // An absolute path cannot be mistaken for a URI or for ":memory:".
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let writable = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
    Connection::open_with_flags(&path, writable).and_then(configured).or_else(|error| {
        // Even reading needs room for the log's index beside the file, unless nothing can change it.
        if !matches!(error.sqlite_error_code(), Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen)) || !path.is_file() {
            return Err(error.into());
        }
        if has_journal(&path) {
            return Err(Cause::Unsettled(io::ErrorKind::ReadOnlyFilesystem.into()));
        }
        let escaped: String = paths::to_bytes(&path).iter().map(|byte| format!("%{byte:02x}")).collect();
        let read_only = flags | OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        Ok(Connection::open_with_flags(format!("file:{escaped}?immutable=1"), read_only).and_then(configured)?)
    })
}

pub fn journal(connection: &Connection) -> rusqlite::Result<Journal> {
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
    while journal(connection)? != wanted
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
    for ending in [""].into_iter().chain(JOURNAL_ENDINGS).filter(|ending| beside(path, ending).exists()) {
        // `fs::copy` would copy the permissions too.
        let mut copy = std::fs::File::create(folder.path().join(format!("{STAND_IN_NAME}{ending}")))?;
        io::copy(&mut std::fs::File::open(beside(path, ending))?, &mut copy)?;
    }
    Ok(folder)
}

pub fn stand_in_path(folder: &TempDir) -> PathBuf {
    folder.path().join(STAND_IN_NAME)
}
