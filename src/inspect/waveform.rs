//! The level of the sound through time.

use super::Span;
use super::stream::{FRAME_S, HOP, MARGIN, Watcher, pool_for, stream};
use crate::audio::{AudioError, Clip};
use crate::dsp::stats;

/// 50 dB below the loudest.
const SILENT_SHARE: f32 = 0.003;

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

    /// One at least, unless it lies past the end.
    fn columns(&self, span_s: &Span) -> &[f32] {
        let first = (span_s.start / self.column_s) as usize;
        let end = ((span_s.end / self.column_s) as usize).max(first + 1).min(self.rms.len());
        self.rms.get(first..end).unwrap_or_default()
    }

    /// The highest level within a span, as a share of the track's.
    pub fn share(&self, span_s: Span) -> f32 {
        stats::max(self.columns(&span_s)).max(0.0) / self.loudest.max(1e-6)
    }

    pub fn power(&self, span_s: &Span) -> f32 {
        stats::rms(self.columns(span_s)).powi(2)
    }

    /// Without the silence at its ends.
    pub fn sounding_s(&self) -> Option<Span> {
        let sounds = |&rms: &f32| rms > SILENT_SHARE * self.loudest;
        let (first, last) = (self.rms.iter().position(sounds)?, self.rms.iter().rposition(sounds)?);
        Some(first as f64 * self.column_s..(last + 1) as f64 * self.column_s)
    }
}
