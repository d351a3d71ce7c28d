//! Turns voices into the frames that the device asks for. It is wait-free: orders come through one ring, and spent
//! voices leave through another, to be freed on some other thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use rtrb::{Consumer, Producer, RingBuffer};

use super::metronome::{Clicks, Metronome};
use super::voice::{Frame, Voice};

/// A change of volume, a pause or a stop is spread over this long, since a step would click.
const RAMP_S: f32 = 0.01;
const CUE_SLACK_FRAMES: usize = 96;
const MOST_ORDERS: usize = 64;
/// Voices that fade out at once. One more cuts off the oldest.
const MOST_LEAVING: usize = 8;
/// Every voice that can exist between two sweeps: those ordered, those leaving, and the mixer's other three.
const MOST_SPENT: usize = MOST_ORDERS + MOST_LEAVING + 3;

pub enum Order {
    /// Takes over as soon as it has samples, and drops what was to follow.
    Play(Voice),
    Follow(Option<Voice>),
    SetPaused(bool),
    SetClicks(Option<Arc<Clicks>>),
    Stop,
}

#[derive(Default)]
struct Gauges {
    volume_bits: AtomicU32,
    blocks_filled: AtomicU64,
}

/// The other end of a mixer's rings.
pub struct Remote {
    pub rate_hz: u32,
    orders: Producer<Order>,
    spent: Consumer<Voice>,
    gauges: Arc<Gauges>,
}

impl Remote {
    /// False if the mixer has stopped taking orders.
    pub fn send(&mut self, order: Order) -> bool {
        self.sweep();
        self.orders.push(order).is_ok()
    }

    /// Frees the voices that the mixer is done with.
    pub fn sweep(&mut self) {
        while self.spent.pop().is_ok() {}
    }

    pub fn set_volume(&self, gain: f32) {
        self.gauges.volume_bits.store(gain.to_bits(), Ordering::Relaxed);
    }

    /// Counts up while the device is alive.
    pub fn blocks_filled(&self) -> u64 {
        self.gauges.blocks_filled.load(Ordering::Relaxed)
    }
}

pub struct Mixer {
    orders: Consumer<Order>,
    spent: Producer<Voice>,
    gauges: Arc<Gauges>,
    rate_hz: u32,
    ramp_frames: usize,
    metronome: Metronome,
    /// Replaces the current voice as soon as it has samples.
    incoming: Option<Voice>,
    current: Option<Voice>,
    next: Option<Voice>,
    /// The newest first.
    leaving: [Option<Voice>; MOST_LEAVING],
    is_paused: bool,
    applied_volume: f32,
}

fn retire(spent: &mut Producer<Voice>, voice: Option<Voice>) {
    let Some(voice) = voice else { return };
    voice.progress.is_over.store(true, Ordering::Release);
    // The ring has room for every voice. Were that ever untrue, a leak would be better than a gap in the sound.
    std::mem::forget(spent.push(voice));
}

impl Mixer {
    pub fn new(rate_hz: u32) -> (Self, Remote) {
        let ((order_sender, orders), (spent, spent_receiver)) =
            (RingBuffer::new(MOST_ORDERS), RingBuffer::new(MOST_SPENT));
        let (gauges, ramp_frames) = (Arc::<Gauges>::default(), (RAMP_S * rate_hz as f32) as usize);
        let remote = Remote { rate_hz, orders: order_sender, spent: spent_receiver, gauges: gauges.clone() };
        let (metronome, incoming, current, next, leaving, is_paused, applied_volume) = Default::default();
        (
            Self {
                orders,
                spent,
                gauges,
                rate_hz,
                ramp_frames,
                metronome,
                incoming,
                current,
                next,
                leaving,
                is_paused,
                applied_volume,
            },
            remote,
        )
    }

    fn take_orders(&mut self) {
        for _ in 0..self.orders.slots() {
            match self.orders.pop() {
                Ok(Order::Play(voice)) => {
                    if std::mem::take(&mut self.is_paused) {
                        let silent = self.leaving.iter_mut().chain([&mut self.current]);
                        silent.for_each(|voice| retire(&mut self.spent, voice.take()));
                    }
                    retire(&mut self.spent, self.next.take());
                    retire(&mut self.spent, self.incoming.replace(voice));
                }
                Ok(Order::Follow(voice)) => retire(&mut self.spent, std::mem::replace(&mut self.next, voice)),
                Ok(Order::SetPaused(is_paused)) => self.is_paused = is_paused,
                Ok(Order::SetClicks(clicks)) => self.metronome.clicks = clicks,
                Ok(Order::Stop) => {
                    retire(&mut self.spent, self.incoming.take());
                    retire(&mut self.spent, self.next.take());
                    self.hand_over(None, self.ramp_frames);
                }
                Err(_) => break,
            }
        }
    }

    pub fn is_ready(&mut self, frames: usize) -> bool {
        self.take_orders();
        [&self.incoming, &self.current, &self.next]
            .into_iter()
            .chain(&self.leaving)
            .flatten()
            .all(|voice| voice.has_ready(frames))
    }

    fn hand_over(&mut self, voice: Option<Voice>, fade_frames: usize) {
        if let Some(voice) = &voice {
            voice.progress.has_started.store(true, Ordering::Release);
        }
        let Some(mut old) = std::mem::replace(&mut self.current, voice) else { return };
        old.fade_out(fade_frames);
        self.leaving.rotate_right(1);
        retire(&mut self.spent, self.leaving[0].replace(old));
    }

    pub fn fill(&mut self, out: &mut [Frame]) {
        self.gauges.blocks_filled.fetch_add(1, Ordering::Relaxed);
        self.take_orders();
        out.fill([0.0; 2]);
        if self.is_paused && self.applied_volume == 0.0 {
            return;
        }
        let cue = self.next.as_ref().and_then(|next| self.current.as_ref()?.frames_until(next.cue_s?));
        let (before_cue, from_cue) = out.split_at_mut(cue.unwrap_or(0).min(out.len()));
        [before_cue, from_cue].into_iter().filter(|part| !part.is_empty()).for_each(|part| self.mix(part));
        self.apply_volume(out);
    }

    fn mix(&mut self, out: &mut [Frame]) {
        let frames = out.len();
        let is_due = |next: &mut Voice| {
            // An order to follow can arrive just after the end of what it was to follow.
            let is_time = self.current.as_ref().is_none_or(|current| match next.cue_s {
                // A change of speed within the block may leave a few frames.
                Some(cue_s) => current.frames_until(cue_s).is_some_and(|frames| frames <= CUE_SLACK_FRAMES),
                None => current.ends_within(next.fade_frames),
            });
            self.incoming.is_none() && is_time && next.has_ready(frames)
        };
        if let Some(voice) =
            self.next.take_if(is_due).or_else(|| self.incoming.take_if(|voice| voice.has_ready(frames)))
        {
            let fade_frames = voice.fade_frames.max(self.ramp_frames);
            self.hand_over(Some(voice), fade_frames);
        }
        for voice in &mut self.leaving {
            retire(&mut self.spent, voice.take_if(|voice| voice.mix_into(out) == 0 || voice.has_ended()));
        }

        let mut filled = 0;
        while let Some(voice) = &mut self.current {
            let (from_s, first) = (voice.position_s(), filled);
            filled += voice.mix_into(&mut out[first..]);
            self.metronome.mix_into(
                &mut out[first..filled],
                voice.file,
                from_s..voice.position_s(),
                self.rate_hz as f32,
            );
            if !voice.has_ended() || self.incoming.is_some() {
                break;
            }
            let next = self.next.take();
            self.hand_over(next, 0);
        }
    }

    fn apply_volume(&mut self, out: &mut [Frame]) {
        let volume = f32::from_bits(self.gauges.volume_bits.load(Ordering::Relaxed));
        let (target, step) = (if self.is_paused { 0.0 } else { volume }, (self.ramp_frames as f32).recip());
        for frame in out {
            self.applied_volume = target.clamp(self.applied_volume - step, self.applied_volume + step);
            *frame = frame.map(|sample| (sample * self.applied_volume).clamp(-1.0, 1.0));
        }
    }
}
