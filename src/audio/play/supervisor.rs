//! Keeps the sound device open while there is something to play: no longer, so that an idle window costs nothing,
//! and again after it was lost or changed. It also passes on what the mixer has done, since the mixer calls nobody.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};
use parking_lot::Mutex;
use rodio::DeviceSinkError;
use rodio::cpal::ErrorKind;

use super::deck::Deck;
use super::device::{Device, MOST_UNREAD_ERRORS};

const CHECK_PERIOD: Duration = Duration::from_millis(25);
const RETRY_PERIOD: Duration = Duration::from_secs(1);
const IDLE_BEFORE_CLOSING: Duration = Duration::from_secs(4);
/// Not every system reports a lost device; one that has stopped asking for sound is lost too.
const SILENCE_BEFORE_REOPENING: Duration = Duration::from_millis(2500);

/// Called, from another thread, when the player's status has changed in more than its position.
pub type Notify = Arc<dyn Fn() + Send + Sync>;

/// The player has been dropped.
struct Gone;

pub struct Supervisor<Label> {
    pub deck: Arc<Mutex<Deck<Label>>>,
    pub woken: Receiver<()>,
    pub notify: Notify,
}

/// Underruns and stray input or output errors pass, and the stream plays on.
fn calls_for_reopening(kind: ErrorKind) -> bool {
    use ErrorKind::{DeviceChanged, DeviceNotAvailable, HostUnavailable, StreamInvalidated};
    matches!(kind, DeviceChanged | DeviceNotAvailable | HostUnavailable | StreamInvalidated)
}

impl<Label: Clone> Supervisor<Label> {
    /// Returns when the player is dropped.
    pub fn run<D: Device>(&self, mut open: impl FnMut() -> Result<D, DeviceSinkError>) {
        while self.woken.recv().is_ok() {
            while self.deck.lock().wants_device() {
                let outcome = match open() {
                    Ok(device) => self.play_through(device),
                    Err(error) => self.wait_for_device(&error),
                };
                if let Err(Gone) = outcome {
                    return;
                }
            }
            self.set_lacking(false);
        }
    }

    /// Returns whether that is news.
    fn set_lacking(&self, lacks_device: bool) -> bool {
        let is_news = std::mem::replace(&mut self.deck.lock().lacks_device, lacks_device) != lacks_device;
        if is_news {
            (self.notify)();
        }
        is_news
    }

    fn rest(&self, period: Duration) -> Result<(), Gone> {
        if self.woken.recv_timeout(period) == Err(RecvTimeoutError::Disconnected) { Err(Gone) } else { Ok(()) }
    }

    fn wait_for_device(&self, error: &DeviceSinkError) -> Result<(), Gone> {
        if self.set_lacking(true) {
            let cause = std::error::Error::source(error).map(|cause| format!(": {cause}")).unwrap_or_default();
            log::warn!("the sound device cannot be opened: {error}{cause}");
        }
        self.rest(RETRY_PERIOD)
    }

    fn play_through(&self, mut device: impl Device) -> Result<(), Gone> {
        let mixer = self.deck.lock().connect(device.rate_hz());
        device.play(mixer);
        self.set_lacking(false);
        let outcome = self.watch(&mut device);
        drop(device);
        self.deck.lock().disconnect();
        (self.notify)();
        outcome
    }

    /// Returns when the device is to be closed.
    fn watch(&self, device: &mut impl Device) -> Result<(), Gone> {
        let (mut last_wanted, mut last_asked, mut logged) = (Instant::now(), Instant::now(), HashSet::new());
        let (mut known_blocks, mut known_changes) = (Some(0), self.deck.lock().changes);
        loop {
            self.rest(CHECK_PERIOD)?;
            for error in std::iter::from_fn(|| device.take_error()).take(MOST_UNREAD_ERRORS) {
                if calls_for_reopening(error.kind()) {
                    log::warn!("the sound device is opened again: {error}");
                    return Ok(());
                }
                // A failing stream can repeat its error without pause.
                let level = if logged.insert(error.kind()) { log::Level::Warn } else { log::Level::Debug };
                log::log!(level, "the sound device reports: {error}");
            }
            let mut deck = self.deck.lock();
            deck.catch_up();
            let (blocks, changes, is_wanted) = (deck.blocks_filled(), deck.changes, deck.wants_device());
            drop(deck);
            if std::mem::replace(&mut known_changes, changes) != changes {
                (self.notify)();
            }
            if std::mem::replace(&mut known_blocks, blocks) != blocks {
                last_asked = Instant::now();
            }
            if blocks.is_none() || last_asked.elapsed() > SILENCE_BEFORE_REOPENING {
                log::warn!("the sound device is opened again: it has stopped asking for sound");
                return Ok(());
            }
            if is_wanted {
                last_wanted = Instant::now();
            } else if last_wanted.elapsed() > IDLE_BEFORE_CLOSING {
                log::debug!("the idle sound device is closed");
                return Ok(());
            }
        }
    }
}
