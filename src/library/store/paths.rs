//! Paths as the store keeps them, and as SQLite takes them.

use std::path::{Path, PathBuf};

use rusqlite::Row;

pub use crate::paths::to_bytes;

/// Windows's limit of 260, less room for a journal's ending.
const LONGEST_PLAIN_PATH: usize = 240;

/// Absolute, so that it cannot be mistaken for a URI or for ":memory:". Windows takes a long one only with a prefix.
pub fn for_sqlite(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
    match whole.to_str().filter(|text| cfg!(windows) && text.len() > LONGEST_PLAIN_PATH && !text.starts_with(r"\\?\")) {
        Some(share) if share.starts_with(r"\\") => format!(r"\\?\UNC{}", &share[1..]).into(),
        Some(local) => format!(r"\\?\{local}").into(),
        None => whole,
    }
}

pub fn read(row: &Row, column: usize) -> rusqlite::Result<PathBuf> {
    row.get(column).map(crate::paths::from_bytes)
}
