//! Keeps the library up to date while the window is open, by watching its folders.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use parking_lot::Mutex;

use super::indexer::{self, Pass, SecondPass};
use super::scope::Scope;
use super::watch::Watch;
use super::{Control, Folder, Store, StoreError};

/// A file that is still being copied keeps changing, so a scan waits for this much quiet, though not for ever.
const QUIET: Duration = Duration::from_millis(700);
const LONGEST_WAIT: Duration = Duration::from_secs(15);
const POLL_PERIOD: Duration = Duration::from_secs(5);

enum Signal {
    Rescan,
    Changed(Scope),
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

fn run(
    store: &Store,
    control: &Control,
    failure: &Mutex<Option<StoreError>>,
    sender: &Sender<Signal>,
    inbox: &Receiver<Signal>,
) {
    indexer::yield_to_the_user();
    let (mut scope, mut folders, mut watch) = (Scope::Everything, Vec::new(), None::<Watch>);
    loop {
        let partial = watch.as_mut().and_then(|watch| Pass::scan_within(&scope, store, control, watch).transpose());
        let pass = partial.unwrap_or_else(|| {
            // A new watch for each whole scan follows whatever has been moved, replaced or excluded since the last.
            (scope, folders, watch) = (Scope::Everything, store.folders().unwrap_or_default(), None);
            let sender = sender.clone();
            let fresh = Watch::new(&folders, move |scope| _ = sender.send(Signal::Changed(scope)));
            Pass::scan(store, control, watch.insert(fresh))
        });
        let next = thread::scope(|threads| {
            let reading = threads.spawn(|| {
                let outcome = pass.and_then(|pass| {
                    let is_wanted = store.wants_passages()? != Some(false);
                    pass.read(store, None, if is_wanted { SecondPass::Afterwards } else { SecondPass::Never }, control)
                });
                let has_succeeded = outcome.is_ok();
                *failure.lock() = outcome.err();
                control.set_paused(control.progress().is_paused);
                has_succeeded
            });
            let is_stale = || {
                watch.as_ref().is_some_and(|watch| watch.is_stale(Instant::now())) || has_other_folders(store, &folders)
            };
            let changed = wait_for_change(inbox, is_stale);
            let is_cut_short = !reading.is_finished();
            while !reading.is_finished() {
                control.cut_short();
                thread::sleep(Duration::from_millis(20));
            }
            // Files that were left unread must be found again.
            let is_complete = reading.join().unwrap_or(false) && !is_cut_short;
            changed.map(|changed| if is_complete { changed } else { changed.and(scope) })
        });
        let Some(next) = next else { return };
        scope = next;
    }
}

/// Another process may have added one.
fn has_other_folders(store: &Store, known: &[Folder]) -> bool {
    let named = |folders: &[Folder]| -> Vec<_> {
        folders.iter().map(|folder| (folder.path.clone(), folder.is_excluded)).collect()
    };
    store.folders().is_ok_and(|now| named(&now) != named(known))
}

/// Returns what to scan next, or None when it is time to stop.
fn wait_for_change(inbox: &Receiver<Signal>, is_stale: impl Fn() -> bool) -> Option<Scope> {
    let mut scope = loop {
        match inbox.recv_timeout(POLL_PERIOD) {
            Ok(Signal::Changed(scope)) => break scope,
            Err(RecvTimeoutError::Timeout) if !is_stale() => {}
            Ok(Signal::Rescan) | Err(RecvTimeoutError::Timeout) => return Some(Scope::Everything),
            Ok(Signal::Stop) | Err(RecvTimeoutError::Disconnected) => return None,
        }
    };
    let first_change = Instant::now();
    while first_change.elapsed() < LONGEST_WAIT {
        match inbox.recv_timeout(QUIET) {
            Ok(Signal::Changed(more)) => scope = scope.and(more),
            Ok(Signal::Rescan) => return Some(Scope::Everything),
            Err(RecvTimeoutError::Timeout) => break,
            Ok(Signal::Stop) | Err(RecvTimeoutError::Disconnected) => return None,
        }
    }
    Some(if is_stale() { Scope::Everything } else { scope })
}
