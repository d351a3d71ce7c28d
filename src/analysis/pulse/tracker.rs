//! The likeliest beats, by dynamic programming over each beat's frame and its distance from the last (after Ellis 2007,
//! with the period as a part of the state). A change of period costs more where the network hears a steadier hand.

use multiversion::multiversion;
use ndarray::Array2;

use super::evidence::{FRAMES_PER_GLANCE, Outline};
use crate::dsp::kernels::{self, LANES, Lanes, load};
use crate::dsp::{Rows, filter, stats};

/// A beat earns its log odds and a bonus, but no less than the least, since music has rests.
const BEAT_BONUS: f32 = 1.0;
const LEAST_EARNING: f32 = -4.0;
/// For the logarithm of one period over the last, at a looseness of zero, and how that falls with looseness.
const CHANGE_COST: f32 = 50.0;
const LOOSENESS_EXPONENT: f32 = 0.8;
const LOOSENESS_REACH_GLANCES: usize = 12;
/// Of a change by one frame, which may be mere rounding.
const ROUNDING_SHARE: f32 = 0.5;
/// A beat moves to a peak of the odds that is this near.
const MOST_REFINEMENT_FRAMES: f32 = 1.5;

/// The periods that beats may have.
pub struct Course {
    pub shortest_frames: usize,
    /// `(glances, periods)`: of a beat that ends there.
    pub costs: Array2<f32>,
}

/// The best score of any beats that end on each frame, for each period that may follow.
struct Trellis<'a> {
    course: &'a Course,
    earnings: Vec<f32>,
    /// For each glance, what multiplies a change.
    stiffness: Vec<f32>,
    /// The logarithm of each period.
    logs: Vec<f32>,
    /// `(periods, margin + frames)`. Before the start there is nothing to pay.
    leaving: Array2<f32>,
    margin: usize,
}

impl Trellis<'_> {
    /// The place of the period that led to the beat on `frame`, given that of the one that follows it.
    fn place_before(&self, frame: usize, next: usize) -> usize {
        let (glance, logs) = (frame / FRAMES_PER_GLANCE, &self.logs);
        let score = |place: usize| {
            let rounding = (1.0 - ROUNDING_SHARE) / (self.course.shortest_frames + place) as f32;
            let change = ((logs[place] - logs[next]).abs() - rounding).max(0.0);
            let before = self.leaving[[place, self.margin + frame - self.course.shortest_frames - place]];
            before - self.course.costs[[glance, place]] - self.stiffness[glance] * change
        };
        stats::argmax(&(0..logs.len()).map(score).collect::<Vec<f32>>())
    }

    fn beats(&self, frames: usize) -> Vec<usize> {
        let period = |place: usize| self.course.shortest_frames + place;
        let last_beats = (0..self.logs.len())
            .flat_map(|place| (frames.saturating_sub(period(place))..frames).map(move |frame| (place, frame)));
        let score = |&(place, frame): &(usize, usize)| self.leaving[[place, self.margin + frame]];
        let last = last_beats.max_by(|a, b| score(a).total_cmp(&score(b)));
        let before = |&(next, frame): &(usize, usize)| {
            let place = self.place_before(frame, next);
            Some((place, frame.checked_sub(period(place))?))
        };
        let mut beats: Vec<usize> = std::iter::successors(last, before).map(|(_, frame)| frame).collect();
        beats.reverse();
        beats
    }
}

#[inline(always)]
fn raise(scores: &mut Lanes, others: &Lanes, cost: f32) {
    for lane in 0..LANES {
        scores[lane] = kernels::greater(scores[lane], others[lane] - cost);
    }
}

/// Frames are worked out a vector at a time, since none of them can be the beat before another. The cost of a change
/// is a distance, so one pass up the periods and one down find the best way to each.
#[multiversion(targets = "simd")]
fn fill(trellis: &mut Trellis, frames: usize) {
    let Trellis { course, ref earnings, ref stiffness, ref logs, ref mut leaving, margin } = *trellis;
    let (width, leaving, last) = (leaving.ncols(), leaving.values_mut(), logs.len() - 1);
    let (mut arriving, mut best) = (vec![[0.0; LANES]; logs.len()], vec![[0.0; LANES]; logs.len()]);
    for first in (0..frames).step_by(1 << course.shortest_frames.min(LANES).ilog2()) {
        let (glance, earned) = (first / FRAMES_PER_GLANCE, load::<LANES>(earnings, first));
        for (place, cost) in course.costs.row_slice(glance).iter().enumerate() {
            let before = load::<LANES>(leaving, place * width + margin + first - course.shortest_frames - place);
            arriving[place] = std::array::from_fn(|lane| before[lane] + earned[lane] - cost);
        }
        let rung = |lower: usize| stiffness[glance] * (logs[lower + 1] - logs[lower]);
        best.copy_from_slice(&arriving);
        for lower in 0..last {
            raise(&mut best[lower], &arriving[lower + 1], ROUNDING_SHARE * rung(lower));
            raise(&mut best[lower + 1], &arriving[lower], ROUNDING_SHARE * rung(lower));
        }
        for lower in 0..last {
            let below = best[lower];
            raise(&mut best[lower + 1], &below, rung(lower));
        }
        for lower in (0..last).rev() {
            let above = best[lower + 1];
            raise(&mut best[lower], &above, rung(lower));
        }
        for (place, scores) in best.iter().enumerate() {
            leaving[place * width + margin + first..][..LANES].copy_from_slice(scores);
        }
    }
}

/// The beats' frames, from the log odds of one on each.
pub fn track(log_odds: &[f32], outline: &Outline, course: &Course) -> Vec<f32> {
    let earning = |(frame, log_odds): (usize, &f32)| {
        outline.pulse[frame / FRAMES_PER_GLANCE] * kernels::greater(log_odds + BEAT_BONUS, LEAST_EARNING)
    };
    let stiffness = |looseness: &f32| CHANGE_COST * kernels::exp(-LOOSENESS_EXPONENT * looseness);
    let (periods, frames) = (course.costs.ncols(), log_odds.len());
    let margin = course.shortest_frames + periods;
    let mut trellis = Trellis {
        course,
        earnings: log_odds.iter().enumerate().map(earning).chain([0.0; LANES]).collect(),
        stiffness: filter::moving_mean(&outline.looseness, LOOSENESS_REACH_GLANCES).iter().map(stiffness).collect(),
        logs: (course.shortest_frames..margin).map(|period| kernels::ln(period as f32)).collect(),
        leaving: Array2::zeros((periods, margin + frames + LANES)),
        margin,
    };
    fill(&mut trellis, frames);
    let refined = |frame: usize| {
        let peak = stats::refine_peak(log_odds, frame);
        if (peak - frame as f32).abs() <= MOST_REFINEMENT_FRAMES { peak } else { frame as f32 }
    };
    trellis.beats(frames).into_iter().map(refined).collect()
}
