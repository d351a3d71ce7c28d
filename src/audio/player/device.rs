//! Keeps the sound device open while there is something to play: no longer, so that an idle window costs nothing,
//! and again after it was lost, so that playback resumes in place.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use parking_lot::Mutex;
use rodio::cpal::BufferSize;
use rodio::{ChannelCount, DeviceSinkBuilder, MixerDeviceSink, SampleRate};

use super::mixer::Mixer;
use super::{Frame, Notify, OUTPUT_RATE_HZ};

const CHECK_PERIOD: Duration = Duration::from_millis(500);
const IDLE_CHECKS_BEFORE_CLOSING: u32 = 8;
/// Errors do not tell a lost device from a hiccup; one that has stopped asking for sound is lost.
const SILENT_CHECKS_BEFORE_REOPENING: u32 = 5;
/// 46 ms: long enough to ride out a busy machine, and short enough for a click to be heard at once.
const BUFFER_FRAMES: u32 = 2048;
const BLOCK_FRAMES: usize = 256;
const RATE: SampleRate = NonZero::new(OUTPUT_RATE_HZ).expect("the rate is not zero");
const STEREO: ChannelCount = NonZero::new(2).expect("two is not zero");

pub struct Device {
    wake: Sender<()>,
    is_missing: Arc<AtomicBool>,
}

impl Device {
    pub fn start<Label: Clone + Send + 'static>(mixer: Arc<Mutex<Mixer<Label>>>, notify: Notify) -> Self {
        let (wake, woken) = crossbeam_channel::bounded(1);
        let is_missing = Arc::new(AtomicBool::new(false));
        let flag = is_missing.clone();
        thread::spawn(move || {
            let set_missing = |is_missing| (flag.swap(is_missing, Ordering::Relaxed) != is_missing).then(&*notify);
            while woken.recv().is_ok() {
                while mixer.lock().wants_device() {
                    let sink = open(&mixer);
                    set_missing(sink.is_none());
                    if watch(&mixer, &woken).is_none() {
                        return;
                    }
                }
                set_missing(false);
            }
        });
        Self { wake, is_missing }
    }

    pub fn wake(&self) {
        // A full channel already holds the same message.
        _ = self.wake.try_send(());
    }

    pub fn is_missing(&self) -> bool {
        self.is_missing.load(Ordering::Relaxed)
    }
}

fn open<Label: Clone + Send + 'static>(mixer: &Arc<Mutex<Mixer<Label>>>) -> Option<MixerDeviceSink> {
    let builder = DeviceSinkBuilder::from_default_device().ok()?.with_sample_rate(RATE).with_channels(STEREO);
    let builder = builder.with_buffer_size(BufferSize::Fixed(BUFFER_FRAMES)).with_error_callback(|_| ());
    let mut sink = builder.open_sink_or_fallback().ok()?;
    sink.log_on_drop(false);
    sink.mixer().add(Output { mixer: mixer.clone(), block: [[0.0; 2]; BLOCK_FRAMES], used_samples: 2 * BLOCK_FRAMES });
    Some(sink)
}

/// Returns when the device has been idle or dead for a while, and `None` when the player is gone.
fn watch<Label: Clone>(mixer: &Mutex<Mixer<Label>>, woken: &Receiver<()>) -> Option<()> {
    let (mut idle_checks, mut silent_checks, mut blocks_before) = (0, 0, mixer.lock().blocks_filled);
    while idle_checks < IDLE_CHECKS_BEFORE_CLOSING && silent_checks < SILENT_CHECKS_BEFORE_REOPENING {
        match woken.recv_timeout(CHECK_PERIOD) {
            Err(RecvTimeoutError::Disconnected) => return None,
            Ok(()) => idle_checks = 0,
            Err(RecvTimeoutError::Timeout) => {
                let mixer = mixer.lock();
                idle_checks = if mixer.wants_device() { 0 } else { idle_checks + 1 };
                silent_checks = if mixer.blocks_filled == blocks_before { silent_checks + 1 } else { 0 };
                blocks_before = mixer.blocks_filled;
            }
        }
    }
    Some(())
}

struct Output<Label> {
    mixer: Arc<Mutex<Mixer<Label>>>,
    block: [Frame; BLOCK_FRAMES],
    used_samples: usize,
}

impl<Label: Clone> Iterator for Output<Label> {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        if self.used_samples == 2 * BLOCK_FRAMES {
            self.mixer.lock().fill(&mut self.block);
            self.used_samples = 0;
        }
        self.used_samples += 1;
        Some(self.block.as_flattened()[self.used_samples - 1])
    }
}

impl<Label: Clone> rodio::Source for Output<Label> {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        STEREO
    }

    fn sample_rate(&self) -> SampleRate {
        RATE
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
