//! From frames and beats to named sections.

use ndarray::ArrayRef2;

use super::{boundaries, letters};
use crate::analysis::Grid;
use crate::annotations::Marked;
use crate::dsp::{Rows, kernels, stats};
use crate::inspect::Features;
use crate::inspect::frames::Frames;
use crate::inspect::novelty::{self, Novelty};

/// Without beats, cells of this length stand in for them.
const PLAIN_CELL_S: f64 = 0.5;
const LEAST_BEATS: usize = 16;
/// Pitches this much weaker than the mean hardly count.
const PITCH_FLOOR: f32 = 0.3;

pub fn sections(frames: &Frames, grid: &Grid, duration_s: f64) -> Vec<Marked> {
    let (beats, has_bars) = (&grid.beats, grid.pulse.metre.is_some());
    let mut times_s: Vec<f64> = match beats.len() {
        LEAST_BEATS.. => beats.iter().map(|beat| beat.time_s).collect(),
        _ => (0..=(duration_s / PLAIN_CELL_S) as u32).map(|cell| f64::from(cell) * PLAIN_CELL_S).collect(),
    };
    times_s.push(duration_s);
    let cells = |source: &ArrayRef2<f32>| frames.between(source, &times_s);
    let [timbre, harmony] = [Features::Timbre, Features::Harmony].map(|features| cells(frames.of(features)));
    let inner_s: Vec<f64> = if beats.len() >= LEAST_BEATS {
        let (mut pitch, floor) = (cells(&frames.tones), PITCH_FLOOR * stats::mean(frames.tones.values()) + 1e-9);
        pitch.mapv_inplace(|level| kernels::ln(level + floor));
        let downbeats: Vec<usize> = (0..beats.len()).filter(|&beat| beats[beat].position == 1).collect();
        boundaries::among(&times_s, &downbeats, has_bars, [&timbre, &pitch, &harmony])
    } else {
        Novelty::new(frames, Features::Timbre, [&(0.0..duration_s); 2], novelty::section_reach_s(duration_s))
            .boundaries_s(duration_s)
    };
    let edges_s = [&[0.0], &inner_s[..], &[duration_s]].concat();
    let cell_at = |time_s: f64| times_s.partition_point(|&start_s| start_s < time_s).min(timbre.ncols());
    let spans: Vec<_> = edges_s.array_windows().map(|&[start_s, end_s]| cell_at(start_s)..cell_at(end_s)).collect();
    let letters = letters::of(&spans, [&timbre, &harmony]);
    edges_s
        .array_windows()
        .zip(letters)
        .map(|(&[start_s, end_s], letter)| Marked::new(start_s..end_s, &letter))
        .collect()
}
