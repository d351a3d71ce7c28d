//! Finding the beats and bars of a whole track, at the level of the pulse that its tempo names.

use super::bar_pattern::{BarPattern, beat_patterns};
use super::bars::{self, Beatwise};
use super::drift::Drift;
use super::onsets::Onsets;
use super::{Beat, Grid, Pulse, tracker};
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::analysis::{Blob, Damaged, Signal, is_silent};
use crate::audio::{AudioError, Clip, MonoReader};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, stack_rows};

/// A longer track is followed in windows of this length, so that memory does not grow with it.
const WINDOW_SAMPLES: usize = 330 * SAMPLE_RATE_HZ as usize;
/// Windows are joined in the middle of this much that they share.
const OVERLAP_SAMPLES: usize = 30 * SAMPLE_RATE_HZ as usize;
/// A beat with silence for this long on either side lies in a gap, not in a rest.
const LONGEST_REST_S: f32 = 2.0;

struct Found {
    time_s: f64,
    evidence: f32,
    pattern: Vec<f32>,
}

fn follow(samples: &[f32], start_s: f64, period_frames: f32) -> Vec<Found> {
    let onsets = Signal::padded(samples.to_vec()).shared::<Onsets>();
    let salience = onsets.salience();
    let beats = tracker::track(&salience, &Drift::new(&salience).periods(period_frames, salience.len()));
    if beats.len() < 2 {
        return Vec::new();
    }
    let (evidence, patterns) = (Beatwise::new(&onsets, &beats).evidence, beat_patterns(&onsets, &beats));
    let sample_at = |time_s: f32| ((time_s * SAMPLE_RATE_HZ) as usize).min(samples.len());
    let found = |((frame, evidence), pattern): ((f32, f32), &[f32])| {
        let time_s = frame.max(0.0) / FRAME_RATE_HZ;
        let is_in_gap = is_silent(&samples[sample_at(time_s - LONGEST_REST_S)..sample_at(time_s + LONGEST_REST_S)]);
        (!is_in_gap && sample_at(time_s) < samples.len()).then(|| Found {
            time_s: start_s + f64::from(time_s),
            evidence,
            pattern: pattern.into(),
        })
    };
    beats.into_iter().zip(evidence).zip(patterns.row_slices()).filter_map(found).collect()
}

impl Grid {
    const KEY: &str = "grid";
    /// Raise this with any change to what [`Self::find`] gives, so that stored grids are found again.
    pub const VERSION: u32 = 1;

    /// Without the pulse that it was found for.
    pub fn to_blob(&self) -> Blob {
        Blob::sealed(&(&self.beats, &self.bar), Self::KEY, Self::VERSION)
    }

    pub fn from_blob(blob: &Blob, pulse: Pulse) -> Result<Self, Damaged> {
        let (bytes, Self::VERSION) = blob.opened(Self::KEY)? else { return Err(Damaged) };
        let (beats, bar) = postcard::from_bytes(bytes).or(Err(Damaged))?;
        Ok(Self { pulse, beats, bar, own_s: Vec::new() })
    }

    /// Held to the tempo and metre of `pulse`. None if `goes_on` has said no.
    pub fn find(clip: &Clip, pulse: Pulse, goes_on: &dyn Fn() -> bool) -> Result<Option<Self>, AudioError> {
        let Some(beat_s) = pulse.beat_s() else { return Ok(Some(Self { pulse, ..Self::default() })) };
        let period_frames = beat_s * FRAME_RATE_HZ;
        let seconds = |samples: usize| samples as f64 / f64::from(SAMPLE_RATE_HZ);
        let (mut reader, mut samples, mut start, mut all) =
            (MonoReader::open(clip)?, Vec::new(), 0, Vec::<Found>::new());
        loop {
            let has_more = reader.fill(&mut samples, WINDOW_SAMPLES)?;
            if !goes_on() {
                return Ok(None);
            }
            let join_s = if start == 0 { 0.0 } else { seconds(start + OVERLAP_SAMPLES / 2) };
            all.retain(|beat| beat.time_s < join_s);
            let earliest_s =
                all.last().map_or(0.0, |last| last.time_s + f64::from(0.6 * period_frames / FRAME_RATE_HZ));
            all.extend(
                follow(&samples, seconds(start), period_frames).into_iter().filter(|beat| beat.time_s >= earliest_s),
            );
            if !has_more {
                break;
            }
            start += samples.drain(..samples.len() - OVERLAP_SAMPLES).len();
        }
        let beats_per_bar = pulse.beats_per_bar();
        let places = bars::count(&all.iter().map(|beat| beat.evidence).collect::<Vec<_>>(), beats_per_bar).places;
        let beat =
            |(found, place): (&Found, &u8)| Beat { time_s: (1e3 * found.time_s).round() / 1e3, position: place + 1 };
        let bar = BarPattern::new(&stack_rows(all.iter().map(|beat| &beat.pattern)), &places, beats_per_bar);
        Ok(Some(Self { pulse, beats: all.iter().zip(&places).map(beat).collect(), bar, own_s: Vec::new() }))
    }
}
