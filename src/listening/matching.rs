//! A join in time: the next track enters on a downbeat, keeps beat for beat with the last through the crossfade, and
//! then glides to its own tempo.

use std::sync::Arc;

use super::item::Rendition;
use super::{PlayItem, Purpose};
use crate::analysis::{Beat, Grid};
use crate::audio::play::{Join, Moment, Pace};
use crate::library::Track;
use crate::work::Pulses;

/// A track is played at most this many times faster or slower than it was recorded.
const MOST_STRETCH: f64 = 1.25;
/// Single beats may stray further, by this factor.
const MOST_UNEVENNESS: f64 = 1.12;
/// Beats of the old and of the new track that pass together: double and half time match too.
const STRIDES: [[usize; 2]; 3] = [[1, 1], [2, 1], [1, 2]];
/// The fade is the fewest whole bars with this many beats, or twice that for whole tracks.
const LEAST_FADE_BEATS: usize = 4;
const GLIDE_S: f64 = 4.0;
const GLIDE_LEGS: u8 = 16;
/// Time enough to decode and stretch the first of the next track.
const LEAD_S: f64 = 0.4;
/// No more than this is left out at the end of one track or the start of the next, or waited for a downbeat.
const MOST_SKIPPED_S: f64 = 12.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Exit {
    NextDownbeat,
    AtTheEnd,
}

/// What is playing.
pub struct Leaving<'a> {
    pub rendition: &'a Rendition,
    pub position_s: f64,
    pub grid: &'a Grid,
    pub exit: Exit,
}

fn is_within(speed: f64, most: f64) -> bool {
    (most.recip()..=most).contains(&speed)
}

/// False if the listed tempi already show that there is no match.
pub fn may_match(old: &Track, new: &Track, pulses: &Pulses) -> bool {
    let beat_s = |track: &Track| pulses.of(track).beat_s().map(f64::from);
    let suits = |(old_s, new_s): (f64, f64)| {
        STRIDES.iter().any(|&[old, new]| is_within(new as f64 * new_s / (old as f64 * old_s), MOST_STRETCH))
    };
    old.typical_bar().is_none() || new.typical_bar().is_none() || beat_s(old).zip(beat_s(new)).is_some_and(suits)
}

impl<'a> Leaving<'a> {
    /// From a downbeat to the end of the fade.
    fn last_beats(&self) -> Option<&'a [Beat]> {
        let (Rendition { item, span_s, .. }, beats_per_bar) =
            (self.rendition, self.grid.pulse_in(&(self.position_s..self.rendition.span_s.end)).beats_per_bar());
        let is_long = self.exit == Exit::AtTheEnd && item.purpose == Purpose::Listening;
        let count = LEAST_FADE_BEATS.next_multiple_of(beats_per_bar) << usize::from(is_long);
        let fits = |beats: &&[Beat]| {
            let is_in_time = beats[0].time_s >= self.position_s + LEAD_S && beats[count].time_s <= span_s.end;
            beats[0].position == 1 && is_in_time && beats.iter().all(Beat::is_sure)
        };
        let mut fitting = self.grid.beats.windows(count + 1).filter(fits);
        match self.exit {
            Exit::NextDownbeat => fitting.next().filter(|beats| beats[0].time_s - self.position_s <= MOST_SKIPPED_S),
            Exit::AtTheEnd => fitting.next_back().filter(|beats| span_s.end - beats[count].time_s <= MOST_SKIPPED_S),
        }
    }

    /// None unless both have sure and steady beats there, at tempi that are near. `speed` is what the glide ends at.
    pub fn join(&self, item: &Arc<PlayItem>, grid: &Grid, speed: f64) -> Option<(Rendition, Join)> {
        let (old, Rendition { span_s, pace, .. }) = (self.last_beats()?, self.rendition);
        let heard_s =
            |beat: &Beat| pace.heard_s(beat.time_s - span_s.start) - pace.heard_s(old[0].time_s - span_s.start);
        let skipped_s = |place: &usize| (grid.beats[*place].time_s - item.span_s.start).abs();
        let downbeats =
            (0..grid.beats.len()).filter(|&place| grid.beats[place].position == 1 && grid.beats[place].is_sure());
        let entry = downbeats
            .min_by(|a, b| skipped_s(a).total_cmp(&skipped_s(b)))
            .filter(|entry| skipped_s(entry) <= MOST_SKIPPED_S)?;
        let new = &grid.beats[entry..];

        let matched = |&[old_stride, new_stride]: &[usize; 2]| {
            let pairs = old.iter().step_by(old_stride).zip(new.iter().step_by(new_stride));
            let moments: Vec<Moment> = pairs
                .map(|(old, beat)| Moment { heard_s: heard_s(old), source_s: beat.time_s - new[0].time_s })
                .collect();
            let last = *moments.get((old.len() - 1) / old_stride)?;
            let is_sure = new.iter().step_by(new_stride).take(moments.len()).all(Beat::is_sure);
            let mean_speed = last.source_s / last.heard_s;
            let is_even = |[from, to]: &[Moment; 2]| {
                is_within((to.source_s - from.source_s) / (to.heard_s - from.heard_s) / mean_speed, MOST_UNEVENNESS)
            };
            (is_sure && is_within(mean_speed / speed, MOST_STRETCH) && moments.array_windows().all(is_even))
                .then_some((moments, last))
        };
        let (mut moments, faded) = STRIDES.iter().find_map(matched)?;
        let (entry_speed, leg_s) = (faded.source_s / faded.heard_s, GLIDE_S / f64::from(GLIDE_LEGS));
        moments.extend((0..GLIDE_LEGS).scan(faded, |at, leg| {
            let speed = entry_speed + (speed - entry_speed) * (f64::from(leg) + 0.5) / f64::from(GLIDE_LEGS);
            *at = Moment { heard_s: at.heard_s + leg_s, source_s: at.source_s + speed * leg_s };
            Some(*at)
        }));

        let shift_s = if item.purpose == Purpose::Audition { new[0].time_s - item.span_s.start } else { 0.0 };
        let span_s = new[0].time_s..(item.span_s.end + shift_s).min(item.track.duration_s()?);
        let cue_s = self.rendition.item.track.span_s.as_ref()?.start + old[0].time_s;
        let rendition = Rendition { item: item.clone(), span_s, pace: Pace::new(moments.split_off(1), speed) };
        Some((rendition, Join::OnCue { cue_s, seconds: faded.heard_s as f32 }))
    }
}
