//! How much of the user's folders a scan must look at.

use std::collections::BTreeSet;
use std::ops::Bound;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq)]
pub enum Scope {
    Everything,
    /// These folders, with all that is under them. Some may be gone.
    Trees(BTreeSet<PathBuf>),
}

impl Scope {
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Trees(mut trees), Self::Trees(more)) => {
                trees.extend(more);
                Self::Trees(trees)
            }
            _ => Self::Everything,
        }
    }

    pub fn holds(&self, path: &Path) -> bool {
        match self {
            Self::Everything => true,
            Self::Trees(trees) => path.ancestors().any(|folder| trees.contains(folder)),
        }
    }

    /// Whether the path is in the scope, or on the way to some of it.
    pub fn touches(&self, path: &Path) -> bool {
        let Self::Trees(trees) = self else { return true };
        let next = trees.range::<Path, _>((Bound::Included(path), Bound::Unbounded)).next();
        next.is_some_and(|tree| tree.starts_with(path)) || self.holds(path)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::library::indexer::Pass;
    use crate::library::{Control, Store};
    use crate::testing::{Folder as Scratch, index};

    /// Its files are no audio, which a scan does not mind.
    fn scanned() -> (Scratch, Store) {
        let scratch = Scratch::new();
        for name in ["a/old.wav", "a 2/old.wav", "b/disc/old.wav", "speech/.nomedia"] {
            scratch.write(format!("music/{name}"), "");
        }
        let store = scratch.store();
        index(&store);
        (scratch, store)
    }

    /// How many files a scan of these folders reads, if it suffices.
    fn read_within(names: &[&str], scratch: &Scratch, store: &Store) -> Option<usize> {
        let (scope, control) =
            (Scope::Trees(names.iter().map(|name| scratch.path(name)).collect()), Control::new(|_| ()));
        Pass::scan_within(&scope, store, &control, &mut ())
            .unwrap()?
            .read(store, None, crate::library::indexer::SecondPass::Never, &control)
            .unwrap();
        Some(control.progress().done)
    }

    #[test]
    fn new_files_are_found_without_a_look_at_the_other_folders() {
        let (scratch, store) = scanned();
        for name in
            ["a/new.wav", "a/#recycle/1.wav", "c/album/1.wav", "c/album/disc/2.wav", "c/unseen.wav", "unseen.wav"]
        {
            scratch.write(format!("music/{name}"), "");
        }
        let changed = ["music/a", "music/c/album", "music/c/album/disc", "music/album.part"];
        assert_eq!(read_within(&changed, &scratch, &store), Some(3));
        assert_eq!(store.problems().unwrap().len(), 6);
        assert_eq!(index(&store).total, 2);
    }

    #[test]
    fn a_lost_file_and_a_folder_that_is_not_reached_take_a_whole_scan() {
        let (scratch, store) = scanned();
        ["music/speech/talks/1.wav", "elsewhere/1.wav", "music/a/.nomedia"]
            .iter()
            .for_each(|name| _ = scratch.write(name, ""));
        fs::rename(scratch.path("music/b"), scratch.path("music/d")).unwrap();
        for name in ["music/speech/talks", "elsewhere", "music/a", "music/b"] {
            assert_eq!(read_within(&[name], &scratch, &store), None, "{name}");
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_link_takes_a_whole_scan() {
        let (scratch, store) = scanned();
        std::os::unix::fs::symlink(scratch.path("music/a/old.wav"), scratch.path("music/b/again.wav")).unwrap();
        assert_eq!(read_within(&["music/b"], &scratch, &store), None);
        assert_eq!(read_within(&["music/b/disc"], &scratch, &store), Some(0));
    }
}
