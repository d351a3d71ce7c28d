//! Keeps the library up to date while the window is open, by watching its folders.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use parking_lot::Mutex;

use super::watch::Watch;
use super::{Control, Folder, Store, StoreError, indexer};

/// A file that is still being copied keeps changing, so a scan waits for this much quiet, though not for ever.
const QUIET: Duration = Duration::from_millis(700);
const LONGEST_WAIT: Duration = Duration::from_secs(15);
const GLANCE_PERIOD: Duration = Duration::from_secs(5);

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

fn run(
    store: &Store,
    control: &Control,
    failure: &Mutex<Option<StoreError>>,
    sender: &Sender<Signal>,
    inbox: &Receiver<Signal>,
) {
    indexer::yield_to_the_user();
    let mut is_stopping = false;
    while !is_stopping {
        // A new watch for each scan follows whatever has been moved, replaced or excluded since the last.
        let (folders, sender) = (store.folders().unwrap_or_default(), sender.clone());
        let mut watch = Watch::new(&folders, move || _ = sender.send(Signal::Changed));
        let pass = indexer::Pass::scan(store, control, &mut watch);
        thread::scope(|scope| {
            let reading = scope.spawn(|| {
                *failure.lock() = pass.and_then(|pass| pass.read(store, None, control)).err();
                control.set_paused(control.progress().is_paused);
            });
            // Another process may have added a folder.
            let has_other_folders = || {
                let named = |folders: &[Folder]| -> Vec<_> {
                    folders.iter().map(|folder| (folder.path.clone(), folder.is_excluded)).collect()
                };
                store.folders().is_ok_and(|now| named(&now) != named(&folders))
            };
            is_stopping = !wait_for_change(inbox, || watch.is_stale(Instant::now()) || has_other_folders());
            while !reading.is_finished() {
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
