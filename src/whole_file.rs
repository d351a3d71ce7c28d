//! Files that are written whole or not at all. Each is made under another name beside its place, and then renamed.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use parking_lot::Mutex;

use crate::paths::resolved;

/// The scratch folders that exist. Whoever holds this cannot be interrupted.
static SCRATCHES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A folder that goes, with all that is in it, when it is dropped or the process is told to end.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn within(folder: &Path) -> io::Result<Self> {
        // For an error that names no folder which the user has never heard of.
        folder.metadata()?;
        let mut all = SCRATCHES.lock();
        let made = tempfile::Builder::new().prefix(".tactus-").tempdir_in(folder);
        let path = made.map_err(|error| io::Error::from(error.kind()))?.keep();
        all.push(path.clone());
        Ok(Self(path))
    }

    pub fn folder(&self) -> &Path {
        &self.0
    }

    /// Moves every file out to the folder that it lies in, and removes those at `stale`, with no interruption between.
    pub fn deliver(self, stale: &[PathBuf]) -> io::Result<()> {
        let made = files_below(&self.0, Path::new(""))?;
        for name in &made {
            File::options().write(true).open(self.0.join(name))?.sync_all()?;
            fs::create_dir_all(self.0.with_file_name(name).with_file_name(""))?;
        }
        let _undisturbed = SCRATCHES.lock();
        stale.iter().try_for_each(fs::remove_file)?;
        made.iter().try_for_each(|name| fs::rename(self.0.join(name), self.0.with_file_name(name)))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut all = SCRATCHES.lock();
        _ = fs::remove_dir_all(&self.0);
        all.retain(|path| *path != self.0);
    }
}

/// Those within one of a folder's folders, by their paths from itself.
fn files_below(folder: &Path, within: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.join(within).read_dir()? {
        let name = within.join(entry?.file_name());
        if folder.join(&name).is_dir() { files.extend(files_below(folder, &name)?) } else { files.push(name) }
    }
    Ok(files)
}

/// For the end of the process: any other thread that then makes or finishes a file waits for ever.
pub fn abandon_all() {
    let all = SCRATCHES.lock();
    for path in all.iter() {
        // On some of Windows's drives a deleted file stays until it is closed, and would keep its folder for good.
        for (number, name) in files_below(path, Path::new("")).unwrap_or_default().iter().enumerate() {
            let outside = path.with_extension(number.to_string());
            _ = fs::rename(path.join(name), &outside).and_then(|()| fs::remove_file(outside));
        }
        // Another thread may be adding a file just now.
        _ = fs::remove_dir_all(path).or_else(|_| fs::remove_dir_all(path));
    }
    std::mem::forget(all);
}

/// A file in the making. Until it is finished, whatever has its name stays as it is.
pub struct Draft {
    scratch: Scratch,
    path: PathBuf,
}

impl Draft {
    /// A link leads to the file that is replaced, as it would to one that was overwritten.
    pub fn new(target: &Path) -> io::Result<Self> {
        let target = resolved(target).or_else(|_| std::path::absolute(target))?;
        let name = target.file_name().filter(|_| !target.is_dir()).ok_or(io::ErrorKind::IsADirectory)?;
        let folder = resolved(&target.with_file_name(""))?;
        if target.metadata().is_ok_and(|old| old.permissions().readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let scratch = Scratch::within(&folder)?;
        Ok(Self { path: scratch.0.join(name), scratch })
    }

    /// Where to write it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where it will be.
    pub fn target(&self) -> PathBuf {
        self.scratch.0.with_file_name(self.path.file_name().unwrap_or_default())
    }

    pub fn finish(self) -> io::Result<()> {
        if let Ok(old) = self.target().metadata() {
            // Not every drive keeps them.
            _ = fs::set_permissions(&self.path, old.permissions());
        }
        self.scratch.deliver(&[])
    }
}

pub fn write_with<T, E: From<io::Error>>(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> Result<T, E>,
) -> Result<T, E> {
    // A pipe or a device cannot be replaced, and holds nothing to lose.
    let is_stream = path.metadata().is_ok_and(|old| !old.is_file() && !old.is_dir());
    let draft = if is_stream { None } else { Some(Draft::new(path)?) };
    let mut out = BufWriter::new(File::create(draft.as_ref().map_or(path, Draft::path))?);
    let outcome = fill(&mut out)?;
    out.flush()?;
    drop(out);
    draft.map(Draft::finish).transpose()?;
    Ok(outcome)
}

/// Its errors leave the file's name to the caller.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if bytes.is_empty() {
        spare(path)?;
    }
    write_with(path, |out| out.write_all(bytes))
}

/// For whoever has nothing to write but a header. Fails if that would take the place of something.
pub fn spare(path: &Path) -> io::Result<()> {
    if path.metadata().is_ok_and(|old| old.is_file() && old.len() > 0) {
        return Err(io::Error::other("there is nothing to write, so what is there is left as it is"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Folder;

    #[test]
    fn a_failure_or_having_nothing_leaves_the_old_file_and_no_other() {
        let folder = Folder::new();
        let path = folder.write("labels.txt", "old");
        let half = |out: &mut BufWriter<File>| out.write_all(&[7; 100_000]).and(Err::<(), _>(io::Error::other("full")));
        assert!(write_with(&path, half).is_err() && write(&path, b"").is_err());
        assert_eq!((fs::read(&path).unwrap(), folder.path("").read_dir().unwrap().count()), (b"old".into(), 1));
        write(&path, b"new").unwrap();
        assert_eq!((fs::read(&path).unwrap(), folder.path("").read_dir().unwrap().count()), (b"new".into(), 1));
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link_and_a_file_keeps_its_permissions() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = Folder::new();
        let (path, link) = (folder.write("kept/labels.txt", "old"), folder.path("link.txt"));
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&path, &link).unwrap();
        write(&link, b"new").unwrap();
        assert!(link.is_symlink() && fs::read(&path).unwrap() == b"new");
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }
}
