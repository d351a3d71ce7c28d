//! Work off the window's thread, of which only the latest request counts.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Weak};
use std::thread;

use crossbeam_channel::Sender;
use egui::Context;
use parking_lot::Mutex;

use crate::panics;

/// Ends work that is no longer wanted, with no message to the user.
#[derive(Debug, thiserror::Error)]
#[error("it is no longer wanted")]
pub struct Stale;

/// Names a large shared value in a request, by its identity and without keeping it alive.
pub struct Handle<T>(Weak<T>);

impl<T> Handle<T> {
    pub fn of(value: &Arc<T>) -> Self {
        Self(Arc::downgrade(value))
    }

    pub fn get(&self) -> Result<Arc<T>, Stale> {
        self.0.upgrade().ok_or(Stale)
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

/// Turns a panic into an error, so that one odd track cannot take a worker away.
pub fn contained<T>(doing: &str, work: impl FnOnce() -> anyhow::Result<T>) -> anyhow::Result<T> {
    panics::contain(doing, work).unwrap_or_else(|_| Err(anyhow::anyhow!("{doing} failed; the log has the details")))
}

#[derive(Default)]
struct Ticket {
    latest: AtomicU64,
    percent_done: AtomicU32,
}

/// A worker's line back to its [`Task`].
pub struct Watch<'a, Value> {
    number: u64,
    ticket: &'a Ticket,
    context: &'a Context,
    reports: &'a Mutex<Vec<Report<Value>>>,
}

impl<Value> Watch<'_, Value> {
    pub fn is_stale(&self) -> bool {
        self.ticket.latest.load(Ordering::Relaxed) != self.number
    }

    /// Answers whether to go on.
    pub fn report(&self, share_done: f32) -> bool {
        let percent = (100.0 * share_done) as u32;
        if self.ticket.percent_done.swap(percent, Ordering::Relaxed) / 5 != percent / 5 {
            self.context.request_repaint();
        }
        !self.is_stale()
    }

    /// Shows a part of the result before the rest is ready.
    pub fn publish(&self, value: Value) {
        self.send(Ok(value), false);
    }

    fn send(&self, result: anyhow::Result<Value>, is_final: bool) {
        self.reports.lock().push(Report { number: self.number, result, is_final });
        self.context.request_repaint();
    }
}

struct Report<Value> {
    number: u64,
    result: anyhow::Result<Value>,
    is_final: bool,
}

struct Request<Key> {
    number: u64,
    key: Key,
}

/// What a task and its thread share. Channels would do, but each type of channel is a second more to compile.
struct Desk<Key, Value> {
    ticket: Ticket,
    request: Mutex<Option<Request<Key>>>,
    reports: Mutex<Vec<Report<Value>>>,
}

/// Starts a thread that answers each ring of the bell, and ends when that is dropped.
fn attend(mut answer: Box<dyn FnMut() + Send>) -> Sender<()> {
    let (bell, rings) = crossbeam_channel::bounded(1);
    thread::spawn(move || rings.iter().for_each(|()| answer()));
    bell
}

/// A value worked out from a key on a thread of its own. The window says at each frame which key it wants.
pub struct Task<Key, Value> {
    wanted: Option<Key>,
    /// Requests that may still be answered, the oldest first.
    open: Vec<Request<Key>>,
    done: Option<(Key, Result<Arc<Value>, String>)>,
    desk: Arc<Desk<Key, Value>>,
    bell: Sender<()>,
}

impl<Key: Clone + PartialEq + Send + 'static, Value: Send + 'static> Task<Key, Value> {
    /// `doing` names the work in the log.
    pub fn new(
        context: &Context,
        doing: &'static str,
        mut work: impl FnMut(&Key, &Watch<Value>) -> anyhow::Result<Value> + Send + 'static,
    ) -> Self {
        let desk = Arc::new(Desk { ticket: Ticket::default(), request: Mutex::new(None), reports: Mutex::default() });
        let (shared, context) = (desk.clone(), context.clone());
        let bell = attend(Box::new(move || {
            let Some(Request { number, key }) = shared.request.lock().take() else { return };
            let watch = Watch { number, ticket: &shared.ticket, context: &context, reports: &shared.reports };
            watch.send(contained(doing, || work(&key, &watch)), true);
        }));
        Self { wanted: None, open: Vec::new(), done: None, desk, bell }
    }

    pub fn want(&mut self, key: Key) {
        self.want_unless(key, |_| false);
    }

    /// Lets the work in hand finish first if `will_do` says that its key is as good, as it is when only the library
    /// has grown since.
    pub fn want_unless(&mut self, key: Key, will_do: impl FnOnce(&Key) -> bool) {
        self.collect();
        if self.wanted.as_ref().is_some_and(|wanted| *wanted == key || (self.is_pending() && will_do(wanted))) {
            return;
        }
        let number = self.desk.ticket.latest.fetch_add(1, Ordering::Relaxed) + 1;
        self.desk.ticket.percent_done.store(0, Ordering::Relaxed);
        self.open.push(Request { number, key: key.clone() });
        self.wanted = Some(key.clone());
        *self.desk.request.lock() = Some(Request { number, key });
        _ = self.bell.try_send(());
    }

    /// Cancels any work and drops the result.
    pub fn clear(&mut self) {
        self.desk.ticket.latest.fetch_add(1, Ordering::Relaxed);
        self.open.clear();
        self.collect();
        (self.wanted, self.done) = (None, None);
    }

    pub fn collect(&mut self) {
        let reports = std::mem::take(&mut *self.desk.reports.lock());
        for Report { number, result, is_final } in reports {
            let Some(key) = self.open.iter().find(|open| open.number == number).map(|open| open.key.clone()) else {
                continue;
            };
            self.open.retain(|open| open.number >= number + u64::from(is_final));
            match result {
                Err(error) if error.is::<Stale>() => _ = self.wanted.take_if(|_| self.open.is_empty()),
                result => self.done = Some((key, result.map(Arc::new).map_err(|error| format!("{error:#}")))),
            }
        }
    }

    pub fn is_pending(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn percent_done(&self) -> u32 {
        self.desk.ticket.percent_done.load(Ordering::Relaxed)
    }

    /// The newest value, if its key passes.
    pub fn latest_if(&self, passes: impl FnOnce(&Key) -> bool) -> Option<Arc<Value>> {
        self.done.as_ref().filter(|(key, _)| passes(key))?.1.clone().ok()
    }

    pub fn latest(&self) -> Option<Arc<Value>> {
        self.latest_if(|_| true)
    }

    /// The value for the very key that is wanted.
    pub fn current(&self) -> Option<Arc<Value>> {
        self.latest_if(|key| Some(key) == self.wanted.as_ref())
    }

    pub fn failure(&self) -> Option<&str> {
        let (_, result) = self.done.as_ref().filter(|(key, _)| Some(key) == self.wanted.as_ref())?;
        result.as_ref().err().map(String::as_str)
    }
}

impl<Key, Value> Drop for Task<Key, Value> {
    fn drop(&mut self) {
        self.desk.ticket.latest.fetch_add(1, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settled(task: &mut Task<u8, u8>, key: u8) {
        task.want(key);
        while task.is_pending() {
            thread::yield_now();
            task.want(key);
        }
    }

    #[test]
    fn a_newer_request_cancels_the_older_and_a_panic_is_a_failure() {
        let mut task = Task::new(&Context::default(), "counting", |&key: &u8, watch| {
            while key == 1 && !watch.is_stale() {
                thread::yield_now();
            }
            assert_ne!(key, 3);
            Ok(10 * key)
        });
        task.want(1);
        settled(&mut task, 2);
        assert_eq!(task.current().as_deref(), Some(&20));
        settled(&mut task, 3);
        assert!(task.failure().is_some());
        settled(&mut task, 4);
        assert_eq!((task.current().as_deref(), task.failure()), (Some(&40), None));
    }
}
