//! A whole copy of a library, even one that is in use.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Store, connection, format, paths};
use crate::paths::resolved;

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
    #[error("it is a library that is in use")]
    InUse,
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Database(#[from] rusqlite::Error),
}

fn is_replaceable(path: &Path) -> io::Result<bool> {
    let mut head = Vec::new();
    if path.is_file() {
        File::open(path)?.take(100).read_to_end(&mut head)?;
    }
    Ok(path.is_file() && (head.is_empty() || format::is_library_header(&head)))
}

impl Store {
    /// An earlier backup at `path` stays until this one is whole and on the disk.
    pub fn back_up(&self, path: &Path) -> Result<(), BackupError> {
        self.copy_to(path).map_err(|cause| BackupError { path: path.into(), cause })
    }

    fn copy_to(&self, path: &Path) -> Result<(), Cause> {
        let path = resolved(path).or_else(|_| std::path::absolute(path))?;
        if path == resolved(&self.path)? {
            return Err(Cause::Itself);
        }
        if path.exists() && !is_replaceable(&path)? {
            return Err(Cause::Occupied);
        }
        if connection::has_journal(&path) {
            return Err(Cause::InUse);
        }
        let folder = path.parent().unwrap_or(&path);
        folder.read_dir()?;
        let copy = tempfile::Builder::new().prefix(".tactus-").tempfile_in(folder)?;
        self.connection.with(|connection| {
            let is_stand_in = self.connection.stand_in().is_some();
            connection.pragma_update(None, "query_only", false)?;
            let copied = connection.execute("VACUUM INTO CAST(? AS TEXT)", [paths::to_bytes(copy.path())]);
            connection.pragma_update(None, "query_only", is_stand_in).and(copied)
        })?;
        copy.as_file().sync_all()?;
        copy.persist(&path).map_err(|error| error.error)?;
        Ok(())
    }
}
