//! What a plot of features is about.

use std::cell::{OnceCell, RefCell};

use super::Span;
use crate::analysis::{Blob, EXCERPT_S, Feature, NamedArray, Pulse, Readings, Signal, Unsuitable};
use crate::audio::Clip;
use crate::units::precise_clock;

/// A track or passage whose features are extracted when first wanted, unless they were stored.
pub struct Subject {
    pub name: String,
    /// By which its peaks are named.
    pub(super) pulse: Pulse,
    clip: Clip,
    passage_s: Option<Span>,
    blobs: RefCell<Vec<Blob>>,
    signal: OnceCell<Signal>,
}

impl Subject {
    pub fn track(name: &str, clip: Clip, stored: Vec<Blob>) -> Self {
        Self {
            name: name.into(),
            pulse: Pulse::default(),
            clip,
            passage_s: None,
            blobs: stored.into(),
            signal: OnceCell::new(),
        }
    }

    pub fn passage(name: &str, clip: Clip, passage_s: Span) -> Self {
        Self { passage_s: Some(passage_s), ..Self::track(name, clip, Vec::new()) }
    }

    pub fn counted_in(self, pulse: Pulse) -> Self {
        Self { pulse, ..self }
    }

    /// By itself, since a passage may have another pulse than its track. The default if it cannot be heard.
    pub fn measured_pulse(&self) -> Pulse {
        self.signal().map(|signal| signal.shared::<Readings>().pulse()).unwrap_or_default()
    }

    pub(super) fn signal(&self) -> Result<&Signal, Unsuitable> {
        if let Some(signal) = self.signal.get() {
            return Ok(signal);
        }
        let signal = Signal::passage(&self.clip, self.passage_s.clone().unwrap_or(0.0..self.clip.duration_s()))?;
        Ok(self.signal.get_or_init(|| signal))
    }

    pub(super) fn feature<F: Feature>(&self) -> Result<F, Unsuitable> {
        if let Some(known) = self.blobs.borrow().iter().find_map(|blob| F::from_blob(blob).ok()) {
            return Ok(known);
        }
        let feature = F::extract(self.signal()?);
        self.blobs.borrow_mut().push(feature.to_blob());
        Ok(feature)
    }

    pub(super) fn first_array<F: Feature>(&self) -> Result<NamedArray, Unsuitable> {
        Ok(self.feature::<F>()?.describe().swap_remove(0))
    }

    pub(super) fn analysed(&self) -> String {
        match self.signal.get().filter(|_| self.passage_s.is_some()) {
            Some(signal) => {
                [signal.start_s, signal.start_s + signal.duration_s()].map(|s| precise_clock(s.into(), 1)).join(" to ")
            }
            None if self.clip.duration_s() > EXCERPT_S => "the central two minutes of its music".into(),
            None => "the whole track".into(),
        }
    }
}
