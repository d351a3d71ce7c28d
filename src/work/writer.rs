//! The window's one writer: a thread that applies edits in their order and keeps their history, and another that does
//! the upkeep which follows them.

use std::collections::HashMap;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use parking_lot::{Condvar, Mutex};

use super::history::{Direction, History};
use super::{Bookmark, Edit, Place, QueueEdit, Work};
use crate::library::{Catalog, Store, StoreError, Track};

/// How often to look for changes by a command or by the indexer.
const POLL_PERIOD: Duration = Duration::from_millis(500);
/// Upkeep waits for a pause this long between edits.
const QUIET: Duration = Duration::from_millis(250);
/// The dated copy is brought up to date no oftener than this, and when the writer ends.
const COPY_PERIOD: Duration = Duration::from_secs(300);

/// How many requests have been sent to any writer and not yet carried out.
static WAITING: Mutex<usize> = Mutex::new(0);
static WRITTEN: Condvar = Condvar::new();

/// For the end of the process. Each request ends, since none waits for ever for the library.
pub fn finish_writing() {
    WRITTEN.wait_while(&mut WAITING.lock(), |waiting| *waiting > 0);
}

/// Counts as waiting for as long as it lives.
struct Ticket;

impl Ticket {
    fn new() -> Self {
        *WAITING.lock() += 1;
        Self
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        *WAITING.lock() -= 1;
        WRITTEN.notify_all();
    }
}

enum Request {
    Apply(Edit, Ticket),
    Go(Direction, Ticket),
    Note(Bookmark, Ticket),
    CatchUp,
    End,
}

enum Chore {
    Tend(Box<Track>),
    TendAll(Arc<Catalog>),
    /// There is nothing to measure, but the change must reach the disk.
    Secure,
    /// Likewise, but it is not worth a dated copy.
    SecurePlayback,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Act {
    Made,
    Reverted(Direction),
    /// Someone else has changed the same thing since.
    Refused(Direction),
}

pub struct Report {
    pub act: Act,
    pub name: String,
    pub place: Place,
    pub told: Option<String>,
}

/// How things stand after a request, or after another's change.
pub struct News {
    pub work: Work,
    /// The names of the steps that would be undone and redone next.
    pub undoing: Option<String>,
    pub redoing: Option<String>,
    pub report: Result<Option<Report>, StoreError>,
}

pub struct Writer {
    requests: Sender<Request>,
    chores: Sender<Chore>,
    thread: Option<JoinHandle<()>>,
}

impl Writer {
    /// `tell` is called on another thread.
    pub fn start(store: &Store, work: Work, tell: impl Fn(News) + Send + 'static) -> Result<Self, StoreError> {
        let ((requests, inbox), (chores, chore_list)) =
            (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
        let (keeper_store, keeper_work, nudges) = (store.reopen()?, work.clone(), requests.clone());
        thread::spawn(move || keep_up(&keeper_store, keeper_work, &chore_list, &nudges));
        let desk = Desk {
            store: store.reopen()?.without_checkpoints()?,
            work,
            history: History::default(),
            chores: chores.clone(),
        };
        Ok(Self { requests, chores, thread: Some(thread::spawn(move || desk.serve(&inbox, tell))) })
    }

    pub fn apply(&self, edit: Edit) {
        _ = self.requests.send(Request::Apply(edit, Ticket::new()));
    }

    pub fn go(&self, direction: Direction) {
        _ = self.requests.send(Request::Go(direction, Ticket::new()));
    }

    pub fn note(&self, bookmark: Bookmark) {
        _ = self.requests.send(Request::Note(bookmark, Ticket::new()));
    }

    /// Does whatever upkeep was missed, as for the work of an earlier release.
    pub fn tend_all(&self, catalog: Arc<Catalog>) {
        _ = self.chores.send(Chore::TendAll(catalog));
    }

    /// Returns once every edit is written.
    pub fn finish(&mut self) {
        _ = self.requests.send(Request::End);
        _ = self.thread.take().map(JoinHandle::join);
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.finish();
    }
}

struct Desk {
    store: Store,
    work: Work,
    history: History,
    chores: Sender<Chore>,
}

impl Desk {
    fn serve(mut self, inbox: &Receiver<Request>, tell: impl Fn(News)) {
        loop {
            let (report, _ticket) = match inbox.recv_timeout(POLL_PERIOD) {
                Ok(Request::Apply(edit, ticket)) => (self.apply(edit), Some(ticket)),
                Ok(Request::Go(direction, ticket)) => (self.go(direction), Some(ticket)),
                Ok(Request::Note(bookmark, ticket)) => {
                    bookmark.write(&self.store).unwrap_or_else(|error| log::info!("{error}"));
                    (Ok(None), Some(ticket))
                }
                Ok(Request::CatchUp) | Err(RecvTimeoutError::Timeout) => (Ok(None), None),
                Ok(Request::End) | Err(RecvTimeoutError::Disconnected) => return keep_copy(&self.store),
            };
            let work = self.work.caught_up(&self.store).unwrap_or_else(|_| self.work.clone());
            if work != self.work || !matches!(report, Ok(None)) {
                self.work = work.clone();
                let [undoing, redoing] =
                    [Direction::Undo, Direction::Redo].map(|direction| self.history.name(direction));
                tell(News { work, undoing, redoing, report });
            }
        }
    }

    fn apply(&mut self, edit: Edit) -> Result<Option<Report>, StoreError> {
        let (is_of_queue, is_playback) =
            (matches!(edit, Edit::Queue(..)), matches!(edit, Edit::Queue(QueueEdit::Advance, _)));
        let tend = |track: &Track| Chore::Tend(track.clone().into());
        let chores = match &edit {
            Edit::Correct(track, _) | Edit::Annotate(track, _) | Edit::Give { to: track, .. } => vec![tend(track)],
            Edit::Import(gifts) | Edit::Carry(gifts) => gifts.iter().map(|gift| tend(&gift.track)).collect(),
            Edit::Queue(QueueEdit::Advance, _) => vec![Chore::SecurePlayback],
            Edit::Label(_)
            | Edit::NewPlaylist { .. }
            | Edit::Playlist(..)
            | Edit::Queue(..)
            | Edit::Discard(_)
            | Edit::Revert(_) => {
                vec![Chore::Secure]
            }
        };
        let step = match self.history.apply(&self.store, edit) {
            // That a read-only library cannot keep its queue is no news.
            Err(error) if is_playback || (is_of_queue && error.is_read_only()) => {
                log::info!("{error}");
                None
            }
            outcome => outcome?,
        };
        chores.into_iter().for_each(|chore| _ = self.chores.send(chore));
        Ok(step.map(|step| Report {
            act: Act::Made,
            name: step.name.clone(),
            place: step.place,
            told: step.told.clone(),
        }))
    }

    fn go(&mut self, direction: Direction) -> Result<Option<Report>, StoreError> {
        let reversal = self.history.go(&self.store, direction)?;
        _ = self.chores.send(Chore::Secure);
        Ok(reversal.map(|reversal| {
            let act = if reversal.is_done { Act::Reverted(direction) } else { Act::Refused(direction) };
            Report { act, name: reversal.name, place: reversal.place, told: None }
        }))
    }
}

fn keep_copy(store: &Store) {
    store.keep_dated_copy().unwrap_or_else(|error| log::warn!("no dated copy was kept: {error}"));
}

fn keep_up(store: &Store, mut work: Work, chores: &Receiver<Chore>, nudges: &Sender<Request>) {
    // Every track that has been edited, since an undo may call for its upkeep again, with the work that was last tended.
    let (mut tracks, mut copied) = (HashMap::new(), None::<Instant>);
    for first in chores {
        let (mut catalog, mut is_worth_copying) = (None, false);
        for chore in [first].into_iter().chain(std::iter::from_fn(|| chores.recv_timeout(QUIET).ok())) {
            is_worth_copying |= !matches!(chore, Chore::SecurePlayback);
            match chore {
                Chore::Tend(track) => _ = tracks.insert(track.id, (track, None)),
                Chore::TendAll(latest) => catalog = Some(latest),
                Chore::Secure | Chore::SecurePlayback => {}
            }
        }
        store.checkpoint();
        let Ok(latest) = work.caught_up(store) else { continue };
        work = latest;
        for (track, tended) in tracks.values_mut() {
            if tended.replace(work.own(track)) != *tended {
                work.tend(store, track);
            }
        }
        _ = nudges.send(Request::CatchUp);
        if let Some(catalog) = catalog
            && let Ok(work) = &work.caught_up(store)
        {
            work.tend_all(store, &catalog);
        }
        if is_worth_copying && copied.is_none_or(|copied| copied.elapsed() >= COPY_PERIOD) && chores.is_empty() {
            keep_copy(store);
            copied = Some(Instant::now());
        }
    }
}
