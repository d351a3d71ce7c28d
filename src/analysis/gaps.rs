//! Tells music from what a disc has before a hidden track: silence, hum or hiss, all of which keep one level.

use std::ops::Range;

use crate::audio::{AudioError, Clip, MonoReader};
use crate::dsp::{SAMPLE_RATE_HZ, stats};

/// Whole cycles of both 50 and 60 Hz.
const BLOCK_S: f64 = 0.1;
const BLOCK_SAMPLES: usize = (BLOCK_S * SAMPLE_RATE_HZ as f64).round() as usize;
/// Twelve seconds, which is longer than a rest or a held chord.
const SHORTEST_GAP_BLOCKS: usize = 120;
const STEP_BLOCKS: usize = 5;
/// A gap may have this many clicks, and a metronome has more.
const MOST_CLICKS: usize = 3;
/// Above dither, below any music.
pub const SILENCE_RMS: f32 = 1.8e-4;
/// Hum and hiss.
const STEADY: Kind = Kind { widest_spread_db: 1.0, loudest_db: 0.0, least_under_music_db: 6.0 };
/// Rumble, a room, or the surface of a record.
const FAINT: Kind = Kind { widest_spread_db: 9.0, loudest_db: -40.0, least_under_music_db: 25.0 };

struct Kind {
    widest_spread_db: f32,
    loudest_db: f32,
    least_under_music_db: f32,
}

struct Window {
    blocks: Range<usize>,
    low_rms: f32,
    high_rms: f32,
}

fn decibels(ratio: f32) -> f32 {
    20.0 * ratio.log10()
}

impl Window {
    fn is_gap(&self, music_rms: f32) -> bool {
        let is_of = |kind: Kind| {
            decibels(self.high_rms / self.low_rms) < kind.widest_spread_db
                && decibels(self.high_rms) < kind.loudest_db
                && decibels(music_rms / self.high_rms) > kind.least_under_music_db
        };
        self.high_rms < SILENCE_RMS || is_of(STEADY) || is_of(FAINT)
    }
}

/// The RMS level of each block of some samples. A constant offset does not count.
pub struct Levels(Vec<f32>);

impl Levels {
    pub fn of(samples: &[f32]) -> Self {
        Self(samples.chunks(BLOCK_SAMPLES).map(stats::deviation).collect())
    }

    /// Of a clip of any length.
    pub fn read(clip: &Clip) -> Result<Self, AudioError> {
        let (mut reader, mut samples, mut levels) = (MonoReader::open(clip)?, Vec::new(), Vec::new());
        while reader.fill(&mut samples, 100 * BLOCK_SAMPLES)? {
            let whole = samples.len() / BLOCK_SAMPLES * BLOCK_SAMPLES;
            levels.extend(Self::of(samples.drain(..whole).as_slice()).0);
        }
        levels.extend(Self::of(&samples).0);
        Ok(Self(levels))
    }

    /// Whether they would, beside music of any loudness. They may themselves be all gap.
    pub fn may_hold_a_gap(&self) -> bool {
        self.windows().any(|window| window.is_gap(f32::INFINITY))
    }

    /// The stretches between the gaps, in seconds.
    pub fn music_s(&self) -> Vec<Range<f64>> {
        let music_rms = self.windows().map(|window| window.high_rms).fold(0.0, f32::max);
        let gaps: Vec<_> = self.windows().filter(|window| window.is_gap(music_rms)).map(|gap| gap.blocks).collect();
        let starts = std::iter::once(0).chain(gaps.iter().map(|gap| gap.end));
        let ends = gaps.iter().map(|gap| gap.start).chain([self.0.len()]);
        starts
            .zip(ends)
            .filter(|(start, end)| start < end)
            .map(|(start, end)| start as f64 * BLOCK_S..end as f64 * BLOCK_S)
            .collect()
    }

    fn windows(&self) -> impl Iterator<Item = Window> {
        self.0.windows(SHORTEST_GAP_BLOCKS).enumerate().step_by(STEP_BLOCKS).map(|(start, levels)| {
            let mut sorted = levels.to_vec();
            sorted.sort_unstable_by(f32::total_cmp);
            let (low_rms, high_rms) = (sorted[sorted.len() / 10], sorted[sorted.len() - 1 - MOST_CLICKS]);
            Window { blocks: start..start + SHORTEST_GAP_BLOCKS, low_rms, high_rms }
        })
    }
}
