//! The SQLite file. Each thread opens its own [`Store`]; the write-ahead log lets them, and other processes, work at once.

mod connection;
mod edits;
mod error;
mod features;
mod folders;
mod format;
mod paths;
#[cfg(test)]
mod tests;
mod tracks;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rusqlite::{Connection, Params, Row, Transaction, TransactionBehavior};
use tempfile::TempPath;

use connection::connect;
pub use edits::Edits;
use error::Cause;
pub use error::StoreError;
pub use tracks::{Analysis, Outcome, Reading};

/// A larger library would take too long to check at every start; damage in it shows when it is read.
const LARGEST_CHECKED_BYTES: u64 = 64 << 20;

pub struct Store {
    path: PathBuf,
    connection: Connection,
    /// What is read in place of a read-only library of an older format. It is deleted with its last connection.
    stand_in: Option<Arc<TempPath>>,
}

impl Store {
    /// Opens a library, or creates it. One that is damaged, newer or something else is left untouched.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let open = || {
            std::fs::create_dir_all(path.parent().unwrap_or(path))?;
            Self::up_to_date(path, connect(path)?)
        };
        open().map_err(|cause| StoreError { path: path.into(), cause })
    }

    fn up_to_date(path: &Path, mut connection: Connection) -> Result<Self, Cause> {
        let version = format::version(&connection)?;
        log::debug!("{} has format {version}", path.display());
        if path.metadata()?.len() <= LARGEST_CHECKED_BYTES {
            let verdict: String = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
            if verdict != "ok" {
                return Err(Cause::Damaged);
            }
        }
        if version < format::NEWEST_VERSION {
            log::info!("{} is brought from format {version} to {}", path.display(), format::NEWEST_VERSION);
            match format::migrate(&mut connection) {
                Err(Cause::ReadOnly) if version > 0 => {
                    return Ok(Self::connected(path, Some(format::migrated_copy(&connection)?.into()))?);
                }
                outcome => outcome?,
            }
        }
        Ok(Self { path: path.into(), connection, stand_in: None })
    }

    fn connected(path: &Path, stand_in: Option<Arc<TempPath>>) -> rusqlite::Result<Self> {
        let connection = connect(stand_in.as_deref().map_or(path, |copy| copy))?;
        connection.pragma_update(None, "query_only", stand_in.is_some())?;
        Ok(Self { path: path.into(), connection, stand_in })
    }

    /// Another connection to the same library, for another thread.
    pub fn reopen(&self) -> Result<Self, StoreError> {
        Self::connected(&self.path, self.stand_in.clone()).map_err(|error| self.error(error))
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
