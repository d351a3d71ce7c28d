//! The window's side of the store: a thread that makes changes and reads a fresh snapshot after anyone's.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use egui::Context;

use crate::library::{BackgroundIndexer, Catalog, Folder, Problem, Progress, Store, StoreError};
use crate::methods::{Indexed, Method};
use crate::search::Searchable;

/// How often to look for changes by another process.
const POLL_PERIOD: Duration = Duration::from_secs(2);
/// While the indexer works, the pause between snapshots: at least this, and this many times what one takes.
const LEAST_REST: Duration = Duration::from_millis(700);
const REST_FACTOR: u32 = 12;

#[derive(Default)]
pub struct Snapshot {
    /// False until the store has been read once.
    pub is_loaded: bool,
    pub catalog: Arc<Catalog>,
    /// One for each track of the catalog.
    pub searchables: Vec<Searchable>,
    pub offline_count: usize,
    pub problems: Vec<Problem>,
    pub folders: Vec<Folder>,
    requested: Vec<&'static Method>,
}

impl Snapshot {
    fn read(store: &Store) -> Result<Self, StoreError> {
        let catalog = store.catalog()?;
        Ok(Self {
            is_loaded: true,
            searchables: catalog.tracks().iter().map(Searchable::new).collect(),
            offline_count: catalog.tracks().iter().filter(|track| !track.is_online).count(),
            catalog: Arc::new(catalog),
            problems: store.problems()?,
            folders: store.folders()?,
            requested: store.requested_methods()?,
        })
    }

    pub fn has_method(&self, method: &Method) -> bool {
        method.indexed == Indexed::ByDefault || self.requested.contains(&method)
    }
}

type Change = Box<dyn FnOnce(&Store) -> Result<(), StoreError> + Send>;

enum Message {
    Edit { change: Change, needs_scan: bool },
    IndexerMoved,
    Stop,
}

enum News {
    Snapshot(Snapshot),
    NeedsScan,
    Failure(StoreError),
}

pub struct Librarian {
    pub snapshot: Arc<Snapshot>,
    pub progress: Progress,
    pub indexer: BackgroundIndexer,
    messages: Sender<Message>,
    news: Receiver<News>,
}

impl Librarian {
    pub fn start(context: &Context, store: Store) -> Result<Self, StoreError> {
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
        Ok(Self { snapshot: Arc::default(), progress: Progress::default(), indexer, messages, news })
    }

    pub fn edit(&self, change: impl FnOnce(&Store) -> Result<(), StoreError> + Send + 'static) {
        _ = self.messages.send(Message::Edit { change: Box::new(change), needs_scan: false });
    }

    pub fn edit_and_scan(&self, change: impl FnOnce(&Store) -> Result<(), StoreError> + Send + 'static) {
        _ = self.messages.send(Message::Edit { change: Box::new(change), needs_scan: true });
    }

    pub fn rescan(&self) {
        self.indexer.rescan();
    }

    /// Returns what went wrong since the last call.
    pub fn update(&mut self) -> Vec<anyhow::Error> {
        self.progress = self.indexer.control.progress();
        let mut failures: Vec<_> = self.indexer.take_failure().into_iter().map(Into::into).collect();
        for news in self.news.try_iter() {
            match news {
                News::Snapshot(snapshot) => {
                    // Freeing a large library would cost a frame.
                    let old = std::mem::replace(&mut self.snapshot, Arc::new(snapshot));
                    thread::spawn(|| drop(old));
                }
                News::NeedsScan => self.indexer.rescan(),
                News::Failure(error) => failures.push(error.into()),
            }
        }
        failures
    }
}

impl Drop for Librarian {
    fn drop(&mut self) {
        _ = self.messages.send(Message::Stop);
    }
}

fn serve(store: &Store, inbox: &Receiver<Message>, send: impl Fn(News)) {
    let (mut revision, mut due, mut rested) = (None, Instant::now(), Instant::now());
    loop {
        if Instant::now() >= due {
            let (started, latest) = (Instant::now(), Some(store.revision().ok()));
            if std::mem::replace(&mut revision, latest) != latest {
                send(Snapshot::read(store).map_or_else(News::Failure, News::Snapshot));
                rested = Instant::now() + (started.elapsed() * REST_FACTOR).max(LEAST_REST);
            }
            due = rested.max(Instant::now() + POLL_PERIOD);
        }
        match inbox.recv_deadline(due) {
            Ok(Message::Edit { change, needs_scan }) => {
                match change(store) {
                    Ok(()) if needs_scan => send(News::NeedsScan),
                    Ok(()) => {}
                    Err(error) => send(News::Failure(error)),
                }
                (revision, due) = (None, Instant::now());
            }
            Ok(Message::IndexerMoved) => due = due.min(rested),
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}
