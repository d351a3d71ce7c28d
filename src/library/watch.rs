//! Notices changes in just the places that one scan looked at.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::scan::Lookout;
use super::scope::Scope;
use super::{Folder, clutter, cue, drive};
use crate::audio;
use crate::paths::resolved;

/// The fallback where changes may go unreported.
pub const RESCAN_PERIOD: Duration = Duration::from_secs(300);
/// Linux watches each folder by itself anyway. Elsewhere a whole tree is as cheap as one folder.
const WATCHES_TREES: bool = cfg!(not(target_os = "linux"));

/// What can be seen of a path. No watcher reports a drive, or a link's target, coming back.
#[derive(PartialEq)]
struct PathState {
    target: PathBuf,
    created: Option<SystemTime>,
    /// Tells a folder from another that has taken its name.
    #[cfg(unix)]
    device_and_inode: [u64; 2],
    /// An unplugged drive may leave an empty folder.
    is_filled: bool,
}

impl PathState {
    fn at(path: &Path) -> Option<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        let metadata = path.metadata().ok()?;
        Some(Self {
            target: resolved(path).ok()?,
            created: metadata.created().ok().filter(|_| metadata.is_dir()),
            #[cfg(unix)]
            device_and_inode: [metadata.dev(), if metadata.is_dir() { metadata.ino() } else { 0 }],
            is_filled: path.read_dir().is_ok_and(|mut entries| entries.next().is_some()),
        })
    }
}

pub struct Watch {
    watcher: Option<RecommendedWatcher>,
    trees: Vec<PathBuf>,
    doorways: Vec<(PathBuf, Option<PathState>)>,
    /// Set by an error of the watcher, and by a network drive.
    is_unreliable: Arc<AtomicBool>,
    started: Instant,
}

/// Where to look after an event, unless it is of no account.
fn scope_of(event: &Event, excluded: &[Folder]) -> Option<Scope> {
    if event.need_rescan() {
        return Some(Scope::Everything);
    }
    let scope_of_path = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default();
        let is_library_file = ["-wal", "-shm", "-journal"].iter().any(|end| name.to_string_lossy().ends_with(end));
        let tree = if clutter::is_clutter(path) || excluded.iter().any(|folder| folder.holds(path)) {
            None
        } else if audio::has_audio_extension(path) || cue::is_sheet(path) || clutter::is_marker(name) {
            // It may bear on the files beside it.
            path.parent()
        } else {
            // What has vanished may have been a folder, whatever its name.
            (!path.is_file() && !is_library_file).then_some(path.as_path())
        };
        tree.map(|tree| Scope::Trees([tree.into()].into()))
    };
    event.paths.iter().filter_map(scope_of_path).reduce(Scope::and)
}

fn distrust(is_unreliable: &AtomicBool, reason: impl std::fmt::Display) {
    if !is_unreliable.swap(true, Ordering::Relaxed) {
        log::warn!(
            "the folders are scanned every {} s, since changes may be missed: {reason}",
            RESCAN_PERIOD.as_secs()
        );
    }
}

/// What the watcher's thread does with each report.
fn handler<OnChange: Fn(Scope)>(
    folders: &[Folder],
    is_unreliable: Arc<AtomicBool>,
    on_change: OnChange,
) -> impl Fn(notify::Result<Event>) + use<OnChange> {
    let excluded: Vec<Folder> = folders.iter().filter(|folder| folder.is_excluded).map(Folder::followed).collect();
    move |report| match report {
        Ok(event) => _ = scope_of(&event, &excluded).map(&on_change),
        Err(error) => distrust(&is_unreliable, error),
    }
}

impl Watch {
    /// It watches nothing until a scan has used it as its lookout.
    pub fn new(folders: &[Folder], on_change: impl Fn(Scope) + Send + 'static) -> Self {
        let is_unreliable = Arc::<AtomicBool>::default();
        // Reports of mere reading could overflow the system's queue, after which everything must be scanned.
        let config = Config::default().with_follow_symlinks(false).with_event_kinds(EventKindMask::CORE);
        let watcher = RecommendedWatcher::new(handler(folders, is_unreliable.clone(), on_change), config);
        let watcher = watcher.inspect_err(|error| distrust(&is_unreliable, error)).ok();
        Self { watcher, trees: Vec::new(), doorways: Vec::new(), is_unreliable, started: Instant::now() }
    }

    /// Whether it is time for a scan that the watcher has not asked for.
    pub fn is_stale(&self, now: Instant) -> bool {
        (self.is_unreliable.load(Ordering::Relaxed) && now - self.started >= RESCAN_PERIOD)
            || self.doorways.iter().any(|(path, before)| PathState::at(path) != *before)
    }
}

impl Lookout for Watch {
    fn folder(&mut self, folder: &Path) {
        if !self.is_unreliable.load(Ordering::Relaxed) && drive::is_remote(folder) {
            distrust(&self.is_unreliable, format_args!("{} is on a network drive", folder.display()));
        }
        if self.trees.iter().any(|tree| folder.starts_with(tree)) {
            return;
        }
        self.trees.extend(WATCHES_TREES.then(|| folder.into()));
        let mode = if WATCHES_TREES { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
        if let Some(Err(error)) = self.watcher.as_mut().map(|watcher| watcher.watch(folder, mode)) {
            distrust(&self.is_unreliable, error);
        }
    }

    fn doorway(&mut self, path: &Path) {
        self.doorways.push((path.into(), PathState::at(path)));
    }
}

#[cfg(test)]
mod tests {
    #[cfg(unix)]
    use std::fs;

    use super::*;
    use crate::library::scan::scan;
    #[cfg(unix)]
    use crate::testing::Folder as Scratch;

    fn watched(folders: &[Folder]) -> Watch {
        let mut watch = Watch::new(folders, drop);
        scan(folders, &mut watch);
        watch
    }

    #[test]
    fn an_error_of_the_watcher_starts_the_periodic_rescan() {
        let watch = watched(&[]);
        let later = Instant::now() + RESCAN_PERIOD;
        assert!(!watch.is_stale(later));
        handler(&[], watch.is_unreliable.clone(), drop)(Err(notify::Error::new(notify::ErrorKind::MaxFilesWatch)));
        assert!(watch.is_stale(later) && !watch.is_stale(watch.started));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn just_the_scanned_folders_are_watched() {
        let scratch = Scratch::new();
        for name in ["music/album/a", "music/speech/talks/a", "music/.stversions/a", "beside/a", "drive/more/a"] {
            scratch.write(name, "");
        }
        for (target, link) in [("", "music/up"), ("drive", "music/out"), ("music/speech", "music/album/talks")] {
            std::os::unix::fs::symlink(scratch.path(target), scratch.path(link)).unwrap();
        }
        let folders = [("music", false), ("music/speech", true)]
            .map(|(name, is_excluded)| Folder::new(&scratch.path(name), is_excluded).unwrap());
        let watched = watched(&folders).watcher.unwrap().watched_paths().unwrap();
        let mut paths: Vec<PathBuf> = watched.iter().map(|watched| watched.path.clone()).collect();
        paths.sort();
        assert_eq!(paths, ["drive", "drive/more", "music", "music/album"].map(|name| scratch.path(name)));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn reading_any_number_of_files_asks_for_no_scan() {
        let (scratch, (sender, scopes)) = (Scratch::new(), crossbeam_channel::bounded(0));
        let read = ["music/a.mp3", "music/b.mp3"].map(|name| scratch.write(name, ""));
        ["music/first/cover.jpg", "music/last/cover.jpg"].iter().for_each(|name| _ = scratch.write(name, ""));
        let folders = [Folder::new(&scratch.path("music"), false).unwrap()];
        let mut watch = Watch::new(&folders, move |scope| _ = sender.send(scope));
        scan(&folders, &mut watch);
        // The watcher waits with this change, so that whatever else is reported piles up.
        scratch.write("music/first/a.mp3", "");
        read.iter().cycle().take(40_000).for_each(|file| _ = fs::File::open(file));
        scratch.write("music/last/a.mp3", "");
        let [first, last] = ["music/first", "music/last"].map(|name| Scope::Trees([scratch.path(name)].into()));
        assert!(scopes.iter().find(|scope| *scope != first) == Some(last));
        drop(scopes);
    }

    #[cfg(unix)]
    #[test]
    fn a_replaced_folder_and_a_link_s_returning_drive_are_noticed_by_polling() {
        let scratch = Scratch::new();
        ["music/a", "new/a"].iter().for_each(|name| _ = scratch.write(name, ""));
        std::os::unix::fs::symlink(scratch.path("drive"), scratch.path("music/out")).unwrap();
        let folders = [Folder::new(&scratch.path("music"), false).unwrap()];
        let watch = watched(&folders);
        assert!(!watch.is_stale(Instant::now()));
        scratch.write("drive/a", "");
        assert!(watch.is_stale(Instant::now()));

        let watch = watched(&folders);
        for (from, to) in [("music", "old"), ("new", "music")] {
            fs::rename(scratch.path(from), scratch.path(to)).unwrap();
        }
        assert!(PathState::at(&folders[0].path) != watch.doorways[0].1);
    }
}
