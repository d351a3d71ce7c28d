//! Format versions, and the way from each to the next.

use std::time::Duration;

use rusqlite::{Connection, ErrorCode, TransactionBehavior};
use tempfile::TempPath;

use super::connection::{PATIENCE, connect};
use super::error::Cause;
use super::paths;

/// "TCTS".
const APPLICATION_ID: i32 = 0x5443_5453;
/// Step n turns format version n into n + 1. A released step never changes.
const MIGRATIONS: [&str; 2] = [include_str!("format-1.sql"), include_str!("format-2.sql")];
pub const NEWEST_VERSION: usize = MIGRATIONS.len();

/// Zero for an empty file.
pub fn version(connection: &Connection) -> Result<usize, Cause> {
    const STATE: &str = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
        FROM pragma_application_id, pragma_user_version";
    let state =
        connection.query_row(STATE, [], |row| Ok((row.get(0)?, row.get::<_, i64>(1)?, row.get::<_, i64>(2)?)))?;
    match state {
        (0, 0, 0) => Ok(0),
        (APPLICATION_ID, version @ 1.., _) if version as usize <= MIGRATIONS.len() => Ok(version as usize),
        (APPLICATION_ID, version @ 1.., _) => Err(Cause::Newer { version }),
        _ => Err(Cause::Foreign),
    }
}

/// All the steps happen, or none.
pub fn migrate(connection: &mut Connection) -> Result<(), Cause> {
    // Large pages waste least around features of a few kilobytes.
    connection.execute_batch("PRAGMA page_size = 16384")?;
    // SQLite does not wait its turn for this change, so two first starts at once must retry.
    let started = std::time::Instant::now();
    while let Err(error) = connection.query_row("PRAGMA journal_mode = WAL", [], |_| Ok(())) {
        if error.sqlite_error_code() != Some(ErrorCode::DatabaseBusy) || started.elapsed() > PATIENCE {
            return Err(error.into());
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    for step in &MIGRATIONS[version(&transaction)?..] {
        transaction.execute_batch(step)?;
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", MIGRATIONS.len() as i64)?;
    Ok(transaction.commit()?)
}

/// For a library that cannot be written to, and so cannot be migrated where it lies.
pub fn migrated_copy(connection: &Connection) -> Result<TempPath, Cause> {
    let copy = tempfile::Builder::new().prefix("tactus-").suffix(".db").tempfile()?.into_temp_path();
    connection.execute("VACUUM INTO CAST(? AS TEXT)", [paths::to_bytes(&copy)])?;
    migrate(&mut connect(&copy)?)?;
    Ok(copy)
}
