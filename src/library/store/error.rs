use std::path::PathBuf;

use rusqlite::ErrorCode;

#[derive(Debug, thiserror::Error)]
#[error("the library {} {cause}", path.display())]
pub struct StoreError {
    pub(super) path: PathBuf,
    pub(super) cause: Cause,
}

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("has format version {version}, from a newer release. Update Tactus to open it; it was left untouched")]
    Newer { version: i64 },
    #[error("is some other program's database, and was left untouched")]
    Foreign,
    #[error(
        "is damaged or is not a library, and was left untouched. `tactus restore FILE` puts a backup in its place; or move it away to start anew"
    )]
    Damaged,
    #[error("has been restored from a backup since it was opened")]
    Restored,
    #[error("must be brought up to date, but no copy of your work can be kept first, so it was left untouched: {0}")]
    NotCopied(Box<Cause>),
    #[error("cannot grow because the disk is full. What was analysed is kept: free some space and index again")]
    DiskFull,
    #[error("is read-only or on a full disk, so nothing can be added to it or changed")]
    ReadOnly,
    #[error("cannot be written or read; the disk may be full or failing ({0})")]
    Disk(rusqlite::Error),
    #[error(
        "is read-only or on a full disk, and has changes in a `-wal` or `-journal` file beside it, which cannot be read: {0}. Copy them together to a folder that can be written"
    )]
    Unsettled(std::io::Error),
    #[error("cannot be opened: {0}")]
    Io(#[from] std::io::Error),
    #[error("cannot be used: {0}")]
    Other(rusqlite::Error),
}

impl StoreError {
    pub fn is_read_only(&self) -> bool {
        matches!(self.cause, Cause::ReadOnly)
    }

    pub fn is_of_a_restore(&self) -> bool {
        matches!(self.cause, Cause::Restored)
    }
}

impl From<rusqlite::Error> for Cause {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::Damaged,
            Some(ErrorCode::DiskFull) => Self::DiskFull,
            Some(ErrorCode::ReadOnly) => Self::ReadOnly,
            Some(ErrorCode::SystemIoFailure) => Self::Disk(error),
            _ => Self::Other(error),
        }
    }
}
