//! What the user has asked for: folders and on-request methods.

use std::path::{Path, PathBuf};

use rusqlite::{Transaction, params};

use super::{Part, Store, StoreError, paths};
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
        self.query("SELECT path, coalesce(target, path), is_excluded FROM folders ORDER BY path", [], |row| {
            Ok(Folder { path: paths::read(row, 0)?, target: paths::read(row, 1)?, is_excluded: row.get(2)? })
        })
    }

    /// The folders with the targets that they have now, which are remembered for when their drives are gone.
    pub fn follow_folders(&self) -> Result<Vec<Folder>, StoreError> {
        let known = self.folders()?;
        let followed: Vec<Folder> = known.iter().map(Folder::followed).collect();
        for moved in followed.iter().filter(|folder| !known.contains(folder)) {
            let values = [&moved.target, &moved.path].map(|path| paths::to_bytes(path));
            self.change(Part::Catalog, |transaction| {
                transaction.execute("UPDATE folders SET target = ? WHERE path = ?", values)
            })?;
        }
        Ok(followed)
    }

    /// The tracks of an excluded folder leave the list, but their analysis stays.
    pub fn add_folder(&self, folder: &Folder) -> Result<(), StoreError> {
        let (known, mut folder) = (self.follow_folders()?, folder.clone());
        // Spelt as a part of the folder that holds it, an exclusion follows that folder's link to a new place.
        let mut added = known
            .iter()
            .filter(|added| folder.is_excluded && !added.is_excluded && !folder.path.starts_with(&added.path));
        if let Some(path) =
            added.find_map(|added| Some(added.path.join(folder.target.strip_prefix(&added.target).ok()?)))
        {
            folder.path = path.components().collect();
        }
        if known.contains(&folder) {
            return Ok(());
        }
        self.change(Part::Catalog, |transaction| {
            for opposite in
                known.iter().filter(|other| other.target == folder.target && other.is_excluded != folder.is_excluded)
            {
                transaction.execute("DELETE FROM folders WHERE path = ?", [paths::to_bytes(&opposite.path)])?;
            }
            let values = params![paths::to_bytes(&folder.path), paths::to_bytes(&folder.target), folder.is_excluded];
            transaction
                .execute("INSERT OR REPLACE INTO folders (path, target, is_excluded) VALUES (?, ?, ?)", values)?;
            if folder.is_excluded { delete_tracks(transaction, |path| folder.holds(path)) } else { Ok(()) }
        })
    }

    /// Its tracks leave the list unless another folder holds them, but their analysis stays.
    pub fn remove_folder(&self, path: &Path) -> Result<(), StoreError> {
        let (removed, others): (Vec<Folder>, _) = self.folders()?.into_iter().partition(|folder| folder.path == path);
        let is_in =
            |folders: &[Folder], track: &Path| folders.iter().any(|folder| !folder.is_excluded && folder.holds(track));
        self.change(Part::Catalog, |transaction| {
            transaction.execute("DELETE FROM folders WHERE path = ?", [paths::to_bytes(path)])?;
            delete_tracks(transaction, |track| is_in(&removed, track) && !is_in(&others, track))
        })
    }

    pub fn requested_methods(&self) -> Result<Vec<&'static Method>, StoreError> {
        let names: Vec<String> = self.query("SELECT name FROM requested_methods", [], |row| row.get(0))?;
        Ok(names.iter().filter_map(|name| Method::named(name)).collect())
    }

    pub fn request_method(&self, method: &Method) -> Result<(), StoreError> {
        self.change(Part::Catalog, |transaction| {
            transaction.execute("INSERT OR IGNORE INTO requested_methods VALUES (?)", [method.name]).map(drop)
        })
    }
}
