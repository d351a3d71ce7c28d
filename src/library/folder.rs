use std::io;
use std::path::{Component, Path, PathBuf};

use crate::paths::{resolved, to_bytes};

/// A folder that the user has added to the library, or excluded from it.
#[derive(Clone, Debug, PartialEq)]
pub struct Folder {
    /// As the user gave it. A link in it may lead somewhere else tomorrow.
    pub path: PathBuf,
    /// Where that led when it last led anywhere. Its tracks' paths begin with this.
    pub target: PathBuf,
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
    /// An existing folder.
    pub fn new(path: &Path, is_excluded: bool) -> Result<Self, FolderError> {
        let cannot_open = |cause| FolderError::CannotOpen { path: path.into(), cause };
        let target = resolved(path).map_err(cannot_open)?;
        if !target.is_dir() {
            return Err(FolderError::NotAFolder(path.into()));
        }
        let mut tidy = PathBuf::new();
        for part in std::path::absolute(path).map_err(cannot_open)?.components() {
            tidy.push(part);
            // The parent of a link is that of its target.
            if part == Component::ParentDir {
                tidy = resolved(&tidy).map_err(cannot_open)?;
            }
        }
        Ok(Self { path: tidy, target, is_excluded })
    }

    /// With the target that it has now.
    pub fn followed(&self) -> Self {
        Self { target: resolved(&self.path).unwrap_or_else(|_| self.target.clone()), ..self.clone() }
    }

    /// How many folders lie between this one and a file. None if it is not within.
    pub fn depth_of(&self, file: &Path) -> Option<usize> {
        // By the bytes, since this is asked of every track.
        let is_separator = |byte: &&u8| std::path::is_separator(char::from(**byte));
        let (root, file) = (to_bytes(&self.target), to_bytes(file));
        let root = root.split_last().filter(|(last, _)| is_separator(last)).map_or(root, |(_, rest)| rest);
        let (first, rest) = file.strip_prefix(root)?.split_first()?;
        is_separator(&first).then(|| rest.iter().filter(is_separator).count())
    }

    pub fn holds(&self, path: &Path) -> bool {
        path.starts_with(&self.target) || path.starts_with(&self.path)
    }
}
