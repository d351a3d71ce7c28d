//! The SQLite file. Each thread opens its own [`Store`], and other processes may have theirs.

mod backup;
mod catalog;
mod connection;
mod copies;
mod encodings;
mod error;
mod features;
mod folders;
mod forgetting;
mod format;
mod grooves;
mod inheritance;
mod journal;
mod paths;
mod restore;
mod shared;
mod sketches;
mod state;
#[cfg(test)]
mod tests;
mod tracks;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;
use rayon::prelude::*;
use rusqlite::{Connection, Params, Row, Transaction, TransactionBehavior};
use tempfile::TempDir;

use super::drive;
use crate::paths::resolved;
use connection::{Journal, connect};
pub use copies::{DatedCopy, Occasion, dated_copies};
pub use encodings::{Candidate, Stray, announce};
use error::Cause;
pub use error::StoreError;
pub use features::Lacking;
#[cfg(feature = "bench")]
pub use grooves::save_hearing;
pub use grooves::{EndsKey, GroovesMark, Hearing, KeyedGrid, ListedGroove, Whole};
pub use inheritance::Inheritance;
pub use restore::restore;
use shared::SharedConnection;
pub use shared::close_all;
pub use sketches::{Described, Draw, Sketched};
pub use state::Part;
pub use tracks::{Analysis, KnownFiles, Outcome, Reading};

/// A larger library would take too long to check at every start; damage in it shows when it is read.
const LARGEST_CHECKED_BYTES: u64 = 64 << 20;

pub struct Store {
    path: PathBuf,
    connection: SharedConnection,
    /// As it was when the library was opened.
    epoch: i64,
}

/// Checks a library. Returns its format.
fn check(connection: &Connection, path: &Path) -> Result<usize, Cause> {
    let version = format::version(connection)?;
    log::debug!("{} has format {version}", path.display());
    if path.metadata()?.len() <= LARGEST_CHECKED_BYTES && !journal::is_sound(connection)? {
        return Err(Cause::Damaged);
    }
    journal::allow_settling(connection, true)?;
    Ok(version)
}

/// Checks a library, and brings it to the newest format.
fn make_ready(connection: &mut Connection, path: &Path, journal: Journal) -> Result<(), Cause> {
    let version = check(connection, path)?;
    let backup_path = if version >= format::FIRST_WITH_STATE { state::backup_path(connection)? } else { None };
    // A backup that is only looked at stays one.
    if version == format::NEWEST_VERSION && backup_path == Some(resolved(path)?) {
        return Ok(());
    }
    // Large pages waste least around features of a few kilobytes. Only an empty file takes any notice.
    connection.execute_batch("PRAGMA page_size = 16384")?;
    let in_use = if backup_path.is_some() { state::mark_as_in_use(connection) } else { Ok(()) };
    match in_use.and_then(|()| connection::set_journal(connection, journal)).map_err(Cause::from) {
        // Where nothing can be written, either is safe.
        Err(Cause::ReadOnly) if version > 0 => {}
        outcome => outcome?,
    }
    if version < format::NEWEST_VERSION {
        if connection.is_readonly(rusqlite::MAIN_DB)? {
            return Err(Cause::ReadOnly);
        }
        log::info!("{} is brought from format {version} to {}", path.display(), format::NEWEST_VERSION);
        if version > 0 {
            copies::keep_before_migration(connection, path, version)?;
        }
        format::migrate(connection, format::NEWEST_VERSION)?;
    }
    Ok(())
}

impl Store {
    /// Opens a library, or creates it. One that is damaged, newer or something else is left untouched.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let open = || {
            std::fs::create_dir_all(path.parent().unwrap_or(path))?;
            let connection = journal::set_aside_foreign(path).map_err(Cause::Unsettled).and_then(|()| connect(path));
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
                let epoch = state::epoch(&connection)?;
                return Ok(Self { path: path.into(), connection: SharedConnection::new(connection, None), epoch });
            }
            Err(Cause::ReadOnly) if path.metadata()?.len() > 0 => connection::stand_in_for(path)?,
            Err(Cause::Unsettled(_)) => connection::stand_in_for(path).map_err(Cause::Unsettled)?,
            Err(cause) => return Err(cause),
        };
        let epoch = {
            let mut connection = connect(&connection::stand_in_path(&copy))?;
            check(&connection, path)?;
            connection::set_journal(&connection, Journal::Rollback)?;
            format::migrate(&mut connection, format::NEWEST_VERSION)?;
            state::epoch(&connection)?
        };
        Self::connected(path, Some(copy.into()), epoch, true)
    }

    fn connected(path: &Path, stand_in: Option<Arc<TempDir>>, epoch: i64, only_reads: bool) -> Result<Self, Cause> {
        let connection = connect(&stand_in.as_deref().map_or_else(|| path.into(), connection::stand_in_path))?;
        connection.pragma_update(None, "query_only", only_reads)?;
        journal::allow_settling(&connection, true)?;
        Ok(Self { path: path.into(), connection: SharedConnection::new(connection, stand_in), epoch })
    }

    /// Another connection to the same library, for another thread.
    pub fn reopen(&self) -> Result<Self, StoreError> {
        // One that was opened on a full disk is read without locks, so it must not change when there is room again.
        let is_fixed = self.connection.with(|connection| connection.is_readonly(rusqlite::MAIN_DB).unwrap_or(false));
        let stand_in = self.connection.stand_in();
        let only_reads = is_fixed || stand_in.is_some();
        Self::connected(&self.path, stand_in, self.epoch, only_reads)
            .map_err(|cause| StoreError { path: self.path.clone(), cause })
    }

    /// On all cores, with a connection for each share of the items. The results keep their order.
    pub fn map_each<Item: Sync, T: Send, E: From<StoreError> + Send>(
        &self,
        items: &[Item],
        job: impl Fn(&Self, &Item) -> Result<T, E> + Sync,
    ) -> Result<Vec<T>, E> {
        let first = Mutex::new(self.reopen()?);
        let each = |own: &mut Option<Self>, item: &Item| match own {
            Some(store) => job(store, item),
            None => {
                let store = first.lock().reopen()?;
                job(own.insert(store), item)
            }
        };
        items.par_iter().map_init(|| None, each).collect()
    }

    /// Changes whenever anyone changes the [catalog](Part::Catalog). It fails once a backup has been restored.
    pub fn catalog_revision(&self) -> Result<i64, StoreError> {
        let revision = self.query("SELECT catalog_revision FROM state WHERE epoch = ?", [self.epoch], |row| row.get(0));
        revision?.pop().ok_or_else(|| self.error(Cause::Restored))
    }

    /// Brings the library's own file up to date with its log, in case this process is killed or the file is copied.
    pub fn checkpoint(&self) {
        self.connection.with(shared::checkpoint);
    }

    /// For one who must not wait for the disk, while another calls [`Self::checkpoint`].
    pub fn without_checkpoints(self) -> Result<Self, StoreError> {
        self.query("PRAGMA wal_autocheckpoint = 0", [], |_| Ok(())).map(|_| self)
    }

    fn error(&self, error: impl Into<Cause>) -> StoreError {
        StoreError { path: self.path.clone(), cause: error.into() }
    }

    pub fn query<T>(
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

    /// Reads in one transaction.
    pub fn read<T>(&self, read: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T, StoreError> {
        self.at_one_moment(|| {
            self.catalog_revision()?;
            self.connection.with(read).map_err(|error| self.error(error))
        })
    }

    /// All of `write` happens, or none of it.
    pub fn change<T>(
        &self,
        part: Part,
        write: impl FnOnce(&Transaction) -> rusqlite::Result<T>,
    ) -> Result<T, StoreError> {
        let change = |connection: &Connection| {
            let transaction = Transaction::new_unchecked(connection, TransactionBehavior::Immediate)?;
            if !state::begin(&transaction, self.epoch, part)? {
                return Err(Cause::Restored);
            }
            let result = write(&transaction)?;
            transaction.commit()?;
            Ok(result)
        };
        self.connection.with(change).map_err(|cause| self.error(cause))
    }

    #[cfg(test)]
    pub fn execute(&self, sql: &str) {
        self.connection.with(|connection| connection.execute_batch(sql)).expect("the statement is sound");
    }
}
