use std::io;
use std::path::{Path, PathBuf};

/// A folder that the user has added to the library, or excluded from it.
#[derive(Clone, Debug, PartialEq)]
pub struct Folder {
    pub path: PathBuf,
    pub is_excluded: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum FolderError {
    #[error("cannot open {}: {cause}", path.display())]
    CannotOpen { path: PathBuf, cause: io::Error },
    #[error("{} is not a folder", .0.display())]
    NotAFolder(PathBuf),
}

impl Folder {
    /// An existing folder, under its one true name.
    pub fn new(path: &Path, is_excluded: bool) -> Result<Self, FolderError> {
        let resolved = path.canonicalize().map_err(|cause| FolderError::CannotOpen { path: path.into(), cause })?;
        if resolved.is_dir() {
            Ok(Self { path: resolved, is_excluded })
        } else {
            Err(FolderError::NotAFolder(path.into()))
        }
    }
}
