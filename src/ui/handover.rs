//! One window for each library: a later start hands its files to the one that is running.
//!
//! The window holds a lock, which the system frees however the process ends, and watches a folder for letters. That
//! works alike on every system, and only for whoever can write to the user's own data folder.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use crate::paths;

const LETTER_EXTENSION: &str = "letter";
const POLL_PERIOD: Duration = Duration::from_millis(20);

pub enum Role {
    Window(Inbox),
    /// The running window has taken the files.
    Messenger,
}

pub struct Inbox {
    folder: PathBuf,
    _lock: File,
}

/// For as long as this lives, letters are read.
pub struct Listener {
    _watcher: RecommendedWatcher,
    _inbox: Inbox,
}

fn post(folder: &Path, files: &[PathBuf]) -> io::Result<tempfile::TempPath> {
    let mut draft = tempfile::Builder::new().prefix("").tempfile_in(folder)?;
    files.iter().try_for_each(|file| draft.write_all(&[paths::to_bytes(file), b"\0"].concat()))?;
    let letter = draft.path().with_extension(LETTER_EXTENSION);
    draft.persist(&letter)?;
    tempfile::TempPath::try_from_path(letter)
}

/// Fails if the running window takes nothing within `patience`.
pub fn negotiate(folder: &Path, files: &[PathBuf], patience: Duration) -> io::Result<Role> {
    fs::create_dir_all(folder)?;
    let lock = File::options().create(true).append(true).read(true).open(folder.join("lock"))?;
    let (started, mut letter) = (Instant::now(), None::<tempfile::TempPath>);
    while started.elapsed() < patience {
        if letter.as_ref().is_some_and(|letter| !letter.exists()) {
            return Ok(Role::Messenger);
        }
        // The other window may be closing.
        match lock.try_lock() {
            Ok(()) => return Ok(Role::Window(Inbox { folder: folder.into(), _lock: lock })),
            Err(TryLockError::WouldBlock) if letter.is_none() => letter = Some(post(folder, files)?),
            Err(TryLockError::WouldBlock) => thread::sleep(POLL_PERIOD),
            Err(TryLockError::Error(error)) => return Err(error),
        }
    }
    Err(io::ErrorKind::TimedOut.into())
}

fn take_letters(folder: &Path, receive: &impl Fn(Vec<PathBuf>)) {
    let all = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    for letter in all.filter(|path| path.extension().is_some_and(|extension| extension == LETTER_EXTENSION)) {
        // Whoever removes a letter has it, so it is read once.
        if let Ok(bytes) = fs::read(&letter).and_then(|bytes| fs::remove_file(&letter).map(|()| bytes)) {
            let names = bytes.split(|&byte| byte == 0).filter(|name| !name.is_empty());
            receive(names.map(|name| paths::from_bytes(name.into())).collect());
        }
    }
}

impl Inbox {
    /// `receive` gets the files of each later start, which may be none, on some other thread.
    pub fn listen(self, receive: impl Fn(Vec<PathBuf>) + Clone + Send + 'static) -> notify::Result<Listener> {
        let (folder, on_event) = (self.folder.clone(), receive.clone());
        // Looking into the folder must not count as an event.
        let changes = Config::default().with_event_kinds(EventKindMask::CORE);
        let mut watcher = RecommendedWatcher::new(move |_| take_letters(&folder, &on_event), changes)?;
        watcher.watch(&self.folder, RecursiveMode::NonRecursive)?;
        take_letters(&self.folder, &receive);
        Ok(Listener { _watcher: watcher, _inbox: self })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Folder;

    const LONG: Duration = Duration::from_hours(24);

    fn inbox(folder: &Path) -> Inbox {
        let Role::Window(inbox) = negotiate(folder, &[], LONG).unwrap() else { panic!("no window is running") };
        inbox
    }

    #[test]
    fn a_second_start_hands_over_its_files_and_a_start_after_the_end_does_not() {
        let (scratch, (sender, received)) = (Folder::new(), crossbeam_channel::unbounded());
        let folder = scratch.path("windows");
        let listener = inbox(&folder).listen(move |files| sender.send(files).unwrap()).unwrap();
        for files in [vec![PathBuf::from("/a\nb.flac"), "/é.mp3".into()], Vec::new()] {
            assert!(matches!(negotiate(&folder, &files, LONG).unwrap(), Role::Messenger));
            assert_eq!(received.recv_timeout(LONG).unwrap(), files);
        }
        drop(listener);
        inbox(&folder);
        assert!(received.is_empty());
    }

    #[test]
    fn a_window_that_takes_nothing_is_given_up_on_and_gets_no_letter_later() {
        let scratch = Folder::new();
        let _deaf = inbox(&scratch.path("windows"));
        assert!(negotiate(&scratch.path("windows"), &["a.flac".into()], 3 * POLL_PERIOD).is_err());
        assert_eq!(scratch.path("windows").read_dir().unwrap().count(), 1);
    }
}
