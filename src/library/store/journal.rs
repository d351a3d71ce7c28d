//! The files in which SQLite keeps changes that are not yet settled in the library itself.
//!
//! SQLite replays whichever it finds beside a library. After a crash, one may lie beside a backup that has been copied
//! into the library's place, and would destroy it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use memchr::memmem;
use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::format::Header;
use super::paths;
use super::state::TOKEN_PREFIX;
use crate::paths::resolved;

const LOG: &str = "-wal";
const ROLLBACK: &str = "-journal";
const LOG_INDEX: &str = "-shm";

fn beside(path: &Path, ending: &str) -> PathBuf {
    let mut name = resolved(path).unwrap_or_else(|_| path.into()).into_os_string();
    name.push(ending);
    name.into()
}

fn has(path: &Path, ending: &str) -> bool {
    beside(path, ending).metadata().is_ok_and(|journal| journal.len() > 0)
}

pub fn lies_beside(path: &Path) -> bool {
    has(path, LOG) || has(path, ROLLBACK)
}

/// A library with its journal. Unlike `fs::copy`, it leaves the permissions behind.
pub fn copy_together(from: &Path, to: &Path) -> io::Result<()> {
    for ending in ["", LOG, ROLLBACK].into_iter().filter(|ending| beside(from, ending).exists()) {
        io::copy(&mut File::open(beside(from, ending))?, &mut File::create(beside(to, ending))?)?;
    }
    Ok(())
}

pub fn move_together(from: &Path, to: &Path) -> io::Result<()> {
    let moves = [LOG, ROLLBACK, LOG_INDEX, ""].map(|ending| [from, to].map(|path| beside(path, ending)));
    moves.iter().filter(|[from, _]| from.exists()).try_for_each(|[from, to]| fs::rename(from, to))
}

/// The file by itself, whatever lies beside it. Nothing is locked, written or created.
pub fn connect_without(path: &Path) -> rusqlite::Result<Connection> {
    let path = paths::for_sqlite(path);
    let escaped: String = paths::to_bytes(&path).iter().map(|byte| format!("%{byte:02x}")).collect();
    let flags = OpenFlags::SQLITE_OPEN_NO_MUTEX | OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags)
}

/// Whether closing the connection may move the log into the library.
pub fn allow_settling(connection: &Connection, is_allowed: bool) -> rusqlite::Result<()> {
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, !is_allowed).map(drop)
}

pub fn is_sound(connection: &Connection) -> rusqlite::Result<bool> {
    connection.query_row("PRAGMA quick_check(1)", [], |row| Ok(row.get_ref(0)?.as_str()? == "ok"))
}

#[derive(PartialEq)]
struct Tokens {
    latest: Vec<u8>,
    before: Vec<u8>,
    is_of_a_backup: bool,
}

/// None if the file's format has none, or if a crash has left it unreadable without its journal.
fn tokens(alone: &Connection) -> Option<Tokens> {
    let read =
        |row: &rusqlite::Row| Ok(Tokens { latest: row.get(0)?, before: row.get(1)?, is_of_a_backup: row.get(2)? });
    alone.query_row("SELECT token, last_token, backup_path NOTNULL FROM state", [], read).ok()
}

/// Whether the journal carries on from the file, if the tokens tell.
fn carries_on(tokens: &Tokens, journal: &[u8], ending: &str) -> Option<bool> {
    let holds = |token: &[u8]| !token.is_empty() && memmem::find(journal, token).is_some();
    // A log has what comes after the file, and a rollback journal what came before.
    let is_own = holds(&tokens.latest) || (ending == ROLLBACK && holds(&tokens.before));
    (is_own || tokens.is_of_a_backup || holds(TOKEN_PREFIX)).then_some(is_own)
}

fn is_log_foreign(path: &Path) -> rusqlite::Result<bool> {
    let with_log = Connection::open_with_flags(paths::for_sqlite(path), OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    allow_settling(&with_log, false)?;
    with_log.busy_timeout(Duration::ZERO)?;
    // The lock is only to be had if nobody has the library open.
    match with_log.execute_batch("PRAGMA locking_mode = EXCLUSIVE; SELECT count(*) FROM sqlite_schema") {
        Err(error)
            if !matches!(error.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase)) =>
        {
            return Err(error);
        }
        _ => {}
    }
    // Closing any handle to the file frees that lock, so these two stay to the end.
    let (alone, Ok(file)) = (connect_without(path)?, File::open(path)) else { return Ok(false) };
    if Header::read(&file).is_ok_and(|header| header.is_without_log()) {
        return Ok(true);
    }
    let told = tokens(&alone).and_then(|tokens| carries_on(&tokens, &fs::read(beside(path, LOG)).ok()?, LOG));
    Ok(told
        .map_or_else(|| !is_sound(&with_log).unwrap_or(false) && is_sound(&alone).unwrap_or(false), |is_own| !is_own))
}

fn is_rollback_foreign(path: &Path) -> bool {
    let read = || tokens(&connect_without(path).ok()?);
    let (Some(tokens), Ok(journal)) = (read(), fs::read(beside(path, ROLLBACK))) else { return false };
    // Another process may be writing just now.
    carries_on(&tokens, &journal, ROLLBACK) == Some(false) && read() == Some(tokens)
}

/// Renames any journal that does not belong to the library beside it.
pub fn set_aside_foreign(path: &Path) -> io::Result<()> {
    let set_aside = |ending: &str| {
        let journal = beside(path, ending);
        log::warn!("{} is of another state of the library, and is set aside", journal.display());
        fs::rename(&journal, journal.with_added_extension("stale"))
    };
    if has(path, ROLLBACK) && is_rollback_foreign(path) {
        set_aside(ROLLBACK)?;
    }
    if has(path, LOG) && has(path, "") && is_log_foreign(&beside(path, "")).unwrap_or(false) {
        set_aside(LOG)?;
        _ = fs::remove_file(beside(path, LOG_INDEX));
    }
    Ok(())
}
