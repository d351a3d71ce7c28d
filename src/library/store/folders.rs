//! What the user has asked for: folders, on-request methods, and forgetting.

use std::path::{Path, PathBuf};

use rusqlite::{Transaction, params};

use super::{Store, StoreError, paths};
use crate::methods::Method;

#[derive(Clone, Debug, PartialEq)]
pub struct Folder {
    pub path: PathBuf,
    pub is_excluded: bool,
}

impl Folder {
    /// An existing folder, under its one true name.
    pub fn new(path: &Path, is_excluded: bool) -> anyhow::Result<Self> {
        let resolved =
            path.canonicalize().map_err(|error| anyhow::anyhow!("cannot open {}: {error}", path.display()))?;
        anyhow::ensure!(resolved.is_dir(), "{} is not a folder", path.display());
        Ok(Self { path: resolved, is_excluded })
    }
}

fn delete_tracks(transaction: &Transaction, is_unwanted: impl Fn(&Path) -> bool) -> rusqlite::Result<()> {
    let mut all = transaction.prepare("SELECT DISTINCT path FROM tracks")?;
    let paths: Vec<PathBuf> = all.query_map([], |row| paths::read(row, 0))?.collect::<Result<_, _>>()?;
    for path in paths.iter().filter(|path| is_unwanted(path)) {
        transaction.prepare_cached("DELETE FROM tracks WHERE path = ?")?.execute([paths::to_bytes(path)])?;
    }
    Ok(())
}

impl Store {
    pub fn folders(&self) -> Result<Vec<Folder>, StoreError> {
        self.query("SELECT path, is_excluded FROM folders ORDER BY path", [], |row| {
            Ok(Folder { path: paths::read(row, 0)?, is_excluded: row.get(1)? })
        })
    }

    /// The tracks of an excluded folder leave the list, but their analysis stays.
    pub fn add_folder(&self, folder: &Folder) -> Result<(), StoreError> {
        if self.folders()?.contains(folder) {
            return Ok(());
        }
        self.change(|transaction| {
            let values = params![paths::to_bytes(&folder.path), folder.is_excluded];
            transaction.execute("INSERT OR REPLACE INTO folders VALUES (?, ?)", values)?;
            if folder.is_excluded { delete_tracks(transaction, |path| path.starts_with(&folder.path)) } else { Ok(()) }
        })
    }

    /// Its tracks leave the list unless another folder holds them, but their analysis stays.
    pub fn remove_folder(&self, folder: &Path) -> Result<(), StoreError> {
        let others: Vec<Folder> =
            self.folders()?.into_iter().filter(|other| other.path != folder && !other.is_excluded).collect();
        self.change(|transaction| {
            transaction.execute("DELETE FROM folders WHERE path = ?", [paths::to_bytes(folder)])?;
            delete_tracks(transaction, |path| {
                path.starts_with(folder) && !others.iter().any(|other| path.starts_with(&other.path))
            })
        })
    }

    /// The one act that discards analysis: that of offline tracks and of files no longer listed.
    pub fn forget_offline(&self) -> Result<(), StoreError> {
        self.change(|transaction| {
            transaction.execute_batch(
                "DELETE FROM tracks WHERE NOT is_online;
                 DELETE FROM recordings WHERE NOT EXISTS (SELECT 1 FROM tracks WHERE recording_id = recordings.id);",
            )
        })
    }

    pub fn requested_methods(&self) -> Result<Vec<&'static Method>, StoreError> {
        let names: Vec<String> = self.query("SELECT name FROM requested_methods", [], |row| row.get(0))?;
        Ok(names.iter().filter_map(|name| Method::named(name)).collect())
    }

    pub fn request_method(&self, method: &Method) -> Result<(), StoreError> {
        self.change(|transaction| {
            transaction.execute("INSERT OR IGNORE INTO requested_methods VALUES (?)", [method.name]).map(drop)
        })
    }
}
