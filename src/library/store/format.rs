//! Format versions, and the way from each to the next.

use std::fs::File;
use std::io::{self, Read};

use rusqlite::{Connection, TransactionBehavior};

use super::error::Cause;
use super::state;

/// "TCTS".
const APPLICATION_ID: i32 = 0x5443_5453;
/// Step n turns format version n into n + 1. A released step never changes.
const MIGRATIONS: [&str; 3] =
    [include_str!("format-1.sql"), include_str!("format-2.sql"), include_str!("format-3.sql")];
pub const NEWEST_VERSION: usize = MIGRATIONS.len();

/// For each format from the first: the recordings that the user's work belongs to.
const WORKED_RECORDINGS: [&str; NEWEST_VERSION] = [
    "SELECT id FROM recordings WHERE corrected_bpm IS NOT NULL",
    "SELECT recording_id FROM corrections UNION SELECT recording_id FROM annotations
     UNION SELECT recording_id FROM playlist_entries WHERE recording_id IS NOT NULL",
    "SELECT id FROM recordings WHERE original_id IN worked_originals",
];
/// The first format with a table of the library's own state.
pub const FIRST_WITH_STATE: usize = 3;

pub fn worked_recordings(version: usize) -> &'static str {
    WORKED_RECORDINGS[version - 1]
}

/// What a file's first hundred bytes say.
pub struct Header(Vec<u8>);

impl Header {
    pub fn read(file: &File) -> io::Result<Self> {
        let mut head = Vec::new();
        file.take(100).read_to_end(&mut head)?;
        Ok(Self(head))
    }

    pub fn is_of_a_library(&self) -> bool {
        self.0.starts_with(b"SQLite format 3\0") && self.0.get(68..72) == Some(&APPLICATION_ID.to_be_bytes())
    }

    /// As every backup is, and no library in use but on a network drive.
    pub fn is_without_log(&self) -> bool {
        self.is_of_a_library() && self.0[18] == 1
    }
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
pub fn migrate(connection: &mut Connection, wanted: usize) -> Result<(), Cause> {
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    for step in &MIGRATIONS[version(&transaction)?..wanted] {
        transaction.execute_batch(step)?;
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", wanted as i64)?;
    if wanted >= FIRST_WITH_STATE {
        state::pass_token(&transaction)?;
    }
    Ok(transaction.commit()?)
}
