//! The window's side of the store: its tracks as a snapshot, which a thread reads afresh after anyone has changed them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use egui::Context;

use super::Snapshot;
use crate::library::{BackgroundIndexer, Folder, Progress, Store, StoreError};
use crate::ui::start::Start;

/// How often to look for changes by another process.
const POLL_PERIOD: Duration = Duration::from_secs(2);
/// While the indexer works, the pause between snapshots: at least this, and this many times what one takes.
const LEAST_REST: Duration = Duration::from_millis(700);
const REST_FACTOR: u32 = 12;

type Change = Box<dyn FnOnce(&Store) -> Result<(), StoreError> + Send>;

enum Message {
    Change { change: Change, needs_scan: bool },
    IndexerMoved,
    Stop,
}

enum News {
    Snapshot(Arc<Snapshot>),
    NeedsScan,
    /// A command has put a backup in the library's place.
    Restored,
    Failure(StoreError),
}

pub struct OpenLibrary {
    pub snapshot: Arc<Snapshot>,
    pub progress: Progress,
    pub is_demo: bool,
    /// Whether the user has a library to return to from the demo.
    pub has_own: bool,
    pub data_folder: PathBuf,
    start: Start,
    /// The library that is to take this one's place.
    successor: Option<Start>,
    indexer: BackgroundIndexer,
    messages: Sender<Message>,
    news: Receiver<News>,
}

impl OpenLibrary {
    pub fn new(context: &Context, store: Store, start: Start, is_demo: bool) -> Result<Self, StoreError> {
        let (messages, inbox) = crossbeam_channel::unbounded();
        let (outbox, news) = crossbeam_channel::unbounded();
        let (nudges, repainter) = (messages.clone(), context.clone());
        let indexer = BackgroundIndexer::start(store.reopen()?, move || {
            _ = nudges.send(Message::IndexerMoved);
            repainter.request_repaint_after(Duration::from_millis(250));
        });
        let context = context.clone();
        thread::spawn(move || {
            serve(&store, &inbox, |news| {
                _ = outbox.send(news);
                context.request_repaint();
            })
        });
        Ok(Self {
            snapshot: Arc::default(),
            progress: Progress::default(),
            is_demo,
            has_own: !is_demo || (start.prefers_demo && start.library.exists()),
            data_folder: start.data_folder.clone(),
            start: Start { folders: Vec::new(), backup: None, ..start },
            successor: None,
            indexer,
            messages,
            news,
        })
    }

    pub fn change(&mut self, change: impl FnOnce(&Store) -> Result<(), StoreError> + Send + 'static) {
        _ = self.messages.send(Message::Change { change: Box::new(change), needs_scan: false });
    }

    pub fn change_and_scan(&mut self, change: impl FnOnce(&Store) -> Result<(), StoreError> + Send + 'static) {
        _ = self.messages.send(Message::Change { change: Box::new(change), needs_scan: true });
    }

    /// The user's own, even while the demo is shown.
    pub fn own_path(&self) -> &Path {
        &self.start.library
    }

    pub fn restore(&mut self, backup: PathBuf) {
        self.successor = Some(Start { backup: Some(backup), prefers_demo: false, ..self.start.clone() });
    }

    /// A folder always goes to the user's own library, which takes the demo's place.
    pub fn add_folder(&mut self, folder: Folder) {
        if self.is_demo {
            self.successor.get_or_insert_with(|| self.start.clone()).folders.push(folder);
        } else {
            self.change_and_scan(move |store| store.add_folder(&folder));
        }
    }

    /// From the demo to the user's own library, or back.
    pub fn switch(&mut self) {
        self.successor = Some(Start { prefers_demo: !self.is_demo, ..self.start.clone() });
    }

    pub fn take_successor(&mut self) -> Option<Start> {
        self.successor.take()
    }

    pub fn rescan(&mut self) {
        self.indexer.rescan();
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.indexer.control.set_paused(is_paused);
    }

    /// Puts a file at the head of the indexer's line.
    pub fn hurry(&mut self, path: &Path) {
        self.indexer.control.hurry(path);
    }

    /// Returns what went wrong since the last call.
    pub fn update(&mut self) -> Vec<anyhow::Error> {
        self.progress = self.indexer.control.progress();
        let mut failures: Vec<_> = self.indexer.take_failure().into_iter().map(Into::into).collect();
        for news in self.news.try_iter() {
            match news {
                News::Snapshot(snapshot) => {
                    // Freeing a large library would cost a frame.
                    let old = std::mem::replace(&mut self.snapshot, snapshot);
                    thread::spawn(|| drop(old));
                }
                News::Restored => _ = self.successor.get_or_insert_with(|| self.start.clone()),
                News::NeedsScan => self.indexer.rescan(),
                News::Failure(error) => failures.push(error.into()),
            }
        }
        failures
    }
}

impl Drop for OpenLibrary {
    fn drop(&mut self) {
        _ = self.messages.send(Message::Stop);
    }
}

fn serve(store: &Store, inbox: &Receiver<Message>, send: impl Fn(News)) {
    let (mut revision, mut due, mut rested) = (None, Instant::now(), Instant::now());
    let mut last = Arc::default();
    loop {
        if Instant::now() >= due {
            let (started, latest) = (Instant::now(), store.catalog_revision());
            if latest.as_ref().is_err_and(StoreError::is_of_a_restore) {
                return send(News::Restored);
            }
            let latest = Some(latest.ok());
            if std::mem::replace(&mut revision, latest) != latest {
                let snapshot = Snapshot::read(store, &last).map(Arc::new).inspect(|snapshot| last = snapshot.clone());
                send(snapshot.map_or_else(News::Failure, News::Snapshot));
                rested = Instant::now() + (started.elapsed() * REST_FACTOR).max(LEAST_REST);
            }
            due = rested.max(Instant::now() + POLL_PERIOD);
        }
        match inbox.recv_deadline(due) {
            Ok(Message::Change { change, needs_scan }) => {
                match change(store) {
                    Ok(()) if needs_scan => send(News::NeedsScan),
                    Ok(()) => {}
                    Err(error) => send(News::Failure(error)),
                }
                store.checkpoint();
                (revision, due) = (None, Instant::now());
            }
            Ok(Message::IndexerMoved) => due = due.min(rested),
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}
