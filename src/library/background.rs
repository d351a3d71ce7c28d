//! Keeps the library up to date while the window is open, by watching its folders.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};
use parking_lot::Mutex;

use super::{Control, Store, StoreError, indexer, scan};
use crate::audio;

/// A file that is still being copied keeps changing, so a scan waits for this much quiet, though not for ever.
const QUIET: Duration = Duration::from_millis(700);
const LONGEST_WAIT: Duration = Duration::from_secs(15);
/// No watcher reports a drive coming back, so the folders are glanced at this often.
const GLANCE_PERIOD: Duration = Duration::from_secs(5);
/// The fallback when the system refuses to watch so many folders.
const UNWATCHED_RESCAN_PERIOD: Duration = Duration::from_secs(300);

enum Signal {
    Rescan,
    Changed,
    Stop,
}

pub struct BackgroundIndexer {
    pub control: Arc<Control>,
    signals: Sender<Signal>,
    failure: Arc<Mutex<Option<StoreError>>>,
}

impl BackgroundIndexer {
    /// Starts with a scan. `on_progress` is called from other threads.
    pub fn start(store: Store, on_progress: impl Fn() + Send + Sync + 'static) -> Self {
        let control = Arc::new(Control::new(move |_| on_progress()));
        let (signals, inbox) = crossbeam_channel::unbounded();
        let failure = Arc::<Mutex<_>>::default();
        let (shared_control, shared_failure, sender) = (control.clone(), failure.clone(), signals.clone());
        thread::spawn(move || run(&store, &shared_control, &shared_failure, &sender, &inbox));
        Self { control, signals, failure }
    }

    pub fn rescan(&self) {
        _ = self.signals.send(Signal::Rescan);
    }

    /// Why the last pass stopped, once.
    pub fn take_failure(&self) -> Option<StoreError> {
        self.failure.lock().take()
    }
}

impl Drop for BackgroundIndexer {
    fn drop(&mut self) {
        _ = self.signals.send(Signal::Stop);
    }
}

fn matters(event: &Event) -> bool {
    // What has vanished may have been a folder, whatever its name.
    let is_relevant = |path: &PathBuf| {
        let is_library_file = path.to_string_lossy().ends_with("-wal") || path.to_string_lossy().ends_with("-shm");
        audio::has_audio_extension(path)
            || scan::is_cue(path)
            || scan::is_marker(path)
            || (!path.is_file() && !is_library_file)
    };
    event.need_rescan() || (!event.kind.is_access() && event.paths.iter().any(is_relevant))
}

/// None if not all of the folders can be watched.
fn watch(folders: &[PathBuf], signals: Sender<Signal>) -> Option<RecommendedWatcher> {
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        if event.is_ok_and(|event| matters(&event)) {
            _ = signals.send(Signal::Changed);
        }
    })
    .ok()?;
    folders.iter().try_for_each(|folder| watcher.watch(folder, RecursiveMode::Recursive)).ok()?;
    Some(watcher)
}

/// The folders that are there, and whether each holds anything: an unplugged drive may leave an empty one.
fn glance(store: &Store, control: &Control) -> Vec<(PathBuf, bool)> {
    let added =
        store.folders().unwrap_or_default().into_iter().filter(|folder| !folder.is_excluded).map(|folder| folder.path);
    let is_filled = |folder: &Path| Some(folder.read_dir().ok()?.next().is_some());
    added
        .chain(control.linked_folders())
        .filter_map(|folder| is_filled(&folder).map(|filled| (folder, filled)))
        .collect()
}

fn run(
    store: &Store,
    control: &Control,
    failure: &Mutex<Option<StoreError>>,
    sender: &Sender<Signal>,
    inbox: &Receiver<Signal>,
) {
    let (mut watched, mut watcher) = (None, None);
    let mut is_stopping = false;
    while !is_stopping {
        let present = glance(store, control);
        if watched.as_ref() != Some(&present) {
            drop(watcher.take());
            watcher = watch(&present.iter().map(|(folder, _)| folder.clone()).collect::<Vec<_>>(), sender.clone());
            watched = Some(present.clone());
        }
        thread::scope(|scope| {
            let own_store = store.reopen();
            let pass = scope.spawn(|| {
                *failure.lock() = own_store.and_then(|store| indexer::index(&store, None, control)).err();
                control.set_paused(control.progress().is_paused);
            });
            let started = Instant::now();
            let is_stale = || {
                glance(store, control) != present || (watcher.is_none() && started.elapsed() > UNWATCHED_RESCAN_PERIOD)
            };
            is_stopping = !wait_for_change(inbox, is_stale);
            while !pass.is_finished() {
                control.cut_short();
                thread::sleep(Duration::from_millis(20));
            }
        });
    }
}

/// True when it is time to scan again, false when it is time to stop.
fn wait_for_change(inbox: &Receiver<Signal>, is_stale: impl Fn() -> bool) -> bool {
    let mut first_change: Option<Instant> = None;
    loop {
        match inbox.recv_timeout(if first_change.is_some() { QUIET } else { GLANCE_PERIOD }) {
            Ok(Signal::Stop) | Err(RecvTimeoutError::Disconnected) => return false,
            Ok(Signal::Changed) if first_change.get_or_insert_with(Instant::now).elapsed() < LONGEST_WAIT => {}
            Err(RecvTimeoutError::Timeout) if first_change.is_none() && !is_stale() => {}
            _ => return true,
        }
    }
}
