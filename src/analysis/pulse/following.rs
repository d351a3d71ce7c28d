//! Finding the beats and bars of a whole track, at the level of the pulse that its tempo names.

use super::bar_pattern::{BarPattern, beat_patterns};
use super::evidence::{Evidence, Mark};
use super::onsets::Onsets;
use super::reading::Reading;
use super::tracking::Tracking;
use super::{Beat, Grid, Pulse, Wanted};
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::analysis::{Blob, Damaged, Signal};
use crate::audio::{AudioError, Clip, MonoReader};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, stack_rows};

/// A longer track is followed in windows of this length, so that memory does not grow with it.
const WINDOW_SAMPLES: usize = 330 * SAMPLE_RATE_HZ as usize;
/// Windows are joined in the middle of this much that they share.
const OVERLAP_SAMPLES: usize = 30 * SAMPLE_RATE_HZ as usize;
/// A beat has the pattern of the one that was tracked this near to it.
const SAME_BEAT_S: f64 = 0.05;

struct Found {
    mark: Mark,
    pattern: Vec<f32>,
}

fn follow(samples: &[f32], start_s: f64, wanted: Wanted) -> Vec<Found> {
    let signal = Signal::padded(samples.to_vec());
    let mut marks = Tracking::new(&signal.shared::<Evidence>()).marks(wanted, start_s);
    marks.retain(|mark| mark.time_s - start_s < samples.len() as f64 / f64::from(SAMPLE_RATE_HZ));
    let frames: Vec<f32> = marks.iter().map(|mark| (mark.time_s - start_s) as f32 * FRAME_RATE_HZ).collect();
    let patterns = beat_patterns(&signal.shared::<Onsets>(), &frames);
    marks
        .into_iter()
        .zip(patterns.row_slices())
        .map(|(mark, pattern)| Found { mark, pattern: pattern.into() })
        .collect()
}

fn bar_pattern(found: &[Found], beats: &[Beat], beats_per_bar: usize) -> BarPattern {
    let with_pattern = |beat: &Beat| {
        let next = found.get(found.partition_point(|each| each.mark.time_s < beat.time_s - SAME_BEAT_S))?;
        (next.mark.time_s < beat.time_s + SAME_BEAT_S).then_some((*beat, &next.pattern))
    };
    let (beats, patterns): (Vec<Beat>, Vec<_>) = beats.iter().filter_map(with_pattern).unzip();
    BarPattern::new(&stack_rows(patterns), &beats, beats_per_bar)
}

impl Grid {
    const KEY: &str = "grid";
    /// Raise this with any change to what [`Self::find`] gives, so that stored grids are found again.
    pub const VERSION: u32 = 2;

    /// Without the pulse that it was found for.
    pub fn to_blob(&self) -> Blob {
        Blob::sealed(&(&self.beats, &self.bar), Self::KEY, Self::VERSION)
    }

    pub fn from_blob(blob: &Blob, pulse: Pulse) -> Result<Self, Damaged> {
        let (bytes, Self::VERSION) = blob.opened(Self::KEY)? else { return Err(Damaged) };
        let (beats, bar) = postcard::from_bytes(bytes).or(Err(Damaged))?;
        Ok(Self { pulse, beats, bar, own_s: Vec::new() })
    }

    /// None if `goes_on` has said no.
    pub fn find(clip: &Clip, wanted: Wanted, goes_on: &dyn Fn() -> bool) -> Result<Option<Self>, AudioError> {
        let pulse = wanted.pulse();
        let Some(beat_s) = pulse.beat_s() else { return Ok(Some(Self { pulse, ..Self::default() })) };
        let seconds = |samples: usize| samples as f64 / f64::from(SAMPLE_RATE_HZ);
        let (mut reader, mut samples, mut start, mut all) =
            (MonoReader::open(clip)?, Vec::new(), 0, Vec::<Found>::new());
        loop {
            let has_more = reader.fill(&mut samples, WINDOW_SAMPLES)?;
            if !goes_on() {
                return Ok(None);
            }
            let join_s = if start == 0 { f64::MIN } else { seconds(start + OVERLAP_SAMPLES / 2) };
            all.retain(|found| found.mark.time_s < join_s);
            let earliest_s = all.last().map_or(join_s, |last| last.mark.time_s + 0.6 * f64::from(beat_s));
            all.extend(
                follow(&samples, seconds(start), wanted).into_iter().filter(|found| found.mark.time_s >= earliest_s),
            );
            if !has_more {
                break;
            }
            start += samples.drain(..samples.len() - OVERLAP_SAMPLES).len();
        }
        let Reading { beats, .. } = Reading::new(&all.iter().map(|found| found.mark).collect::<Vec<_>>(), wanted);
        Ok(Some(Self { pulse, bar: bar_pattern(&all, &beats, pulse.beats_per_bar()), beats, own_s: Vec::new() }))
    }
}
