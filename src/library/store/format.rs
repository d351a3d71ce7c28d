//! Format versions, and the way from each to the next.

use rusqlite::{Connection, TransactionBehavior};

use super::error::Cause;

/// "TCTS".
const APPLICATION_ID: i32 = 0x5443_5453;
/// Step n turns format version n into n + 1. A released step never changes.
const MIGRATIONS: [&str; 2] = [include_str!("format-1.sql"), include_str!("format-2.sql")];
pub const NEWEST_VERSION: usize = MIGRATIONS.len();

/// From a file's first hundred bytes.
pub fn is_library_header(head: &[u8]) -> bool {
    head.starts_with(b"SQLite format 3\0") && head.get(68..72) == Some(&APPLICATION_ID.to_be_bytes())
}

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
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    for step in &MIGRATIONS[version(&transaction)?..] {
        transaction.execute_batch(step)?;
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", MIGRATIONS.len() as i64)?;
    Ok(transaction.commit()?)
}
