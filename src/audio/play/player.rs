use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crossbeam_channel::Sender;
use parking_lot::Mutex;
use rodio::DeviceSinkError;

use super::deck::Deck;
use super::device::{DefaultDevice, Device};
use super::supervisor::Supervisor;
use super::{Clicks, Join, Notify, Passage, Status};
use super::{mixer::Mixer, voice::Frame};
use crate::audio::AudioError;

pub const RENDERED_RATE_HZ: u32 = 44_100;

enum Output {
    /// Wakes the thread that opens the device.
    Device(Sender<()>),
    Rendered(Option<Box<Mixer>>),
}

/// The lock on the deck is shared with the thread that watches the device, never with the device's callback.
pub struct Player<Label> {
    deck: Arc<Mutex<Deck<Label>>>,
    output: Output,
}

impl<Label: Clone + Send + 'static> Player<Label> {
    /// Plays through the default sound device, which is opened only while there is something to hear.
    pub fn new(notify: Notify) -> Self {
        Self::through(DefaultDevice::open, notify)
    }

    pub(super) fn through<D: Device>(
        open: impl FnMut() -> Result<D, DeviceSinkError> + Send + 'static,
        notify: Notify,
    ) -> Self {
        let ((wake, woken), deck) = (crossbeam_channel::bounded(1), Arc::new(Mutex::new(Deck::new())));
        let supervisor = Supervisor { deck: deck.clone(), woken, notify };
        thread::spawn(move || supervisor.run(open));
        Self { deck, output: Output::Device(wake) }
    }

    /// A player whose sound goes nowhere until [`Self::render`] asks for it.
    pub fn without_device() -> Self {
        Self { deck: Arc::new(Mutex::new(Deck::new())), output: Output::Rendered(None) }
    }

    /// The next `count` frames, waiting for the decoders where a device would have had silence.
    pub fn render(&mut self, count: usize) -> Vec<Frame> {
        let Output::Rendered(mixer) = &mut self.output else { return Vec::new() };
        let mut deck = self.deck.lock();
        mixer.take_if(|_| deck.blocks_filled().is_none());
        let mixer = mixer.get_or_insert_with(|| deck.connect(RENDERED_RATE_HZ).into());
        let mut frames = vec![[0.0; 2]; count];
        for block in frames.chunks_mut(64) {
            while !mixer.is_ready(block.len()) {
                thread::sleep(Duration::from_micros(200));
            }
            mixer.fill(block);
        }
        frames
    }

    /// Takes over as soon as the passage's first samples are decoded, and forgets what was to follow.
    pub fn play(&mut self, passage: Passage<Label>, join: Join) {
        self.deck.lock().play(passage, join);
        self.wake_device();
    }

    /// Sets, replaces or clears what follows the passage that is playing.
    pub fn set_next(&mut self, next: Option<Passage<Label>>, join: Join) {
        self.deck.lock().set_next(next, join);
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.deck.lock().set_paused(is_paused);
        self.wake_device();
    }

    pub fn stop(&mut self) {
        self.deck.lock().stop();
    }

    pub fn set_volume(&mut self, gain: f32) {
        self.deck.lock().set_volume(gain);
    }

    /// They sound whenever their file is playing.
    pub fn set_clicks(&mut self, clicks: Option<Clicks>) {
        self.deck.lock().set_clicks(clicks);
    }

    pub fn status(&self) -> Option<Status<Label>> {
        self.deck.lock().status()
    }

    /// The last passage that could not be decoded, once.
    pub fn take_failure(&mut self) -> Option<(Label, AudioError)> {
        self.deck.lock().take_failure()
    }

    /// Whether there is something to play and no device to play it on. Playback then waits in place.
    pub fn lacks_device(&self) -> bool {
        self.deck.lock().lacks_device
    }

    fn wake_device(&self) {
        match &self.output {
            // A full channel already holds the same message.
            Output::Device(wake) => _ = wake.try_send(()),
            Output::Rendered(_) => {}
        }
    }
}
