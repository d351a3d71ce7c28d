//! Playback. Each passage is decoded ahead on its own thread, and the sound device only mixes what is ready.

mod device;
mod mixer;
mod voice;

use std::sync::Arc;

use parking_lot::Mutex;

use super::{AudioError, Clip};
use device::Device;
use mixer::Mixer;
use voice::Voice;

pub const OUTPUT_RATE_HZ: u32 = 44_100;

pub type Frame = [f32; 2];
/// Called, from any thread, when the [`Status`] has changed in more than its position.
pub type Notify = Arc<dyn Fn() + Send + Sync>;

/// Something to play. `label` is the caller's own, and comes back in the [`Status`].
#[derive(Clone, Debug)]
pub struct Passage<Label> {
    pub clip: Clip,
    pub gain: f32,
    pub label: Label,
}

/// How a passage takes over from the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Join {
    Gapless,
    Fade { seconds: f32 },
}

#[derive(Clone, Debug)]
pub struct Status<Label> {
    /// What is playing, or is about to.
    pub label: Label,
    /// From the start of its passage.
    pub elapsed_s: f64,
    pub is_paused: bool,
}

pub struct Player<Label> {
    mixer: Arc<Mutex<Mixer<Label>>>,
    device: Option<Device>,
}

impl<Label: Clone + Send + 'static> Player<Label> {
    /// Plays through the default sound device, which is opened only while there is something to hear.
    pub fn new(notify: Notify) -> Self {
        let mixer = Arc::new(Mutex::new(Mixer::new(notify.clone())));
        Self { device: Some(Device::start(mixer.clone(), notify)), mixer }
    }

    /// A player whose sound goes nowhere until [`Self::render`] asks for it.
    #[cfg(any(test, feature = "bench"))]
    pub fn without_device() -> Self {
        Self { mixer: Arc::new(Mutex::new(Mixer::new(Arc::new(|| ())))), device: None }
    }

    /// The next `count` frames, waiting for the decoders where a device would have had silence.
    #[cfg(any(test, feature = "bench"))]
    pub fn render(&self, count: usize) -> Vec<Frame> {
        let mut frames = vec![[0.0; 2]; count];
        for block in frames.chunks_mut(64) {
            while !self.mixer.lock().is_ready(block.len()) {
                std::thread::yield_now();
            }
            self.mixer.lock().fill(block);
        }
        frames
    }

    /// Takes over as soon as the passage's first samples are decoded, and forgets what was to follow.
    pub fn play(&self, passage: Passage<Label>, join: Join) {
        let voice = Voice::start(passage, join);
        self.mixer.lock().play(voice);
        self.wake_device();
    }

    /// Sets, replaces or clears what follows the passage that is playing.
    pub fn set_next(&self, next: Option<Passage<Label>>, join: Join) {
        let voice = next.map(|passage| Voice::start(passage, join));
        self.mixer.lock().next = voice;
    }

    pub fn set_paused(&self, is_paused: bool) {
        self.mixer.lock().is_paused = is_paused;
        self.wake_device();
    }

    pub fn stop(&self) {
        self.mixer.lock().stop();
    }

    pub fn set_volume(&self, gain: f32) {
        self.mixer.lock().volume = gain;
    }

    pub fn status(&self) -> Option<Status<Label>> {
        self.mixer.lock().status()
    }

    /// The last passage that could not be decoded, once.
    pub fn take_failure(&self) -> Option<(Label, AudioError)> {
        self.mixer.lock().failure.take()
    }

    /// Whether there is something to play and no device to play it on. Playback then waits in place.
    pub fn lacks_device(&self) -> bool {
        self.device.as_ref().is_some_and(Device::is_missing)
    }

    fn wake_device(&self) {
        self.device.iter().for_each(Device::wake);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Folder;

    fn passage(path: &std::path::Path, span_s: std::ops::Range<f64>, label: u8) -> Passage<u8> {
        Passage { clip: Clip::new(path, span_s), gain: 1.0, label }
    }

    #[test]
    fn a_gapless_join_loses_and_adds_no_sample() {
        let folder = Folder::new();
        let ramp: Vec<f32> = (0..44_100).map(|n| (n % 1000) as f32 / 2000.0).collect();
        let path = folder.write("ramp.wav", super::super::encode_wav(&ramp, 44_100, &[]));
        let player = Player::without_device();
        player.play(passage(&path, 0.0..0.37, 1), Join::Gapless);
        player.set_next(Some(passage(&path, 0.37..1.0, 2)), Join::Gapless);
        let heard = player.render(40_000);
        assert!((2000..40_000).all(|n| (heard[n][0] - ramp[n]).abs() < 1e-3));
        assert_eq!(player.status().unwrap().label, 2);
        player.render(5000);
        assert!(player.status().is_none());
    }

    #[test]
    fn a_fade_has_no_step_and_a_pause_holds_the_place() {
        let folder = Folder::new();
        let [high, low] = [0.5, -0.5].map(|level| super::super::encode_wav(&[level; 88_200], 44_100, &[]));
        let player = Player::without_device();
        player.play(passage(&folder.write("high.wav", high), 0.0..2.0, 1), Join::Gapless);
        let mut heard = player.render(4000);
        player.play(passage(&folder.write("low.wav", low), 0.0..2.0, 2), Join::Fade { seconds: 0.1 });
        heard.extend(player.render(8000));
        assert!((heard[11_999][0] + 0.5).abs() < 1e-3);
        player.set_paused(true);
        heard.extend(player.render(4000));
        assert!(heard.windows(2).all(|pair| (pair[0][0] - pair[1][0]).abs() < 0.005));
        let place = player.status().unwrap().elapsed_s;
        assert_eq!(player.render(4000), vec![[0.0; 2]; 4000]);
        assert_eq!(player.status().unwrap().elapsed_s, place);
    }

    #[test]
    fn a_missing_file_is_reported() {
        let player = Player::without_device();
        player.play(passage("/no/such.flac".as_ref(), 0.0..1.0, 7), Join::Gapless);
        player.render(256);
        assert!(matches!(player.take_failure(), Some((7, AudioError::Io(_)))));
    }
}
