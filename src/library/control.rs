//! The line of files that wait for the indexer, and how far it has got.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::{Condvar, Mutex};

use super::encodings::Followed;
use super::permit::Permit;
use super::scan::Found;

#[derive(Clone, Debug, Default)]
pub struct Progress {
    pub is_scanning: bool,
    pub is_paused: bool,
    /// Whether the first pass is done, and the files that are counted are being heard whole.
    pub is_second_pass: bool,
    /// Files that needed reading in this pass, and how many of them are done.
    pub total: usize,
    pub done: usize,
    /// Tracks that had features extracted, as against being recognised.
    pub analysed: usize,
    /// Tracks whose analysis by an earlier release was replaced.
    pub updated: usize,
    /// Tracks that were heard whole.
    pub heard: usize,
    /// Whether the first pass has ended, and so all work that can follow its sound has.
    pub is_settled: bool,
    pub followed: Arc<[Followed]>,
    /// Working time for each file so far, pauses apart.
    pace: Option<Duration>,
}

impl Progress {
    pub fn is_busy(&self) -> bool {
        self.is_scanning || self.done < self.total
    }

    /// Whether tracks may yet come, or change.
    pub fn is_in_first_pass(&self) -> bool {
        self.is_busy() && !self.is_second_pass
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.pace.map(|pace| pace * (self.total - self.done) as u32)
    }
}

/// What one file adds to the [`Progress`].
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub analysed: usize,
    pub updated: usize,
    pub heard: usize,
}

#[derive(Default)]
struct State {
    permit: Permit,
    progress: Progress,
    queue: VecDeque<Found>,
    working_time: Duration,
}

/// Steers a pass from other threads, and reports on it.
pub struct Control {
    state: Mutex<State>,
    resumed: Condvar,
    on_progress: Box<dyn Fn(&Progress) + Send + Sync>,
}

impl Control {
    pub fn new(on_progress: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { state: Mutex::default(), resumed: Condvar::new(), on_progress: Box::new(on_progress) }
    }

    pub fn progress(&self) -> Progress {
        self.state.lock().progress.clone()
    }

    pub fn set_paused(&self, is_paused: bool) {
        self.update(|state| state.progress.is_paused = is_paused);
    }

    /// Ends the pass once the files in hand are done.
    pub fn cut_short(&self) {
        self.update(|state| {
            state.permit.withdraw();
            state.progress.total -= std::mem::take(&mut state.queue).len();
        });
    }

    /// Moves a file to the head of the queue.
    pub fn hurry(&self, path: &std::path::Path) {
        let queue = &mut self.state.lock().queue;
        if let Some(file) =
            queue.iter().position(|file| file.path.as_os_str() == path).and_then(|place| queue.remove(place))
        {
            queue.push_front(file);
        }
    }

    pub(super) fn begin_scan(&self) {
        self.update(|state| {
            state.progress = Progress { is_scanning: true, is_paused: state.progress.is_paused, ..Progress::default() };
            state.permit = Permit::default();
        });
    }

    pub(super) fn permit(&self) -> Permit {
        self.state.lock().permit.clone()
    }

    pub(super) fn begin_second_pass(&self, files: Vec<Found>) {
        self.update(|State { progress, queue, working_time, .. }| {
            (progress.is_second_pass, progress.total, progress.done, progress.pace) = (true, files.len(), 0, None);
            (*queue, *working_time) = (files.into(), Duration::ZERO);
        });
    }

    pub(super) fn end_scan(&self, files: Vec<Found>) {
        self.update(|state| {
            (state.progress.is_scanning, state.progress.total) = (false, files.len());
            (state.queue, state.working_time) = (files.into(), Duration::ZERO);
        });
    }

    pub(super) fn end_pass(&self, followed: Vec<Followed>) {
        self.update(|state| (state.progress.is_settled, state.progress.followed) = (true, followed.into()));
    }

    /// `time` is what the file took on one of the `jobs` threads.
    pub(super) fn count_file(&self, time: Duration, tally: Tally, jobs: usize) {
        self.update(|State { progress, working_time, .. }| {
            *working_time += time;
            progress.done += 1;
            progress.analysed += tally.analysed;
            progress.updated += tally.updated;
            progress.heard += tally.heard;
            progress.pace = (progress.done >= 2 * jobs).then(|| *working_time / (progress.done * jobs) as u32);
        });
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.state.lock();
        change(&mut state);
        let progress = state.progress.clone();
        drop(state);
        self.resumed.notify_all();
        (self.on_progress)(&progress);
    }

    pub(super) fn next_file(&self) -> Option<Found> {
        let mut state = self.state.lock();
        self.resumed.wait_while(&mut state, |state| state.progress.is_paused && !state.queue.is_empty());
        state.queue.pop_front()
    }
}
