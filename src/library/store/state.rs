//! The one row that says which library this is, and how far it has got.

use std::path::{Path, PathBuf};

use rusqlite::{Connection, params};

use super::paths;

/// Every token begins with this, so that they can be found among a journal's bytes.
pub const TOKEN_PREFIX: &[u8] = b"Tactus token ";

/// What a transaction changes.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// The tracks, their analysis, or what is to be analysed.
    Catalog,
    Work,
    /// What could be worked out again, and shows in no list.
    Cache,
}

pub fn pass_token(connection: &Connection) -> rusqlite::Result<()> {
    const SQL: &str = "UPDATE state SET last_token = token, token = CAST(? || hex(randomblob(8)) AS BLOB)";
    connection.prepare_cached(SQL)?.execute([TOKEN_PREFIX]).map(drop)
}

/// The first write of every transaction. False if a backup has been restored since `epoch`.
pub fn begin(connection: &Connection, epoch: i64, part: Part) -> rusqlite::Result<bool> {
    const SQL: &str =
        "UPDATE state SET catalog_revision = catalog_revision + ?, backup_path = iif(?, backup_path, NULL)
                       WHERE epoch = ?";
    pass_token(connection)?;
    Ok(connection.prepare_cached(SQL)?.execute(params![part == Part::Catalog, part == Part::Cache, epoch])? > 0)
}

pub fn epoch(connection: &Connection) -> rusqlite::Result<i64> {
    connection.prepare_cached("SELECT epoch FROM state")?.query_row([], |row| row.get(0))
}

pub fn backup_path(connection: &Connection) -> rusqlite::Result<Option<PathBuf>> {
    connection.query_row("SELECT backup_path FROM state", [], |row| {
        Ok(row.get::<_, Option<_>>(0)?.map(crate::paths::from_bytes))
    })
}

/// With tokens that no journal has.
pub fn mark_as_backup(connection: &Connection, path: &Path) -> rusqlite::Result<()> {
    pass_token(connection).and_then(|()| pass_token(connection))?;
    const SQL: &str = "UPDATE state SET backup_path = ?, copy_name = NULL, copied_revision = NULL";
    connection.execute(SQL, [paths::to_bytes(path)]).map(drop)
}

pub fn mark_as_in_use(connection: &Connection) -> rusqlite::Result<()> {
    connection.execute("UPDATE state SET backup_path = NULL", []).map(drop)
}
