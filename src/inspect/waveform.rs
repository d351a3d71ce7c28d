//! The level of the sound through time.

use super::Span;
use super::stream::{FRAME_S, HOP, MARGIN, Watcher, pool_for, stream};
use crate::audio::{AudioError, Clip};
use crate::dsp::stats;

#[derive(Clone, Debug, Default)]
pub struct Waveform {
    pub column_s: f64,
    pub rms: Vec<f32>,
    pub loudest: f32,
}

impl Waveform {
    pub(super) fn new(pool: usize) -> Self {
        Self { column_s: pool as f64 * FRAME_S, ..Self::default() }
    }

    pub(super) fn extend(&mut self, block: &[f32], pool: usize) {
        for rms in block[MARGIN..block.len() - MARGIN].chunks(pool * HOP).map(stats::rms) {
            self.rms.push(rms);
            self.loudest = self.loudest.max(rms);
        }
    }

    pub fn read(clip: &Clip, watcher: Watcher) -> Result<Option<Self>, AudioError> {
        let pool = pool_for(clip);
        let mut waveform = Self::new(pool);
        Ok(stream(clip, watcher, |block| waveform.extend(block, pool))?.then_some(waveform))
    }

    /// The highest level within a span, as a share of the track's.
    pub fn share(&self, span_s: Span) -> f32 {
        let first = (span_s.start / self.column_s) as usize;
        let end = ((span_s.end / self.column_s) as usize).max(first + 1).min(self.rms.len());
        self.rms.get(first..end).map_or(0.0, |levels| stats::max(levels).max(0.0) / self.loudest.max(1e-6))
    }
}
