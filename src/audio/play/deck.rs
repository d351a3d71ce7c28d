//! What is playing and what follows, whether or not a device is open. A mixer is made from this for each device, so
//! playback resumes in place at whatever rate the new device has.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::feed::{self, Failure};
use super::mixer::{Mixer, Order, Remote};
use super::voice::{Progress, Voice};
use super::{Clicks, Join, Passage, Status};
use crate::audio::AudioError;

struct Entry<Label> {
    passage: Passage<Label>,
    join: Join,
    progress: Arc<Progress>,
    failure: Failure,
}

impl<Label> Entry<Label> {
    fn new(passage: Passage<Label>, join: Join) -> Self {
        Self { passage, join, progress: Arc::default(), failure: Failure::default() }
    }

    /// A voice that takes up where any earlier one left off.
    fn voice(&mut self, join: Join, rate_hz: u32) -> Voice {
        (self.progress, self.failure) = (Arc::new(Progress::at(self.progress.elapsed_s())), Failure::default());
        feed::start(&self.passage, join, rate_hz, self.progress.clone(), self.failure.clone())
    }

    fn is_over(&self) -> bool {
        self.progress.is_over.load(Ordering::Acquire)
    }
}

pub struct Deck<Label> {
    current: Option<Entry<Label>>,
    next: Option<Entry<Label>>,
    /// Those that were once to follow, and that the mixer may have started before it heard otherwise.
    withdrawn: Vec<Entry<Label>>,
    is_paused: bool,
    volume: f32,
    clicks: Option<Arc<Clicks>>,
    /// Those that the mixer may still hold, and must not be the one to free.
    spent_clicks: Vec<Arc<Clicks>>,
    remote: Option<Remote>,
    failure: Option<(Label, AudioError)>,
    /// Counts the times that a passage began or ended by itself.
    pub changes: u64,
    pub lacks_device: bool,
}

impl<Label: Clone> Deck<Label> {
    pub fn new() -> Self {
        let (current, next, withdrawn, is_paused, remote, failure, changes, lacks_device) = Default::default();
        let (clicks, spent_clicks) = Default::default();
        Self {
            current,
            next,
            withdrawn,
            is_paused,
            volume: 1.0,
            clicks,
            spent_clicks,
            remote,
            failure,
            changes,
            lacks_device,
        }
    }

    pub fn connect(&mut self, rate_hz: u32) -> Mixer {
        self.disconnect();
        let (mixer, remote) = Mixer::new(rate_hz);
        remote.set_volume(self.volume);
        self.remote = Some(remote);
        // There is nothing to fade from, and a new mixer's volume rises from silence.
        let [current, next] =
            [self.current.as_mut().map(|entry| entry.voice(Join::Gapless, rate_hz)), self.next_voice()];
        if let Some(voice) = current {
            self.send(Order::Play(voice));
        }
        self.send(Order::Follow(next));
        self.send(Order::SetPaused(self.is_paused));
        self.send(Order::SetClicks(self.clicks.clone()));
        mixer
    }

    pub fn disconnect(&mut self) {
        self.catch_up();
        self.withdrawn.clear();
        self.remote = None;
    }

    /// None if there is no mixer, or if it has stopped taking orders.
    pub fn blocks_filled(&self) -> Option<u64> {
        self.remote.as_ref().map(Remote::blocks_filled)
    }

    fn send(&mut self, order: Order) {
        self.remote.take_if(|remote| !remote.send(order));
    }

    fn next_voice(&mut self) -> Option<Voice> {
        let (entry, remote) = self.next.as_mut().zip(self.remote.as_ref())?;
        Some(entry.voice(entry.join, remote.rate_hz))
    }

    fn replace_current(&mut self, entry: Option<Entry<Label>>) {
        if let Some(old) = std::mem::replace(&mut self.current, entry)
            && let Some(error) = old.failure.lock().take()
        {
            self.failure = Some((old.passage.label.clone(), error));
        }
    }

    /// Takes note of what the mixer has done since the last call.
    pub fn catch_up(&mut self) {
        self.remote.iter_mut().for_each(Remote::sweep);
        // A voice starts before it or its forerunner is over, so reading in the other order misses no start.
        let has_started = |entry: &Entry<Label>| entry.progress.has_started.load(Ordering::Acquire);
        let was_over = self.current.as_ref().is_some_and(Entry::is_over);
        self.withdrawn.retain(|entry| !entry.is_over() || has_started(entry));
        let mut started: Vec<_> = self.withdrawn.extract_if(.., |entry| has_started(entry)).collect();
        started.extend(self.next.take_if(|entry| has_started(entry)));
        if started.is_empty() && was_over && self.next.is_none() && self.withdrawn.is_empty() {
            self.replace_current(None);
            self.changes += 1;
        }
        for entry in started {
            self.replace_current(Some(entry));
            self.changes += 1;
        }
    }

    pub fn play(&mut self, passage: Passage<Label>, join: Join) {
        let mut entry = Entry::new(passage, join);
        let voice = self.remote.as_ref().map(|remote| entry.voice(join, remote.rate_hz));
        self.replace_current(Some(entry));
        (self.next, self.withdrawn, self.is_paused) = (None, Vec::new(), false);
        if let Some(voice) = voice {
            self.send(Order::Play(voice));
        }
    }

    pub fn set_next(&mut self, next: Option<Passage<Label>>, join: Join) {
        let entry = next.filter(|_| self.current.is_some()).map(|passage| Entry::new(passage, join));
        self.withdrawn.extend(std::mem::replace(&mut self.next, entry).filter(|_| self.remote.is_some()));
        let voice = self.next_voice();
        self.send(Order::Follow(voice));
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.is_paused = is_paused;
        self.send(Order::SetPaused(is_paused));
    }

    pub fn stop(&mut self) {
        self.replace_current(None);
        (self.next, self.withdrawn) = (None, Vec::new());
        self.send(Order::Stop);
    }

    pub fn set_volume(&mut self, gain: f32) {
        self.volume = gain;
        if let Some(remote) = &self.remote {
            remote.set_volume(gain);
        }
    }

    pub fn set_clicks(&mut self, clicks: Option<Clicks>) {
        self.spent_clicks.retain(|spent| Arc::strong_count(spent) > 1);
        self.spent_clicks.extend(std::mem::replace(&mut self.clicks, clicks.map(Arc::new)));
        self.send(Order::SetClicks(self.clicks.clone()));
    }

    pub fn status(&mut self) -> Option<Status<Label>> {
        self.catch_up();
        let Entry { passage, progress, .. } = self.current.as_ref()?;
        Some(Status { label: passage.label.clone(), elapsed_s: progress.elapsed_s(), is_paused: self.is_paused })
    }

    pub fn take_failure(&mut self) -> Option<(Label, AudioError)> {
        self.catch_up();
        self.failure.take()
    }

    pub fn wants_device(&self) -> bool {
        !self.is_paused && self.current.is_some()
    }
}
