//! Changes to the beats and the bars.

use std::ops::Range;

use super::marks::SHORTEST_BEAT_S;
use super::{Annotations, OwnBeat};
use crate::analysis::{Beat, Grid, Metre};
use crate::span;

/// A tap stands for an own beat that is this near, if nothing says how long a beat is.
const TAP_REACH_S: f64 = 0.15;

#[derive(Clone, Debug)]
pub enum BeatEdit {
    /// As far as it can go between its neighbours, which are at the ends of `room_s`.
    Move { from_s: f64, to_s: f64, room_s: Range<f64> },
    /// It replaces any own beats since the tap before it, which may have been snapped to an onset.
    Tap { time_s: f64, last_tap_s: Option<f64> },
    /// Made by [`Self::downbeat`].
    Downbeat { time_s: f64, reach_s: f64, beats_per_bar: usize, metre: Option<Metre> },
    /// In place of all that lie between the first of them and the last. `name` follows "Undo".
    Place { beats: Vec<OwnBeat>, name: &'static str },
    /// No beat is left there.
    Remove(Range<f64>),
    /// The found ones return there.
    Forget(Range<f64>),
}

impl BeatEdit {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Move { .. } => "moving a beat",
            Self::Tap { .. } => "tapping a beat",
            Self::Downbeat { metre: None, .. } => "placing a downbeat",
            Self::Downbeat { .. } => "changing the metre",
            Self::Place { name, .. } => name,
            Self::Remove(_) => "removing beats",
            Self::Forget(_) => "returning to the found beats",
        }
    }

    /// Of the one beat that it places, if it does.
    pub fn time_s(&mut self) -> Option<&mut f64> {
        match self {
            Self::Move { to_s: time_s, .. } | Self::Tap { time_s, .. } | Self::Downbeat { time_s, .. } => Some(time_s),
            Self::Place { .. } | Self::Remove(_) | Self::Forget(_) => None,
        }
    }

    /// A bar starts at this time, and the following ones are counted from it, in `metre` if that is given.
    pub fn downbeat(grid: &Grid, time_s: f64, metre: Option<Metre>) -> Self {
        let next = grid.beats.partition_point(|beat| beat.time_s < time_s);
        let around = grid.beats.get(next.wrapping_sub(1)..=next);
        let beat_s = around.map(|pair| pair[1].time_s - pair[0].time_s).zip(grid.pulse.beat_s());
        let reach_s = beat_s.map_or(TAP_REACH_S, |(own_s, usual_s)| own_s.min(2.0 * f64::from(usual_s)) / 2.0);
        let beats_per_bar = metre.or(grid.metre_at(time_s)).unwrap_or(Metre::FOUR_FOUR).beats_per_bar();
        Self::Downbeat { time_s, reach_s, beats_per_bar, metre }
    }

    /// The beats of a span become the user's, as they are.
    pub fn accept(grid: &Grid, span_s: &Range<f64>) -> Self {
        Self::Place { beats: grid.beats_in(span_s).iter().map(OwnBeat::from).collect(), name: "accepting the beats" }
    }

    /// Every other beat of a span goes, but not its first downbeat. Bars keep their number of beats.
    pub fn halve(grid: &Grid, span_s: &Range<f64>) -> Self {
        let beats = grid.beats_in(span_s);
        let first = beats.iter().position(|beat| beat.position == 1).unwrap_or(0);
        let kept_s = beats.iter().skip(first % 2).step_by(2).map(|beat| beat.time_s);
        Self::Place { beats: counted(grid, kept_s, first / 2), name: "halving the beats" }
    }

    /// A beat comes between each two of a span. Bars keep their number of beats.
    pub fn double(grid: &Grid, span_s: &Range<f64>) -> Self {
        let beats = grid.beats_in(span_s);
        let first = beats.iter().position(|beat| beat.position == 1).unwrap_or(0);
        let pairs = beats.array_windows().flat_map(|[beat, next]| [beat.time_s, beat.time_s.midpoint(next.time_s)]);
        let times_s = pairs.chain(beats.last().map(|beat| beat.time_s));
        Self::Place { beats: counted(grid, times_s, 2 * first), name: "doubling the beats" }
    }
}

/// With a downbeat at this place among them.
fn counted(grid: &Grid, times_s: impl Iterator<Item = f64>, downbeat: usize) -> Vec<OwnBeat> {
    let times_s: Vec<f64> = times_s.collect();
    let length = times_s.get(downbeat).and_then(|&time_s| grid.metre_at(time_s)).map_or(1, Metre::beats_per_bar);
    let position = |place: usize| ((place + length - downbeat % length) % length + 1) as u8;
    times_s.into_iter().enumerate().map(|(place, time_s)| OwnBeat::new(time_s, Some(position(place)))).collect()
}

impl From<&Beat> for OwnBeat {
    fn from(beat: &Beat) -> Self {
        Self::new(beat.time_s, Some(beat.position))
    }
}

impl Annotations {
    pub(super) fn edit_beats(&mut self, edit: BeatEdit) {
        let beats = &mut self.beats;
        match edit {
            BeatEdit::Move { from_s, to_s, room_s } => {
                let to_s = to_s
                    .clamp((room_s.start + SHORTEST_BEAT_S).min(from_s), (room_s.end - SHORTEST_BEAT_S).max(from_s));
                match beats.iter_mut().find(|beat| (beat.time_s - from_s).abs() < 1e-5) {
                    Some(own) => {
                        own.moved_from_s = own.moved_from_s.or(own.is_moved.then_some(from_s));
                        own.time_s = to_s;
                    }
                    None => {
                        beats.push(OwnBeat { is_moved: true, moved_from_s: Some(from_s), ..OwnBeat::new(to_s, None) })
                    }
                }
            }
            BeatEdit::Tap { time_s, last_tap_s } => {
                let reach_s = last_tap_s.map_or(TAP_REACH_S, |last_s| (time_s - last_s) / 2.0);
                let from_s = last_tap_s.map_or(time_s - reach_s, |last_s| last_s + reach_s.min(TAP_REACH_S));
                let is_replaced = |beat: &OwnBeat| from_s < beat.time_s && beat.time_s < time_s + reach_s;
                // A downbeat that was placed there stays one.
                let bar = beats.iter().find(|beat| is_replaced(beat) && (beat.is_anchor || beat.metre.is_some()));
                let tap = OwnBeat { metre: bar.and_then(|beat| beat.metre), ..OwnBeat::new(time_s, bar.map(|_| 1)) };
                beats.retain(|beat| !is_replaced(beat));
                beats.push(tap);
            }
            BeatEdit::Downbeat { time_s, reach_s, beats_per_bar, metre } => {
                self.place_downbeat(time_s, reach_s, beats_per_bar, metre);
            }
            BeatEdit::Place { beats: mut new, .. } => {
                let Some((first, last)) = new.first().zip(new.last()) else { return };
                let span_s = first.time_s..=last.time_s;
                for old in beats.extract_if(.., |beat| span_s.contains(&beat.time_s)) {
                    // A change of metre stays, at the next downbeat.
                    let heir = new.iter_mut().find(|beat| beat.time_s >= old.time_s && beat.position == Some(1));
                    if let Some(heir) = heir {
                        heir.metre = old.metre.or(heir.metre);
                    }
                }
                beats.extend(new);
                self.sort();
                [*span_s.start(), span_s.end().next_up()].into_iter().for_each(|time_s| self.end_run_before(time_s));
            }
            BeatEdit::Remove(span_s) => {
                self.clear(&span_s);
                self.beatless_s.push(span_s);
            }
            BeatEdit::Forget(span_s) => {
                self.clear(&span_s);
                self.end_run_before(span_s.start);
            }
        }
    }

    fn clear(&mut self, span_s: &Range<f64>) {
        self.beats.retain(|beat| !span_s.contains(&beat.time_s));
        let around = |old_s| span::around(old_s, span_s);
        self.beatless_s = self.beatless_s.iter().flat_map(around).filter(|rest_s| !rest_s.is_empty()).collect();
    }

    fn end_run_before(&mut self, time_s: f64) {
        if let Some(beat) = self.beats.iter_mut().rfind(|beat| beat.time_s < time_s) {
            beat.ends_run = true;
        }
    }

    fn place_downbeat(&mut self, time_s: f64, reach_s: f64, beats_per_bar: usize, metre: Option<Metre>) {
        let gap_s = |place: &usize| (self.beats[*place].time_s - time_s).abs();
        let nearest = (0..self.beats.len()).min_by(|a, b| gap_s(a).total_cmp(&gap_s(b)));
        let Some(place) = nearest.filter(|place| gap_s(place) <= reach_s) else {
            return self.beats.push(OwnBeat { metre, ..OwnBeat::anchor(time_s) });
        };
        let (old, runs) = (self.beats[place], self.runs());
        let run = runs.iter().find(|run| run.contains(&old)).copied().unwrap_or_default();
        let (is_alone, following) = (run.len() == 1, run.iter().filter(|beat| beat.time_s > old.time_s).count());
        let downbeat = if is_alone { OwnBeat::anchor(time_s) } else { OwnBeat { position: Some(1), ..old } };
        self.beats[place] = OwnBeat { metre: metre.or(old.metre), ..downbeat };
        for (count, beat) in (1..).zip(&mut self.beats[place + 1..][..following]) {
            let position = Some((count % beats_per_bar + 1) as u8);
            // Without a new metre, the old count holds again from where it agrees.
            if beat.position.is_none() || beat.metre.is_some() || (metre.is_none() && beat.position == position) {
                break;
            }
            beat.position = position;
        }
    }
}
