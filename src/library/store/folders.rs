//! What the user has asked for: folders and on-request methods.

use std::path::{Path, PathBuf};

use rusqlite::{Transaction, params};

use super::{Store, StoreError, paths};
use crate::library::Folder;
use crate::methods::Method;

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
