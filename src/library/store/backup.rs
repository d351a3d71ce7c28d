//! Copies of a library, even one that is in use, and what they may replace.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use rusqlite::{Connection, params};

use super::format::{self, Header};
use super::{Part, Store, StoreError, copies, error, journal, paths, state};
use crate::paths::resolved;
use crate::whole_file::Draft;

#[derive(Debug, thiserror::Error)]
#[error("cannot write the backup {}: {cause}", path.display())]
pub struct BackupError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("it is the library itself")]
    Itself,
    #[error("something else of that name exists, and only an earlier backup is replaced")]
    Occupied,
    #[error("it is a library that is in use, and only an earlier backup is replaced")]
    InUse,
    #[error("the backup that is there has {0}, and this library has none. Restore that one, or choose another name")]
    Richer(&'static str),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Database(#[from] rusqlite::Error),
}

struct Contents {
    has_tracks: bool,
    has_work: bool,
}

impl Contents {
    fn of(connection: &Connection, version: usize) -> rusqlite::Result<Self> {
        let has = |rows: &str| connection.query_row(&format!("SELECT EXISTS ({rows})"), [], |row| row.get(0));
        let has_playlists = version > 1 && has("SELECT 1 FROM playlists WHERE id > 0")?;
        Ok(Self {
            has_tracks: has("SELECT 1 FROM tracks")?,
            has_work: has_playlists || has(format::worked_recordings(version))?,
        })
    }
}

/// None if it is too damaged to be worth keeping.
fn earlier_backup(path: &Path) -> Result<Option<Contents>, Cause> {
    let header = Header::read(&File::open(path)?)?;
    if !header.is_of_a_library() {
        return Err(Cause::Occupied);
    }
    if journal::lies_beside(path) || !header.is_without_log() {
        return Err(Cause::InUse);
    }
    let earlier = journal::connect_without(path)?;
    match format::version(&earlier) {
        Ok(version) if version >= format::FIRST_WITH_STATE && matches!(state::backup_path(&earlier), Ok(None)) => {
            Err(Cause::InUse)
        }
        Ok(version) => Ok(Contents::of(&earlier, version).ok()),
        Err(error::Cause::Damaged) => Ok(None),
        Err(_) => Err(Cause::Occupied),
    }
}

impl Store {
    /// An earlier backup at `path` stays until this one is whole and on the disk.
    pub fn back_up(&self, path: &Path) -> Result<(), BackupError> {
        let back_up = || {
            self.ensure_replaceable(path)?;
            self.copy_whole::<Cause>(path)
        };
        back_up().map_err(|cause| BackupError { path: path.into(), cause })
    }

    /// Brings today's copy up to date, if there is any work and it has changed since the last.
    pub fn keep_dated_copy(&self) -> Result<(), StoreError> {
        const SQL: &str =
            "SELECT copy_name, revision FROM state, (SELECT coalesce(max(revision), 0) AS revision FROM changes)
                           WHERE copied_revision IS NOT revision AND backup_path ISNULL";
        let due = self.query(SQL, [], |row| Ok((row.get::<_, Option<String>>(0)?, row.get::<_, i64>(1)?)))?.pop();
        let Some((last_name, revision)) = due.filter(|_| self.connection.stand_in().is_none()) else { return Ok(()) };
        if !self.read(|connection| Contents::of(connection, format::NEWEST_VERSION))?.has_work {
            return Ok(());
        }
        // Only a copy that this very library made is replaced, in case the library has been lost and begun anew.
        let path = self.connection.with(|connection| copies::keep_daily(connection, &self.path, last_name))?;
        let values = params![path.file_name().and_then(|name| name.to_str()), revision];
        self.change(Part::Cache, |transaction| {
            transaction.execute("UPDATE state SET copy_name = ?, copied_revision = ?", values).map(drop)
        })
    }

    fn ensure_replaceable(&self, path: &Path) -> Result<(), Cause> {
        let Ok(metadata) = path.metadata() else { return Ok(()) };
        if resolved(path)? == resolved(&self.path)? {
            return Err(Cause::Itself);
        }
        if !metadata.is_file() {
            return Err(Cause::Occupied);
        }
        let Some(earlier) = (metadata.len() > 0).then(|| earlier_backup(path)).transpose()?.flatten() else {
            return Ok(());
        };
        let own = self.connection.with(|connection| Contents::of(connection, format::NEWEST_VERSION))?;
        match earlier {
            Contents { has_tracks: true, .. } if !own.has_tracks => Err(Cause::Richer("tracks")),
            Contents { has_work: true, .. } if !own.has_work => {
                Err(Cause::Richer("corrections, annotations, labels or playlists"))
            }
            Contents { .. } => Ok(()),
        }
    }

    pub(super) fn copy_whole<E: From<io::Error> + From<rusqlite::Error>>(&self, path: &Path) -> Result<(), E> {
        let draft = Draft::new(path)?;
        let file = paths::for_sqlite(draft.path());
        self.connection.with(|connection| {
            let is_stand_in = self.connection.stand_in().is_some();
            connection.pragma_update(None, "query_only", false)?;
            let copied = connection.execute("VACUUM INTO CAST(? AS TEXT)", [paths::to_bytes(&file)]);
            connection.pragma_update(None, "query_only", is_stand_in).and(copied)
        })?;
        state::mark_as_backup(&Connection::open(&file)?, &draft.target())?;
        Ok(draft.finish()?)
    }
}
