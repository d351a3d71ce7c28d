//! The user's beats among those that were found. Only the user's are stored, so they outlast any new analysis.
//!
//! Beats that follow each other make a **run**, which takes the place of all found beats under it. Runs that cover most
//! of a track are the user's own grid: they become one, and set the track's tempo and metre.

use std::ops::Range;

use super::marks::LEAST_ROOM_BEATS;
use super::{Annotations, OwnBeat};
use crate::analysis::{Beat, Count, Grid};

/// Beats that are nearer than this are of one run.
pub const LONGEST_BEAT_S: f64 = 2.5;
/// So are slower ones, within this many times their usual length, if there are enough to tell what that is.
const LONGEST_PAUSE_BEATS: f64 = 4.0;
const LEAST_SLOW_BEATS: usize = 4;
const SLOWEST_BEAT_S: f64 = 10.0;
/// An own beat stands for the found one that is within this share of a beat.
const REACH_BEATS: f64 = 0.6;
/// The user's own grid leaves an end of the track without beats if that is no longer than two of them, or than both
/// of these.
const LONGEST_END_SHARE: f64 = 0.1;
const LONGEST_END_S: f64 = 10.0;

type Run<'a> = &'a [OwnBeat];

fn span_s(run: Run) -> Range<f64> {
    run[0].time_s..run[run.len() - 1].time_s
}

fn count(runs: &[Run]) -> Option<Count> {
    Count::of(runs.iter().copied(), |beat| beat.time_s, |beat| beat.position == Some(1))
}

/// How much of a span they cover.
fn covered_s(runs: &[Run], whole_s: &Range<f64>) -> f64 {
    runs.iter().map(|run| (span_s(run).end.min(whole_s.end) - span_s(run).start.max(whole_s.start)).max(0.0)).sum()
}

fn cover_most_of(runs: &[Run], whole_s: &Range<f64>) -> bool {
    covered_s(runs, whole_s) > (whole_s.end - whole_s.start) / 2.0
}

/// The place of the found beat that is nearest to a time, if it is within reach.
fn nearest(found: &[Beat], time_s: f64, reach_s: f64) -> Option<usize> {
    let after = found.partition_point(|beat| beat.time_s < time_s);
    let gap_s = |place: &usize| (found[*place].time_s - time_s).abs();
    let around = after.saturating_sub(1)..found.len().min(after + 1);
    around.min_by(|a, b| gap_s(a).total_cmp(&gap_s(b))).filter(|place| gap_s(place) <= reach_s)
}

/// With the ends of the track, if too little is left of them for the found beats to matter.
fn whole_reach_s(run: Run, duration_s: f64) -> Range<f64> {
    let Range { start, end } = span_s(run);
    let longest_s =
        (2.0 * (end - start) / (run.len() - 1) as f64).max(LONGEST_END_S.min(LONGEST_END_SHARE * duration_s));
    (if start <= longest_s { 0.0 } else { start })..if duration_s - end <= longest_s { f64::INFINITY } else { end }
}

impl Annotations {
    /// Tells whether one own beat goes on to the next with none between.
    fn goes_on(&self) -> impl Fn(&OwnBeat, &OwnBeat) -> bool {
        let is_placed = |beat: &&OwnBeat| !beat.is_moved && !beat.is_anchor;
        let placed_s: Vec<f64> = self.beats.iter().filter(is_placed).map(|beat| beat.time_s).collect();
        let mut lengths_s: Vec<f64> = placed_s.array_windows().map(|[time_s, next_s]| next_s - time_s).collect();
        lengths_s.sort_by(f64::total_cmp);
        let usual_s = lengths_s
            .get(lengths_s.len() / 2)
            .copied()
            .filter(|&usual_s| placed_s.len() >= LEAST_SLOW_BEATS && usual_s <= SLOWEST_BEAT_S);
        let longest_s = usual_s.map_or(0.0, |usual_s| LONGEST_PAUSE_BEATS * usual_s).max(LONGEST_BEAT_S);
        move |from, to| match [from.is_anchor, to.is_anchor] {
            _ if from.is_moved || to.is_moved || from.ends_run => false,
            // Beats that know their places in the bar come from a file, where a pause is meant.
            [false, false] => to.time_s - from.time_s < longest_s || from.position.and(to.position).is_some(),
            [true, true] => false,
            _ => to.time_s - from.time_s < usual_s.map_or(LONGEST_BEAT_S / 2.0, |usual_s| LEAST_ROOM_BEATS * usual_s),
        }
    }

    /// Every own beat is in one. A moved beat, a lone tap or a lone downbeat is by itself.
    pub(super) fn runs(&self) -> Vec<Run<'_>> {
        self.beats.chunk_by(self.goes_on()).collect()
    }

    /// The same, but as one across their pauses if they are the user's own grid.
    pub(super) fn runs_of_track(&self, duration_s: f64) -> Vec<Run<'_>> {
        if !cover_most_of(&self.runs(), &(0.0..duration_s)) {
            return self.runs();
        }
        let is_placed = |beat: &OwnBeat| !beat.is_moved;
        let [first, last] = [self.beats.iter().position(is_placed), self.beats.iter().rposition(is_placed)]
            .map(Option::unwrap_or_default);
        let goes_on = self.goes_on();
        let is_one =
            |from: &OwnBeat, to: &OwnBeat| goes_on(from, to) || !(from.ends_run || from.is_anchor || to.is_anchor);
        let within = self.beats[first..=last].chunk_by(is_one);
        self.beats[..first].chunks(1).chain(within).chain(self.beats[last + 1..].chunks(1)).collect()
    }

    /// Whether the user's beats and the bars between the user's downbeats together cover most of a track.
    pub fn anchor_most_of(&self, duration_s: f64) -> bool {
        self.beats.iter().any(|beat| beat.is_anchor)
            && covered_s(&self.runs(), &(0.0..duration_s)) + self.tapped_bars_s(duration_s) > duration_s / 2.0
    }

    /// The tempo and the bars of the user's beats, wherever they are.
    pub fn count(&self) -> Option<Count> {
        Some(count(&self.runs())?.named(self.metres()))
    }

    /// Those of the beats in a span, if they cover most of it.
    pub fn count_in(&self, whole_s: &Range<f64>) -> Option<Count> {
        let mut runs = self.runs();
        if !cover_most_of(&runs, whole_s) {
            return None;
        }
        for run in &mut runs {
            let [first, end] =
                [whole_s.start, whole_s.end].map(|edge_s| run.partition_point(|beat| beat.time_s < edge_s));
            *run = &run[first.saturating_sub(1)..run.len().min(end + 1)];
        }
        Some(count(&runs)?.named(self.metres()))
    }

    /// `grid` has the found beats of a track of this length. A run with no bars of its own has a downbeat at
    /// `downbeat_s`, if it reaches that far.
    pub fn applied_to(&self, mut grid: Grid, duration_s: f64, downbeat_s: Option<f64>) -> Grid {
        let (runs, is_own_grid) = (self.runs_of_track(duration_s), cover_most_of(&self.runs(), &(0.0..duration_s)));
        let found = std::mem::take(&mut grid.beats);
        let reach_s = REACH_BEATS * f64::from(grid.pulse.beat_s().unwrap_or(0.0));
        let replaced = |own: &OwnBeat| nearest(&found, own.moved_from_s.unwrap_or(own.time_s), reach_s);
        let mut is_kept = vec![true; found.len()];
        self.beats.iter().filter_map(replaced).for_each(|place| is_kept[place] = false);
        for &run in runs.iter().filter(|run| run.len() > 1) {
            let under_s = if is_own_grid { whole_reach_s(run, duration_s) } else { span_s(run) };
            let [first, end] =
                [under_s.start, under_s.end].map(|edge_s| found.partition_point(|beat| beat.time_s < edge_s));
            is_kept[first..end].fill(false);
        }

        let mut rest = found.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(beat, _)| *beat).peekable();
        for run in runs {
            grid.beats.extend(std::iter::from_fn(|| rest.next_if(|beat| beat.time_s < run[0].time_s)));
            let beats_per_bar =
                count(&[run]).and_then(|count| count.beats_per_bar).unwrap_or(grid.pulse.beats_per_bar());
            let first =
                lead_in(run, beats_per_bar, downbeat_s).or(replaced(&run[0]).map(|place| found[place].position));
            for (place, own) in run.iter().enumerate() {
                let counted =
                    grid.beats.last().map_or(1, |last| (usize::from(last.position) % beats_per_bar + 1) as u8);
                let position = own.position.or(first.filter(|_| place == 0)).unwrap_or(counted);
                grid.beats.push(Beat::certain(own.time_s, position));
            }
        }
        grid.beats.extend(rest);
        Grid { own_s: self.beats.iter().map(|own| own.time_s).collect(), ..grid }
    }
}

/// The position that the first beat of a run must have for its count to come out right on its first downbeat.
fn lead_in(run: Run, beats_per_bar: usize, downbeat_s: Option<f64>) -> Option<u8> {
    let corrected = || {
        let downbeat_s =
            downbeat_s.filter(|time_s| run.len() > 1 && (span_s(run).start..=span_s(run).end).contains(time_s))?;
        (0..run.len())
            .min_by(|&a, &b| (run[a].time_s - downbeat_s).abs().total_cmp(&(run[b].time_s - downbeat_s).abs()))
    };
    let downbeat = run.iter().position(|beat| beat.position == Some(1)).or_else(corrected)?;
    Some(((beats_per_bar - downbeat % beats_per_bar) % beats_per_bar + 1) as u8)
}
