//! Connecting to a library, for writing where that is allowed.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::paths;

/// How long to wait for another writer.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let configured = |connection: Connection| {
        connection.busy_timeout(PATIENCE)?;
        connection.execute_batch("PRAGMA foreign_keys = ON; PRAGMA synchronous = NORMAL")?;
        connection.query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(()))?;
        Ok::<_, rusqlite::Error>(connection)
    };
    // An absolute path cannot be mistaken for a URI or for ":memory:".
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let writable = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
    Connection::open_with_flags(&path, writable).and_then(configured).or_else(|error| {
        // Even reading needs room for the log's index beside the file, unless nothing can change it.
        if !matches!(error.sqlite_error_code(), Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen)) || !path.is_file() {
            return Err(error);
        }
        let escaped: String = paths::to_bytes(&path).iter().map(|byte| format!("%{byte:02x}")).collect();
        let read_only = flags | OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        Connection::open_with_flags(format!("file:{escaped}?immutable=1"), read_only).and_then(configured)
    })
}
