//! Where one tempo fits, as it does whatever a machine has played, the beats are made exactly even.
//!
//! A line through some clear beats grows to either side for as long as the clear beats on it outweigh those off it.
//! So it runs on through a break, whatever was tracked there, and stops at a change of tempo.

use std::ops::Range;

use super::evidence::Mark;
use crate::dsp::stats;

const SEED_BEATS: usize = 12;
const LEAST_SEED_CHANCE: f32 = 0.5;
/// A beat is on the line within this much.
const TOLERANCE_S: f32 = 0.03;
/// The root mean square of how far runs of eight beats lie from it. Players stray further than this.
const MOST_DRIFT_S: f32 = 0.006;
const DRIFT_BEATS: usize = 8;
/// Unless they are most of the beats. A player can keep time for fewer.
const LEAST_BEATS: usize = 40;
/// The line is tried this far beyond its ends, and as far again as it is long.
const REACH_BEATS: usize = 48;
const MOST_GROWTHS: usize = 24;
/// Beats that are less likely than this neither speak for a line nor against it.
const NEUTRAL_CHANCE: f32 = 0.4;
/// How much a beat halfway between two of the line's speaks against it, since that is the network's usual mistake.
const OFF_BEAT_WEIGHT: f32 = 0.2;
/// What a beat earns for being near the line at all, so that it runs on through a faint start or end.
const BENEFIT_OF_DOUBT: f32 = 0.1;

#[derive(Clone, Copy)]
struct Line {
    /// Of the beat with the number zero.
    origin_s: f64,
    period_s: f64,
}

impl Line {
    /// By least squares, from pairs of a number and a time.
    fn through(beats: impl Iterator<Item = [f64; 2]> + Clone) -> Option<Self> {
        let count = beats.clone().count() as f64;
        let [number, time_s] = [0, 1].map(|part| beats.clone().map(|beat| beat[part]).sum::<f64>() / count);
        let sum =
            |part: usize, mean: f64| beats.clone().map(|beat| (beat[0] - number) * (beat[part] - mean)).sum::<f64>();
        let period_s = sum(1, time_s) / sum(0, number);
        (period_s > 0.0).then_some(Self { origin_s: time_s - number * period_s, period_s })
    }

    fn number(self, mark: &Mark) -> f64 {
        ((mark.time_s - self.origin_s) / self.period_s).round()
    }

    fn time_s(self, number: f64) -> f64 {
        self.origin_s + number * self.period_s
    }

    fn lateness_s(self, mark: &Mark) -> f32 {
        (mark.time_s - self.time_s(self.number(mark))) as f32
    }

    fn holds(self, mark: &Mark) -> bool {
        self.lateness_s(mark).abs() < TOLERANCE_S && mark.beat > NEUTRAL_CHANCE
    }

    fn vote(self, mark: &Mark) -> f32 {
        let (off_s, weight) = (self.lateness_s(mark).abs(), (mark.beat - NEUTRAL_CHANCE).max(0.0));
        let is_off_beat = off_s > self.period_s as f32 / 2.0 - TOLERANCE_S;
        BENEFIT_OF_DOUBT
            + weight
                * if off_s < TOLERANCE_S {
                    1.0
                } else if is_off_beat {
                    -OFF_BEAT_WEIGHT
                } else {
                    -1.0
                }
    }

    /// How many of some beats it does best to take in.
    fn reach<'a>(self, outwards: impl Iterator<Item = &'a Mark>) -> usize {
        let (mut total, mut best, mut reach) = (0.0, 0.0, 0);
        for (count, mark) in (1..).zip(outwards) {
            total += self.vote(mark);
            if total > best {
                (best, reach) = (total, count);
            }
        }
        reach
    }

    fn refitted(self, marks: &[Mark]) -> Option<Self> {
        Self::through(marks.iter().filter(|mark| self.holds(mark)).map(|mark| [self.number(mark), mark.time_s]))
    }

    fn fits(self, marks: &[Mark], least_beats: usize) -> bool {
        let lateness_s: Vec<f32> =
            marks.iter().filter(|mark| self.holds(mark)).map(|mark| self.lateness_s(mark)).collect();
        let drifts_s: Vec<f32> = lateness_s.windows(DRIFT_BEATS).map(stats::mean).collect();
        lateness_s.len() >= least_beats && stats::rms(&drifts_s) < MOST_DRIFT_S
    }

    /// Its beats, each with what is said of the nearest of the marks. None is less sure than they are together.
    fn beats(self, marks: &[Mark]) -> impl Iterator<Item = Mark> {
        let [first, last] = [&marks[0], &marks[marks.len() - 1]].map(|mark| self.number(mark) as i64);
        let support =
            marks.iter().filter(|mark| self.holds(mark)).map(|mark| mark.beat).sum::<f32>() / (last - first + 1) as f32;
        (first..=last).map(move |number| {
            let time_s = self.time_s(number as f64);
            let after = marks.partition_point(|mark| mark.time_s < time_s);
            let around = &marks[after.saturating_sub(1)..marks.len().min(after + 1)];
            let gap_s = |mark: &&Mark| (mark.time_s - time_s).abs();
            let nearest = around.iter().min_by(|a, b| gap_s(a).total_cmp(&gap_s(b))).expect("there are marks");
            let mut mark = *nearest;
            if gap_s(&nearest) > 2.0 * f64::from(TOLERANCE_S) {
                (mark.beat, mark.downbeat) = (0.0, 0.0);
            }
            (mark.time_s, mark.support) = (time_s, Some(support));
            mark
        })
    }
}

struct Stretch {
    line: Line,
    marks: Range<usize>,
}

/// From the beats that begin at `seed`, if they are clear and even.
fn grown(marks: &[Mark], seed: usize) -> Option<Stretch> {
    let mut span = seed..seed + SEED_BEATS;
    let first = marks.get(span.clone()).filter(|first| first.iter().all(|mark| mark.beat > LEAST_SEED_CHANCE))?;
    let mut line = Line::through((0..).zip(first).map(|(number, mark)| [f64::from(number), mark.time_s]))?;
    if !first.iter().all(|mark| line.holds(mark)) {
        return None;
    }
    for _ in 0..MOST_GROWTHS {
        let tried = span.len() + REACH_BEATS;
        let earlier = line.reach(marks[..span.start].iter().rev().take(tried));
        let later = line.reach(marks[span.end..].iter().take(tried));
        if earlier + later == 0 {
            break;
        }
        span = span.start - earlier..span.end + later;
        line = line.refitted(&marks[span.clone()])?;
    }
    Some(Stretch { line, marks: span })
}

pub fn straightened(marks: &[Mark]) -> Vec<Mark> {
    let clear = marks.iter().filter(|mark| mark.beat > NEUTRAL_CHANCE).count();
    let least_beats = LEAST_BEATS.min(clear * 4 / 5);
    let (mut even, mut rest, mut seed) = (Vec::new(), marks, 0);
    // Where two stretches meet, each may have a beat for the same stroke.
    let mut append = |marks: &mut dyn Iterator<Item = Mark>, period_s: f64| {
        let earliest_s = even.last().map_or(f64::MIN, |last: &Mark| last.time_s + 0.55 * period_s);
        even.extend(marks.skip_while(|mark| mark.time_s < earliest_s));
    };
    let mut last_period_s = 0.0;
    while seed < rest.len() {
        match grown(rest, seed) {
            Some(Stretch { line, marks }) if line.fits(&rest[marks.clone()], least_beats) => {
                append(&mut rest[..marks.start].iter().copied(), last_period_s);
                append(&mut line.beats(&rest[marks.clone()]), line.period_s);
                (rest, seed, last_period_s) = (&rest[marks.end..], 0, line.period_s);
            }
            Some(Stretch { marks, .. }) => seed = marks.end,
            None => seed += 1,
        }
    }
    append(&mut rest.iter().copied(), last_period_s);
    even
}
