//! The SQLite file. Each thread opens its own [`Store`], and other processes may have theirs.

mod backup;
mod catalog;
mod connection;
mod edits;
mod error;
mod features;
mod folders;
mod format;
mod inheritance;
mod paths;
mod playlists;
mod shared;
mod sketches;
#[cfg(test)]
mod tests;
mod tracks;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rusqlite::{Connection, Params, Row, Transaction, TransactionBehavior};
use tempfile::TempDir;

use super::drive;
use connection::{Journal, connect};
pub use edits::Edits;
use error::Cause;
pub use error::StoreError;
pub use features::Lacking;
pub use inheritance::Inheritance;
use shared::SharedConnection;
pub use shared::close_all;
pub use sketches::Draw;
pub use tracks::{Analysis, KnownFiles, Outcome, Reading};

/// A larger library would take too long to check at every start; damage in it shows when it is read.
const LARGEST_CHECKED_BYTES: u64 = 64 << 20;

pub struct Store {
    path: PathBuf,
    connection: SharedConnection,
}

/// Checks a library, and brings it to the newest format.
fn make_ready(connection: &mut Connection, path: &Path, journal: Journal) -> Result<(), Cause> {
    let version = format::version(connection)?;
    log::debug!("{} has format {version}", path.display());
    if path.metadata()?.len() <= LARGEST_CHECKED_BYTES {
        let verdict: String = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
        if verdict != "ok" {
            return Err(Cause::Damaged);
        }
    }
    // Large pages waste least around features of a few kilobytes. Only an empty file takes any notice.
    connection.execute_batch("PRAGMA page_size = 16384")?;
    match connection::set_journal(connection, journal).map_err(Cause::from) {
        // Where nothing can be written, either is safe.
        Err(Cause::ReadOnly) if version > 0 => {}
        outcome => outcome?,
    }
    if version < format::NEWEST_VERSION {
        log::info!("{} is brought from format {version} to {}", path.display(), format::NEWEST_VERSION);
        format::migrate(connection)?;
    }
    Ok(())
}

impl Store {
    /// Opens a library, or creates it. One that is damaged, newer or something else is left untouched.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let open = || {
            std::fs::create_dir_all(path.parent().unwrap_or(path))?;
            let connection = connect(path);
            Self::from_connection(
                path,
                connection,
                if drive::is_remote(path) { Journal::Rollback } else { Journal::WriteAhead },
            )
        };
        open().map_err(|cause| StoreError { path: path.into(), cause })
    }

    /// A read-only library is read through a copy, if it must be migrated or its journal settled.
    fn from_connection(path: &Path, connection: Result<Connection, Cause>, journal: Journal) -> Result<Self, Cause> {
        let ready =
            connection.and_then(|mut connection| make_ready(&mut connection, path, journal).map(|()| connection));
        let copy = match ready {
            Ok(connection) => {
                return Ok(Self { path: path.into(), connection: SharedConnection::new(connection, None) });
            }
            Err(Cause::ReadOnly) if path.metadata()?.len() > 0 => connection::stand_in_for(path)?,
            Err(Cause::Unsettled(_)) => connection::stand_in_for(path).map_err(Cause::Unsettled)?,
            Err(cause) => return Err(cause),
        };
        make_ready(&mut connect(&connection::stand_in_path(&copy))?, path, Journal::Rollback)?;
        Self::connected(path, Some(copy.into()))
    }

    fn connected(path: &Path, stand_in: Option<Arc<TempDir>>) -> Result<Self, Cause> {
        let connection = connect(&stand_in.as_deref().map_or_else(|| path.into(), connection::stand_in_path))?;
        connection.pragma_update(None, "query_only", stand_in.is_some())?;
        Ok(Self { path: path.into(), connection: SharedConnection::new(connection, stand_in) })
    }

    /// Another connection to the same library, for another thread.
    pub fn reopen(&self) -> Result<Self, StoreError> {
        Self::connected(&self.path, self.connection.stand_in())
            .map_err(|cause| StoreError { path: self.path.clone(), cause })
    }

    /// Changes whenever another connection, in any process, has written to the library.
    pub fn revision(&self) -> Result<i64, StoreError> {
        let revision =
            self.connection.with(|connection| connection.query_row("PRAGMA data_version", [], |row| row.get(0)));
        revision.map_err(|error| self.error(error))
    }

    /// Brings the library's own file up to date with its log, in case this process is killed or the file is copied.
    pub fn checkpoint(&self) {
        self.connection.with(shared::checkpoint);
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
        let rows = self
            .connection
            .with(|connection| connection.prepare_cached(sql)?.query_map(parameters, read)?.collect::<Result<_, _>>());
        rows.map_err(|error| self.error(error))
    }

    /// Runs many reads in one transaction, which also spares each the cost of its own.
    pub fn at_one_moment<T>(&self, read: impl FnOnce() -> Result<T, StoreError>) -> Result<T, StoreError> {
        self.connection.with(|connection| {
            let _transaction = connection.unchecked_transaction().map_err(|error| self.error(error))?;
            read()
        })
    }

    /// All of `write` happens, or none of it.
    fn change<T>(&self, write: impl FnOnce(&Transaction) -> rusqlite::Result<T>) -> Result<T, StoreError> {
        let change = |connection: &Connection| {
            let transaction = Transaction::new_unchecked(connection, TransactionBehavior::Immediate)?;
            let result = write(&transaction)?;
            transaction.commit().map(|()| result)
        };
        self.connection.with(change).map_err(|error| self.error(error))
    }

    #[cfg(test)]
    pub fn execute(&self, sql: &str) {
        self.connection.with(|connection| connection.execute_batch(sql)).expect("the statement is sound");
    }
}
