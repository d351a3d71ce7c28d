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
/// Two peaks that are this near, 29 ms, are one onset.
const NEAREST_STEPS: usize = 10;
/// An onset's strength is measured against the median of so many steps to either side.
const LEVEL_STEPS: usize = 35;
const SNAP_REACH_S: f64 = 0.1;
const SNAP_CONTEXT_S: f64 = 0.4;
/// Of the strongest onset around it.
const LEAST_SNAP_SHARE: f32 = 0.1;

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

    /// Every peak in a span, however faint.
    pub fn within(&self, span_s: &Span) -> impl Iterator<Item = Onset> {
        let around =
            |step: usize, reach: usize| &self.0[step.saturating_sub(reach)..self.0.len().min(step + reach + 1)];
        let is_peak = move |&step: &usize| {
            step > 0 && self.0[step] > self.0[step - 1] && self.0[step] >= stats::max(around(step, NEAREST_STEPS))
        };
        self.steps(span_s).filter(is_peak).map(move |step| {
            let shift = around(step, 1).as_array::<3>().map_or(0.0, |three| stats::refine_peak(three, 1) - 1.0);
            let level = stats::median(&mut around(step, LEVEL_STEPS).to_vec());
            Onset { time_s: (step as f64 + f64::from(shift)) * STEP_S, strength: self.0[step] - level }
        })
    }

    /// The onset that a tap at this time was meant for, or else that time. Only a moment around it is read.
    pub fn snap(clip: &Clip, time_s: f64) -> Result<f64, AudioError> {
        let part_s = (time_s - SNAP_CONTEXT_S).max(0.0)..(time_s + SNAP_CONTEXT_S).min(clip.duration_s());
        let Some(part) = Self::read(&clip.part(part_s.clone()), &|_| true)? else { return Ok(time_s) };
        // The start of what is read rises from nothing.
        let first_s = if part_s.start > 0.0 { SNAP_REACH_S } else { 0.0 };
        let onsets: Vec<Onset> = part.within(&(first_s..part_s.end - part_s.start - SNAP_REACH_S / 2.0)).collect();
        let strongest = onsets.iter().map(|onset| onset.strength).fold(0.0, f32::max);
        let least = (LEAST_SNAP_SHARE * strongest).max(stats::median(&mut part.0.clone()));
        let gap_s = |onset: &Onset| (part_s.start + onset.time_s - time_s).abs();
        let pull = |onset: &Onset| f64::from(onset.strength) * (-2.0 * (gap_s(onset) / SNAP_REACH_S).powi(2)).exp();
        let near = onsets.iter().filter(|onset| onset.strength > least && gap_s(onset) <= SNAP_REACH_S);
        Ok(near.max_by(|a, b| pull(a).total_cmp(&pull(b))).map_or(time_s, |onset| part_s.start + onset.time_s))
    }
}
