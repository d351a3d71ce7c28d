//! Paths as the store keeps them.

use std::path::PathBuf;

use rusqlite::Row;

pub use crate::paths::to_bytes;

pub fn read(row: &Row, column: usize) -> rusqlite::Result<PathBuf> {
    row.get(column).map(crate::paths::from_bytes)
}
