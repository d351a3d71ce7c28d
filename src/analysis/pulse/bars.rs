//! Bars: which beats are first. Viterbi's algorithm finds the likeliest count, in which a bar may be cut short or drawn
//! out, and the bars may change their length.

use super::evidence::Mark;
use crate::dsp::{kernels, stats};

const CHANGE_COST: f32 = 10.0;
/// Of one bar that has another length than those around it.
const ODD_BAR_COST: f32 = 11.0;
/// For each beat, times the logarithm of the chance of its bar's length.
const LENGTH_WEIGHT: f32 = 0.07;
const LEAST_LENGTH_CHANCE: f32 = 0.01;
/// Added to the chance of a downbeat and of any other beat, so that a rest says little.
const DOUBT: f32 = 0.08;
/// Most bars have four beats, which the network's odds already allow for.
const USUAL_LOG_ODDS: f32 = -0.5;

#[derive(Clone, Copy)]
struct State {
    /// Of its bar, in beats.
    length: usize,
    place: usize,
}

/// That a beat is the first of its bar.
pub fn downbeat_log_odds(mark: &Mark) -> f32 {
    let other = (mark.beat - mark.downbeat).max(0.0);
    kernels::ln((mark.downbeat + DOUBT) / (other + DOUBT)) - USUAL_LOG_ODDS * mark.beat
}

/// Each beat's position, from one, in bars of any of these lengths.
pub fn count(marks: &[Mark], lengths: &[usize]) -> Vec<u8> {
    let states: Vec<State> =
        lengths.iter().flat_map(|&length| (0..length).map(move |place| State { length, place })).collect();
    let cost = |from: State, to: State| {
        let is_last = from.place + 1 == from.length;
        match (from.length == to.length, to.place) {
            (true, 0) => Some(if is_last { 0.0 } else { ODD_BAR_COST }),
            (false, 0) => is_last.then_some(CHANGE_COST),
            (true, place) if place == from.place => is_last.then_some(ODD_BAR_COST),
            (is_same, place) => (is_same && place == from.place + 1).then_some(0.0),
        }
    };
    let ways_to = |&to: &State| (0..states.len()).filter_map(|from| Some((from, cost(states[from], to)?))).collect();
    let ways: Vec<Vec<(usize, f32)>> = states.iter().map(ways_to).collect();

    let (mut totals, mut sources) = (vec![0.0; states.len()], Vec::with_capacity(marks.len() * states.len()));
    for mark in marks {
        let downbeat = downbeat_log_odds(mark);
        let reached = |(state, ways): (&State, &Vec<(usize, f32)>)| {
            let arrivals = ways.iter().map(|&(from, cost)| (from, totals[from] - cost));
            let (from, total) = arrivals.max_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a way to every state");
            sources.push(from as u8);
            let length = LENGTH_WEIGHT * kernels::ln(mark.bar_chance(state.length) + LEAST_LENGTH_CHANCE);
            total + length + if state.place == 0 { downbeat } else { 0.0 }
        };
        totals = states.iter().zip(&ways).map(reached).collect();
    }
    let (mut state, mut places) = (stats::argmax(&totals), vec![0; marks.len()]);
    for (place, sources) in places.iter_mut().zip(sources.chunks_exact(states.len())).rev() {
        (*place, state) = (states[state].place as u8, sources[state].into());
    }
    let mut position = places.first().copied().unwrap_or(0);
    let next = |&place: &u8| {
        position = if place == 0 { 1 } else { position.saturating_add(1) };
        position
    };
    places.iter().map(next).collect()
}
