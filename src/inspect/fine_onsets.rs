//! How suddenly the sound rises, every 3 ms of a whole track: fine enough to time an onset.

use std::ops::Range;

use super::Span;
use super::stream::{MARGIN, Watcher, stream};
use crate::audio::{AudioError, Clip};
use crate::dsp::filterbank::{self, FilterBank, Height};
use crate::dsp::stft::{self, Level};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, filter, stats};

const HOP: usize = 64;
const WINDOW: usize = 256;
const BANDS: usize = 16;
const RISE_FRAMES: usize = 2;
const STEP_S: f64 = HOP as f64 / SAMPLE_RATE_HZ as f64;

pub struct FineOnsets(Vec<f32>);

#[derive(Clone, Copy)]
pub struct Onset {
    pub time_s: f64,
    /// Above the usual level around it.
    pub strength: f32,
}

impl FineOnsets {
    /// None if the watcher stops it.
    pub fn read(clip: &Clip, watcher: Watcher) -> Result<Option<Self>, AudioError> {
        let bank = FilterBank::triangles(
            &filterbank::mel_corners_hz(BANDS, 30.0..=SAMPLE_RATE_HZ / 2.0),
            WINDOW,
            Height::Unit,
        );
        let (window, mut rises) = (stft::hann(WINDOW), Vec::new());
        let is_whole = stream(clip, watcher, |block| {
            // A rise is numbered by the middle of its later window.
            let samples = &block[MARGIN - WINDOW / 2 - RISE_FRAMES * HOP..block.len() - MARGIN + WINDOW / 2 - HOP];
            let levels = stft::band_spectrogram(samples, &window, HOP, &bank, Level::Magnitude).mapv_into(f32::sqrt);
            rises.extend(filter::rises(&levels, RISE_FRAMES).sum_of_rows(0..BANDS));
        })?;
        Ok(is_whole.then(|| Self(filter::gaussian(&rises, 0.8))))
    }

    fn steps(&self, span_s: &Span) -> Range<usize> {
        let [first, last] =
            [span_s.start, span_s.end].map(|time_s| ((time_s / STEP_S).round() as usize).min(self.0.len() - 1));
        first..last.max(first) + 1
    }

    pub fn highest(&self, span_s: &Span) -> f32 {
        stats::max(&self.0[self.steps(span_s)])
    }

    /// None if the span only slopes towards one that lies outside it.
    pub fn strongest(&self, span_s: &Span) -> Option<Onset> {
        let steps = self.steps(span_s);
        let within = &self.0[steps.clone()];
        let peak = Some(stats::argmax(within)).filter(|peak| (1..within.len() - 1).contains(peak))?;
        let time_s = (steps.start as f64 + f64::from(stats::refine_peak(within, peak))) * STEP_S;
        Some(Onset { time_s, strength: within[peak] - stats::median(&mut within.to_vec()) })
    }
}
