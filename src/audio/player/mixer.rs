//! Turns voices into the frames that the device asks for. It never waits.

use super::voice::Voice;
use super::{Frame, Notify, Status};
use crate::audio::AudioError;

/// A change of volume, a pause or a stop is spread over about 10 ms, since a step would click.
const RAMP_FRAMES: usize = 441;

pub struct Mixer<Label> {
    /// Replaces the current voice as soon as it has samples.
    incoming: Option<Voice<Label>>,
    current: Option<Voice<Label>>,
    pub next: Option<Voice<Label>>,
    leaving: Vec<Voice<Label>>,
    pub is_paused: bool,
    pub volume: f32,
    pub failure: Option<(Label, AudioError)>,
    /// Counts up while a device is alive.
    pub blocks_filled: u64,
    applied_volume: f32,
    notify: Notify,
}

impl<Label: Clone> Mixer<Label> {
    pub fn new(notify: Notify) -> Self {
        Self {
            incoming: None,
            current: None,
            next: None,
            leaving: Vec::new(),
            is_paused: false,
            volume: 1.0,
            failure: None,
            blocks_filled: 0,
            applied_volume: 0.0,
            notify,
        }
    }

    pub fn play(&mut self, voice: Voice<Label>) {
        if self.is_paused {
            self.current = None;
            self.leaving.clear();
        }
        (self.incoming, self.next, self.is_paused) = (Some(voice), None, false);
    }

    pub fn stop(&mut self) {
        (self.incoming, self.next) = (None, None);
        self.hand_over(None, RAMP_FRAMES);
    }

    pub fn status(&self) -> Option<Status<Label>> {
        let voice = self.incoming.as_ref().or(self.current.as_ref())?;
        Some(Status { label: voice.label.clone(), elapsed_s: voice.elapsed_s(), is_paused: self.is_paused })
    }

    pub fn wants_device(&self) -> bool {
        !self.is_paused && (self.incoming.is_some() || self.current.is_some())
    }

    #[cfg(any(test, feature = "bench"))]
    pub fn is_ready(&mut self, frames: usize) -> bool {
        let voices = [&mut self.incoming, &mut self.current, &mut self.next];
        voices.into_iter().flatten().chain(&mut self.leaving).all(|voice| voice.has_ready(frames))
    }

    fn hand_over(&mut self, voice: Option<Voice<Label>>, fade_frames: usize) {
        if let Some(mut old) = std::mem::replace(&mut self.current, voice) {
            if let Some(error) = old.error.take() {
                self.failure = Some((old.label.clone(), error));
            }
            old.fade_out(fade_frames);
            self.leaving.push(old);
        }
    }

    pub fn fill(&mut self, out: &mut [Frame]) {
        self.blocks_filled += 1;
        out.fill([0.0; 2]);
        if self.is_paused && self.applied_volume == 0.0 {
            return;
        }
        let frames = out.len();
        let is_due = |next: &mut Voice<Label>| {
            let is_time = self.current.as_ref().is_some_and(|current| current.remaining_frames() < next.fade_frames);
            self.incoming.is_none() && is_time && next.has_ready(frames)
        };
        if let Some(voice) =
            self.next.take_if(is_due).or_else(|| self.incoming.take_if(|voice| voice.has_ready(frames)))
        {
            let fade_frames = voice.fade_frames.max(RAMP_FRAMES);
            self.hand_over(Some(voice), fade_frames);
            (self.notify)();
        }
        self.leaving.retain_mut(|voice| voice.mix_into(out) > 0 && !voice.has_ended());

        let mut filled = 0;
        while let Some(voice) = &mut self.current {
            filled += voice.mix_into(&mut out[filled..]);
            if !voice.has_ended() || self.incoming.is_some() {
                break;
            }
            let next = self.next.take();
            self.hand_over(next, 0);
            (self.notify)();
        }
        self.apply_volume(out);
    }

    fn apply_volume(&mut self, out: &mut [Frame]) {
        let target = if self.is_paused { 0.0 } else { self.volume };
        let step = (RAMP_FRAMES as f32).recip();
        for frame in out {
            self.applied_volume = target.clamp(self.applied_volume - step, self.applied_volume + step);
            *frame = frame.map(|sample| (sample * self.applied_volume).clamp(-1.0, 1.0));
        }
    }
}
