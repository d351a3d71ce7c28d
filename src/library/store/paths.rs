//! Paths as the store keeps them. On Unix they are any bytes at all.

use std::path::{Path, PathBuf};

use rusqlite::Row;

pub fn to_bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

pub fn read(row: &Row, column: usize) -> rusqlite::Result<PathBuf> {
    let bytes: Vec<u8> = row.get(column)?;
    #[cfg(unix)]
    return Ok(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into());
    #[cfg(not(unix))]
    return Ok(String::from_utf8_lossy(&bytes).into_owned().into());
}
