//! Beats near a given period, by dynamic programming over each beat's frame and its distance from the last.

use multiversion::multiversion;
use ndarray::Array2;

use crate::dsp::kernels::{self, LANES, load};
use crate::dsp::{Rows, stats};

/// A beat's period stays within this factor of the period that is expected there.
const WIDEST_RATIO: f32 = 1.3;
/// Each is multiplied by the square of a logarithm: of the period over the expected one, and over the last one.
const DEPARTURE_COST: f32 = 100.0;
const CHANGE_COST: f32 = 700.0;
/// A fermata or a cut costs no more than this.
const BREAK_COST: f32 = 12.0;
/// Larger changes of period than this, in frames, count as breaks.
const REACH_FRAMES: usize = 4;
const STEPS: usize = 2 * REACH_FRAMES + 1;
/// One loud onset must not outweigh a steady pulse.
const SALIENCE_LIMIT: f32 = 6.0;
/// A first or last beat must look at least this much like one.
const LEAST_EDGE_SALIENCE: f32 = 0.1;

/// A short note leads to a beat and a long one follows it, which tells the two notes of a shuffle apart.
const LEAD_WEIGHT: f32 = 0.45;

/// How much more sounds a third of a period before this frame than as far after it.
fn lead(salience: &[f32], frame: usize, period: f32) -> f32 {
    let at = |offset: f32| kernels::greater(stats::interpolate(salience, frame as f32 + offset), 0.0);
    at(-period / 3.0) - at(period / 3.0)
}

/// What a beat on each frame earns.
fn earnings(salience: &[f32], expected: &[f32]) -> Vec<f32> {
    let height = |(frame, (&own, &period)): (usize, (&f32, &f32))| {
        if own > 0.0 { own + LEAD_WEIGHT * lead(salience, frame, period) * own.min(1.0) } else { own }
    };
    let mut heights: Vec<f32> = salience.iter().zip(expected).enumerate().map(height).collect();
    // The hyperbolic tangent, in a form that vectorises.
    let limited = |height: f32| SALIENCE_LIMIT * (1.0 - 2.0 / (kernels::exp(2.0 * height / SALIENCE_LIMIT) + 1.0));
    heights.iter_mut().for_each(|height| *height = limited(*height));
    heights
}

/// The best score of any beats that end on each frame with each period. A period's place counts from the shortest.
struct Trellis {
    shortest: usize,
    places: usize,
    /// `(frames, places)`, with a margin at either end of a row, so that every period has all its neighbours.
    scores: Array2<f32>,
    /// The highest of each row.
    best: Vec<f32>,
    /// `(STEPS, places)`: the cost of coming to a period from each of its neighbours.
    step_costs: Array2<f32>,
}

impl Trellis {
    fn new(earnings: &[f32], expected: &[f32]) -> Self {
        let shortest = ((stats::min(expected) / WIDEST_RATIO) as usize).max(REACH_FRAMES);
        let places = (stats::max(expected) * WIDEST_RATIO) as usize + 1 - shortest;
        let step_costs = Array2::from_shape_fn((STEPS, places.next_multiple_of(LANES)), |(step, place)| {
            CHANGE_COST * (step.abs_diff(REACH_FRAMES) as f32 / (shortest + place) as f32).powi(2)
        });
        let scores = Array2::from_elem((earnings.len(), step_costs.ncols() + 2 * REACH_FRAMES), f32::MIN);
        let mut trellis = Self { shortest, places, scores, best: Vec::with_capacity(earnings.len()), step_costs };
        fill(&mut trellis, earnings, expected);
        trellis
    }

    fn best_place(&self, frame: usize) -> usize {
        stats::argmax(&self.scores.row_slice(frame)[REACH_FRAMES..][..self.places])
    }

    /// The period that led to the beat on `frame`, given the one that follows it.
    fn place_before(&self, frame: usize, place: usize) -> usize {
        let arrivals: [f32; STEPS] =
            std::array::from_fn(|step| self.scores[[frame, place + step]] - self.step_costs[[step, place]]);
        let step = stats::argmax(&arrivals);
        if arrivals[step] >= self.best[frame] - BREAK_COST {
            place + step - REACH_FRAMES
        } else {
            self.best_place(frame)
        }
    }

    fn beats_up_to(&self, mut frame: usize) -> Vec<usize> {
        let (mut place, mut beats) = (self.best_place(frame), vec![frame]);
        while let Some(before) = frame.checked_sub(self.shortest + place) {
            (frame, place) = (before, self.place_before(before, place));
            beats.push(frame);
        }
        beats.reverse();
        beats
    }
}

#[multiversion(targets = "simd")]
fn fill(trellis: &mut Trellis, earnings: &[f32], expected: &[f32]) {
    let Trellis { shortest, places, ref mut scores, ref mut best, ref step_costs } = *trellis;
    let logs: Vec<f32> = (shortest..shortest + places).map(|period| (period as f32).ln()).collect();
    // For each of the last frames, the score with which each period leaves it. Before the start there is nothing to
    // pay.
    let (width, last) = (step_costs.ncols(), (shortest + places).next_power_of_two() - 1);
    let (mut departures, step_costs) = (vec![0.0; (last + 1) * width], step_costs.values());
    let rows = scores.values_mut().chunks_exact_mut(width + 2 * REACH_FRAMES);
    for (frame, ((row, earned), period)) in rows.zip(earnings).zip(expected).enumerate() {
        let expected_log = kernels::ln(*period);
        let [first, end] = [period / WIDEST_RATIO, period * WIDEST_RATIO + 1.0].map(|period| period as i32 as usize);
        let near = first.saturating_sub(shortest)..(end - shortest).min(places);
        let scores = &mut row[REACH_FRAMES..][near.clone()];
        for (score, place) in scores.iter_mut().zip(near.clone()) {
            *score = departures[(frame.wrapping_sub(shortest + place) & last) * width + place];
        }
        for (score, log) in scores.iter_mut().zip(&logs[near]) {
            *score = *score + earned - DEPARTURE_COST * (log - expected_log).powi(2);
        }
        let highest = kernels::greatest_of(row[REACH_FRAMES..][..width].as_chunks().0);
        let highest = kernels::fold_lanes(highest, kernels::greater);
        best.push(highest);
        for (run, leaving) in departures[(frame & last) * width..][..width].as_chunks_mut().0.iter_mut().enumerate() {
            let mut scores = [highest - BREAK_COST; LANES];
            for step in 0..STEPS {
                let [near, costs] =
                    [load::<LANES>(row, run * LANES + step), load(step_costs, step * width + run * LANES)];
                for lane in 0..LANES {
                    scores[lane] = kernels::greater(scores[lane], near[lane] - costs[lane]);
                }
            }
            *leaving = scores;
        }
    }
}

/// The beats' frames. `expected` gives the period at each frame.
pub fn track(salience: &[f32], expected: &[f32]) -> Vec<f32> {
    let trellis = Trellis::new(&earnings(salience, expected), expected);
    let tail = salience.len().saturating_sub(expected[expected.len() - 1] as usize);
    let beats = trellis.beats_up_to(tail + stats::argmax(&trellis.best[tail..]));

    let is_heard = |&frame: &usize| {
        stats::max(&salience[frame.saturating_sub(2)..salience.len().min(frame + 3)]) > LEAST_EDGE_SALIENCE
    };
    let heard = beats.iter().position(is_heard).zip(beats.iter().rposition(is_heard));
    let beats = heard.map_or(&[][..], |(first, last)| &beats[first..=last]);
    beats
        .iter()
        .map(|&frame| stats::refine_peak(salience, frame).clamp(frame as f32 - 0.5, frame as f32 + 0.5))
        .collect()
}
