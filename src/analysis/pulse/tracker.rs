//! Beats near a given period, by dynamic programming over each beat's frame and its distance from the last.

use crate::dsp::{kernels, stats};

/// A beat's period stays within this factor of the period that is expected there.
const WIDEST_RATIO: f32 = 1.3;
/// Each is multiplied by the square of a logarithm: of the period over the expected one, and over the last one.
const DEPARTURE_COST: f32 = 100.0;
const CHANGE_COST: f32 = 700.0;
/// A fermata or a cut costs no more than this.
const BREAK_COST: f32 = 12.0;
/// Larger changes of period than this, in frames, count as breaks.
const REACH_FRAMES: usize = 4;
/// One loud stroke must not outweigh a steady pulse.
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

/// The beats' frames. `expected` gives the period at each frame.
pub fn track(salience: &[f32], expected: &[f32]) -> Vec<f32> {
    let shortest = ((stats::min(expected) / WIDEST_RATIO) as usize).max(REACH_FRAMES);
    let count = (stats::max(expected) * WIDEST_RATIO) as usize + 1 - shortest;
    let logs: Vec<f32> = (shortest..shortest + count).map(|period| (period as f32).ln()).collect();
    let steps = |place: usize| -> [f32; 2 * REACH_FRAMES + 1] {
        std::array::from_fn(|step| {
            let change = step.abs_diff(REACH_FRAMES) as f32;
            CHANGE_COST * (change / (shortest + place) as f32).powi(2)
        })
    };
    let step_costs: Vec<_> = (0..count).map(steps).collect();

    // A row of scores has a margin at either end, so that every period has all its neighbours.
    let width = count + 2 * REACH_FRAMES;
    let (mut scores, mut best) = (vec![f32::MIN; salience.len() * width], vec![f32::MIN; salience.len()]);
    let arrival = |scores: &[f32], best: &[f32], before: usize, place: usize| {
        let near: &[f32; 2 * REACH_FRAMES + 1] = kernels::load(scores, before * width + place);
        near.iter()
            .zip(&step_costs[place])
            .fold(best[before] - BREAK_COST, |best, (score, cost)| kernels::greater(best, score - cost))
    };
    for (frame, &period) in expected.iter().enumerate() {
        let height = salience[frame] + LEAD_WEIGHT * lead(salience, frame, period) * salience[frame].clamp(0.0, 1.0);
        let (earned, expected_log) = (SALIENCE_LIMIT * (height / SALIENCE_LIMIT).tanh(), kernels::ln(period));
        let places = ((period / WIDEST_RATIO) as usize).saturating_sub(shortest)
            ..((period * WIDEST_RATIO) as usize + 1 - shortest).min(count);
        for place in places {
            let so_far =
                frame.checked_sub(shortest + place).map_or(0.0, |before| arrival(&scores, &best, before, place));
            let score = so_far + earned - DEPARTURE_COST * (logs[place] - expected_log).powi(2);
            scores[frame * width + REACH_FRAMES + place] = score;
            best[frame] = kernels::greater(best[frame], score);
        }
    }

    let row = |frame: usize| &scores[frame * width + REACH_FRAMES..][..count];
    let tail = salience.len().saturating_sub(expected[expected.len() - 1] as usize);
    let mut frame = tail + stats::argmax(&best[tail..]);
    let (mut place, mut beats) = (stats::argmax(row(frame)), vec![frame]);
    while let Some(before) = frame.checked_sub(shortest + place) {
        let reached = arrival(&scores, &best, before, place);
        let mut near = scores[before * width + place..].iter().zip(&step_costs[place]);
        let step = near.position(|(score, cost)| score - cost == reached);
        (frame, place) = (before, step.map_or_else(|| stats::argmax(row(before)), |step| place + step - REACH_FRAMES));
        beats.push(frame);
    }
    beats.reverse();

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
