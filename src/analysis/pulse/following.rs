//! Finding the beats and bars of a whole track, at the level of the pulse that its tempo names.

use miniz_oxide::{deflate, inflate};
use serde::{Deserialize, Serialize};

use super::bar_pattern::{BarPattern, beat_patterns};
use super::evidence::{Evidence, Mark};
use super::onsets::Onsets;
use super::reading::Reading;
use super::tracking::Tracking;
use super::{Beat, Grid, Pulse, Wanted};
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::analysis::{Blob, Damaged, Window, Windows};
use crate::audio::{AudioError, Clip};
use crate::dsp::{Rows, stack_rows};

/// A beat has the pattern of the one that was tracked this near to it.
const SAME_BEAT_S: f64 = 0.05;

struct Found {
    mark: Mark,
    pattern: Vec<f32>,
}

fn bar_pattern(found: &[Found], beats: &[Beat], beats_per_bar: usize) -> BarPattern {
    let with_pattern = |beat: &Beat| {
        let next = found.get(found.partition_point(|each| each.mark.time_s < beat.time_s - SAME_BEAT_S))?;
        (next.mark.time_s < beat.time_s + SAME_BEAT_S).then_some((*beat, &next.pattern))
    };
    let (beats, patterns): (Vec<Beat>, Vec<_>) = beats.iter().filter_map(with_pattern).unzip();
    BarPattern::new(&stack_rows(patterns), &beats, beats_per_bar)
}

/// Follows a track through its windows.
pub struct Follower {
    wanted: Wanted,
    found: Vec<Found>,
}

impl Follower {
    pub fn new(wanted: Wanted) -> Self {
        Self { wanted, found: Vec::new() }
    }

    pub fn hear(&mut self, Window { signal, start_s, own_s }: &Window) {
        let Some(beat_s) = self.wanted.pulse().beat_s() else { return };
        let marks = Tracking::new(&signal.shared::<Evidence>()).marks(self.wanted, *start_s);
        let frames: Vec<f32> = marks.iter().map(|mark| (mark.time_s - start_s) as f32 * FRAME_RATE_HZ).collect();
        let patterns = beat_patterns(&signal.shared::<Onsets>(), &frames);
        let earliest_s = self.found.last().map_or(own_s.start, |last| last.mark.time_s + 0.6 * f64::from(beat_s));
        let own = marks.into_iter().zip(patterns.row_slices());
        let own = own.filter(|(mark, _)| (earliest_s..own_s.end).contains(&mark.time_s));
        self.found.extend(own.map(|(mark, pattern)| Found { mark, pattern: pattern.into() }));
    }

    pub fn finish(self) -> Grid {
        let (Self { wanted, found }, pulse) = (&self, self.wanted.pulse());
        if found.is_empty() {
            return Grid { pulse, ..Grid::default() };
        }
        let Reading { beats, .. } = Reading::new(&found.iter().map(|found| found.mark).collect::<Vec<_>>(), *wanted);
        Grid { pulse, bar: bar_pattern(found, &beats, pulse.beats_per_bar()), beats, ..Grid::default() }
    }
}

/// A found beat in four bytes, which hold all that it has.
#[derive(Serialize, Deserialize)]
struct StoredBeat {
    since_last_ms: i64,
    position: u8,
    confidence_percent: u8,
}

impl Grid {
    const KEY: &str = "grid";
    /// Raise this with any change to what [`Self::find`] gives, so that stored grids are found again.
    pub const VERSION: u32 = 3;

    /// Deflated, and without the pulse that it was found for.
    pub fn to_blob(&self) -> Blob {
        let stored = self.beats.iter().scan(0, |last_ms, &Beat { time_s, position, confidence }| {
            let time_ms = (1e3 * time_s).round() as i64;
            let since_last_ms = time_ms - std::mem::replace(last_ms, time_ms);
            Some(StoredBeat { since_last_ms, position, confidence_percent: (100.0 * confidence).round() as u8 })
        });
        let sealed = Blob::sealed(&(stored.collect::<Vec<_>>(), &self.bar), Self::KEY, Self::VERSION);
        Blob(deflate::compress_to_vec(&sealed.0, deflate::CompressionLevel::DefaultLevel as u8))
    }

    pub fn from_blob(blob: &Blob, pulse: Pulse) -> Result<Self, Damaged> {
        let sealed = Blob(inflate::decompress_to_vec(&blob.0).or(Err(Damaged))?);
        let (stored, bar): (Vec<StoredBeat>, _) = sealed.read(Self::KEY, Self::VERSION)?;
        let beats =
            stored.into_iter().scan(0, |time_ms, StoredBeat { since_last_ms, position, confidence_percent }| {
                *time_ms += since_last_ms;
                Some(Beat {
                    time_s: *time_ms as f64 / 1e3,
                    position,
                    confidence: f32::from(confidence_percent) / 100.0,
                })
            });
        Ok(Self { pulse, beats: beats.collect(), bar, ..Self::default() })
    }

    /// None if `goes_on` has said no.
    pub fn find(clip: &Clip, wanted: Wanted, goes_on: &dyn Fn() -> bool) -> Result<Option<Self>, AudioError> {
        let mut follower = Follower::new(wanted);
        if wanted.pulse().bpm.is_some() {
            let mut windows = Windows::open(clip, None)?;
            while let Some(window) = windows.next()? {
                if !goes_on() {
                    return Ok(None);
                }
                follower.hear(&window);
            }
        }
        Ok(Some(follower.finish()))
    }
}
