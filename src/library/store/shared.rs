//! Every open connection, so that the process can close them all as it ends, whatever its other threads are doing.
//!
//! Only when the last one closes does SQLite move the write-ahead log into the library and delete it.

use std::cell::RefCell;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use parking_lot::{Mutex, ReentrantMutex};
use rusqlite::Connection;
use tempfile::TempDir;

/// How long an ending process waits for the transactions in hand.
const PATIENCE: Duration = Duration::from_secs(5);

struct Open {
    connection: Connection,
    /// Holds the copy that is read in place of a library that cannot be read where it lies.
    stand_in: Option<Arc<TempDir>>,
}

/// Empty only once its owner is gone, or behind a lock that is never released.
type Slot = ReentrantMutex<RefCell<Option<Open>>>;

static SLOTS: Mutex<Vec<Weak<Slot>>> = Mutex::new(Vec::new());

pub struct SharedConnection(Arc<Slot>);

impl SharedConnection {
    pub fn new(connection: Connection, stand_in: Option<Arc<TempDir>>) -> Self {
        let (slot, mut slots) = (Arc::new(Slot::new(Some(Open { connection, stand_in }).into())), SLOTS.lock());
        slots.retain(|slot| slot.strong_count() > 0);
        slots.push(Arc::downgrade(&slot));
        Self(slot)
    }

    fn with_open<T>(&self, work: impl FnOnce(&Open) -> T) -> T {
        work(self.0.lock().borrow().as_ref().expect("a closed connection stays locked"))
    }

    pub fn with<T>(&self, work: impl FnOnce(&Connection) -> T) -> T {
        self.with_open(|open| work(&open.connection))
    }

    pub fn stand_in(&self) -> Option<Arc<TempDir>> {
        self.with_open(|open| open.stand_in.clone())
    }
}

impl Drop for SharedConnection {
    /// One at a time: of two that close at once neither is the last, and the process must not end halfway through one.
    fn drop(&mut self) {
        let _alone = SLOTS.lock();
        self.0.lock().take();
    }
}

/// Moves as much of the log into the library as others' reading allows, without waiting for them.
pub fn checkpoint(connection: &Connection) {
    if let Err(error) = connection.query_row("PRAGMA wal_checkpoint(PASSIVE)", [], |_| Ok(())) {
        log::debug!("no checkpoint was made: {error}");
    }
}

/// For the end of the process: any other thread that then uses a store waits for ever.
pub fn close_all() {
    let (deadline, slots) = (Instant::now() + PATIENCE, SLOTS.lock());
    for slot in slots.iter().filter_map(Weak::upgrade) {
        let Some(guard) = slot.try_lock_until(deadline) else { continue };
        if let Some(open) = guard.take() {
            // Another process may have the library open too.
            checkpoint(&open.connection);
        }
        std::mem::forget(guard);
    }
    std::mem::forget(slots);
}
