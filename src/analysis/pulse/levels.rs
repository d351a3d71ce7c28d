//! The levels of the pulse that might be its beat, and what each period costs a tracker that keeps to one.

use ndarray::Array2;

use super::evidence::{FRAMES_PER_GLANCE, Outline, TEMPI_PER_OCTAVE, period_frames, tempo_place};
use super::tracker::Course;
use crate::dsp::{Rows, filter, kernels, stack_rows, stats};

/// In places among the tempi.
const LEVEL_BLUR: f32 = 1.0;
/// A tempo may change by these factors of its period and still be of the same level.
const SHORTEST_RATIO: f32 = 0.62;
const LONGEST_RATIO: f32 = 1.75;
const TEMPO_REACH_GLANCES: f32 = 8.0;
/// For each beat, times the logarithm of the chance of its tempo.
const TEMPO_WEIGHT: f32 = 0.5;
const LEAST_TEMPO_CHANCE: f32 = 0.01;
/// Where the network hears another level, that counts for this much.
const OCTAVE_SHARE: f32 = 0.5;
/// For the square of the logarithm of a period over the one that it is held to.
const DEPARTURE_COST: f32 = 600.0;
const HELD_RATIO: f32 = 1.2;

#[derive(Clone, Copy)]
pub struct Level {
    pub period_frames: f32,
    pub chance: f32,
}

/// The likeliest first. There is one at least.
pub fn levels(outline: &Outline) -> Vec<Level> {
    let mut totals: Vec<f32> = outline.tempi.row_slices().map(kernels::sum).collect();
    let total = kernels::sum(&totals);
    stats::scale(&mut totals, total.max(1e-20).recip());
    let blurred = filter::gaussian(&totals, LEVEL_BLUR);
    let is_peak =
        |&place: &usize| blurred[place] >= stats::max(&blurred[place.saturating_sub(1)..blurred.len().min(place + 2)]);
    let level = |place: usize| Level {
        period_frames: period_frames(stats::refine_peak(&blurred, place)),
        chance: kernels::sum(&totals[place.saturating_sub(2)..totals.len().min(place + 3)]),
    };
    let mut levels: Vec<Level> = (0..blurred.len()).filter(is_peak).map(level).collect();
    stats::sort_by_number(&mut levels, |level| -level.chance);
    levels
}

impl Course {
    /// Free to follow the tempo that the network hears, as long as that is near this period or can be folded to it.
    pub fn near(period_frames: f32, outline: &Outline) -> Self {
        let periods = (period_frames * SHORTEST_RATIO) as usize..(period_frames * LONGEST_RATIO) as usize + 1;
        let tempi = stack_rows(outline.tempi.row_slices().map(|tempo| filter::gaussian(tempo, TEMPO_REACH_GLANCES)));
        let costs = periods.clone().map(|period| {
            let mut weights = vec![0.0; tempi.nrows()];
            for (octaves, share) in [(-1.0, OCTAVE_SHARE), (0.0, 1.0), (1.0, OCTAVE_SHARE)] {
                let place = tempo_place(period as f32) + octaves * TEMPI_PER_OCTAVE;
                let near = |(tempo, weight): (usize, &mut f32)| {
                    *weight += share * (1.0 - (tempo as f32 - place).abs()).max(0.0)
                };
                weights.iter_mut().enumerate().for_each(near);
            }
            let mut costs: Vec<f32> =
                tempi.mixed_by(&weights).iter().map(|chance| chance + LEAST_TEMPO_CHANCE).collect();
            // By the time that it takes, or slow beats would be cheaper for being fewer.
            kernels::scaled_log(&mut costs, LEAST_TEMPO_CHANCE, -TEMPO_WEIGHT * period as f32 / period_frames);
            costs
        });
        Self { shortest_frames: periods.start, costs: stack_rows(costs).transposed() }
    }

    /// Held close to the period that `expected_frames` gives for each frame.
    pub fn held(expected_frames: impl Fn(usize) -> f32, outline: &Outline) -> Self {
        let expected: Vec<f32> =
            (0..outline.pulse.len()).map(|glance| expected_frames(glance * FRAMES_PER_GLANCE)).collect();
        let shortest_frames = ((stats::min(&expected) / HELD_RATIO) as usize).max(2);
        let periods = (stats::max(&expected) * HELD_RATIO) as usize + 2 - shortest_frames;
        let cost = |(glance, place): (usize, usize)| {
            DEPARTURE_COST * kernels::ln((shortest_frames + place) as f32 / expected[glance]).powi(2)
        };
        Self { shortest_frames, costs: Array2::from_shape_fn((expected.len(), periods), cost) }
    }
}
