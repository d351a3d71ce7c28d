//! The SQLite file. Each thread opens its own [`Store`]; the write-ahead log lets them, and other processes, work at once.

mod error;
mod features;
mod folders;
mod paths;
mod tracks;

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, Params, Row, Transaction, TransactionBehavior};

use error::Cause;
pub use error::StoreError;
pub use folders::Folder;
pub use tracks::{Analysis, Outcome, Problem, Reading};

/// "TCTS".
const APPLICATION_ID: i32 = 0x5443_5453;
/// Step n turns format version n into n + 1. A released step never changes.
const MIGRATIONS: [&str; 1] = [include_str!("schema.sql")];
/// A larger library would take too long to check at every start; damage in it shows when it is read.
const LARGEST_CHECKED_BYTES: u64 = 64 << 20;
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Store {
    path: PathBuf,
    connection: Connection,
}

impl Store {
    /// Opens a library, or creates it. One that is damaged, newer or something else is left untouched.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let open = || {
            std::fs::create_dir_all(path.parent().unwrap_or(path))?;
            let mut connection = connect(path)?;
            let version = format_version(&connection)?;
            if path.metadata()?.len() <= LARGEST_CHECKED_BYTES {
                let verdict: String = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
                if verdict != "ok" {
                    return Err(Cause::Damaged);
                }
            }
            if version < MIGRATIONS.len() {
                migrate(&mut connection)?;
            }
            Ok(Self { path: path.into(), connection })
        };
        open().map_err(|cause| StoreError { path: path.into(), cause })
    }

    /// Another connection to the same library, for another thread.
    pub fn reopen(&self) -> Result<Self, StoreError> {
        let connection = connect(&self.path).map_err(|error| self.error(error))?;
        Ok(Self { path: self.path.clone(), connection })
    }

    /// Changes whenever another connection, in any process, has written to the library.
    pub fn revision(&self) -> Result<i64, StoreError> {
        self.connection.query_row("PRAGMA data_version", [], |row| row.get(0)).map_err(|error| self.error(error))
    }

    fn error(&self, error: rusqlite::Error) -> StoreError {
        StoreError { path: self.path.clone(), cause: error.into() }
    }

    fn query<T>(
        &self,
        sql: &str,
        parameters: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>, StoreError> {
        let rows =
            self.connection.prepare_cached(sql).and_then(|mut query| query.query_map(parameters, read)?.collect());
        rows.map_err(|error| self.error(error))
    }

    /// Runs many reads in one transaction, which also spares each the cost of its own.
    pub fn at_one_moment<T>(&self, read: impl FnOnce() -> Result<T, StoreError>) -> Result<T, StoreError> {
        let _transaction = self.connection.unchecked_transaction().map_err(|error| self.error(error))?;
        read()
    }

    /// All of `write` happens, or none of it.
    fn change<T>(&self, write: impl FnOnce(&Transaction) -> rusqlite::Result<T>) -> Result<T, StoreError> {
        let change = || {
            let transaction = Transaction::new_unchecked(&self.connection, TransactionBehavior::Immediate)?;
            let result = write(&transaction)?;
            transaction.commit().map(|()| result)
        };
        change().map_err(|error| self.error(error))
    }

    #[cfg(test)]
    pub fn execute(&self, sql: &str) {
        self.connection.execute_batch(sql).expect("the statement is sound");
    }
}

fn connect(path: &Path) -> rusqlite::Result<Connection> {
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

fn format_version(connection: &Connection) -> Result<usize, Cause> {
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

fn migrate(connection: &mut Connection) -> Result<(), Cause> {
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
    for step in &MIGRATIONS[format_version(&transaction)?..] {
        transaction.execute_batch(step)?;
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", MIGRATIONS.len() as i64)?;
    Ok(transaction.commit()?)
}
