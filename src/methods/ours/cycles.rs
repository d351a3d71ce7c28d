//! What each register does through a cycle of some beats. Unlike a correlation, this keeps the order of the strokes.

use serde::{Deserialize, Serialize};

use crate::analysis::{Axis, Metre, NamedArray, Pulse, Signal, Strokes};
use crate::dsp::{Rows, filter, stats};
use crate::methods::compact::Bytes;

const POINTS: usize = 48;
const ROWS: usize = 7;
/// In beats. Levels of the pulse and lengths of bar are often mistaken, so all of these are kept.
const LENGTHS: [usize; 5] = [2, 4, 8, 3, 6];
/// Pairs of those that may be the same stretch of music, and the steps in points by which one is turned.
const MATCHES: [([usize; 2], usize); 9] = [
    ([1, 1], 6),
    ([0, 1], 6),
    ([1, 0], 6),
    ([1, 2], 6),
    ([2, 1], 6),
    ([3, 3], 8),
    ([3, 4], 8),
    ([4, 3], 8),
    ([4, 4], 8),
];
const BLUR_POINTS: f32 = 0.5;
const ROW_WEIGHTS: [f32; 7] = [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0];
const LENGTH_WEIGHTS: [f32; 5] = [1.0, 1.0, 1.0, 1.0, 1.0];
const LEVELLING: f32 = 0.0;
const EVEN_SHARE: f32 = 0.0;
const SWING_WEIGHT: f32 = 0.5;
const COMPOUND_WEIGHT: f32 = 0.5;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Cycles {
    /// Each is `(POINTS, ROWS)` and of unit length, so that a turn is an offset into one run of bytes.
    cycles: [Bytes; LENGTHS.len()],
    pub kind: Kind,
}

/// The little of a groove that has a name.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Kind {
    metre: Option<Metre>,
    swing: Option<f32>,
}

impl Kind {
    /// From zero to one.
    pub fn likeness(self, other: Self) -> f32 {
        let Some((own, theirs)) = self.metre.zip(other.metre) else { return 0.5 };
        let bar = |metre: Metre| if metre.is_compound() && !metre.is_triple() { 4 } else { metre.beats_per_bar() };
        let lilt = |kind: Self| (kind.swing.unwrap_or(1.0) - 1.2).clamp(0.0, 0.4) / 0.4;
        let differences = f32::from(bar(own) != bar(theirs))
            + COMPOUND_WEIGHT * f32::from(own.is_compound() != theirs.is_compound())
            + SWING_WEIGHT * (lilt(self) - lilt(other)).abs();
        1.0 - differences.min(1.0)
    }
}

fn folded(curves: &[Vec<f32>], beats: &[f32], length: usize) -> Bytes {
    let mut rows = ndarray::Array2::zeros((ROWS, POINTS));
    let cycles = (beats.len() - 1) / length;
    for point in 0..cycles * POINTS {
        let frame = stats::interpolate(beats, (point * length) as f32 / POINTS as f32);
        for (row, curve) in curves.iter().enumerate() {
            rows[[row, point % POINTS]] += stats::interpolate(curve, frame);
        }
    }
    let per = POINTS / length;
    for (row, weight) in rows.row_slices_mut().zip(ROW_WEIGHTS) {
        stats::remove_mean(row);
        let even: Vec<f32> = (0..per).map(|p| row[p..].iter().step_by(per).sum::<f32>() / length as f32).collect();
        row.iter_mut().enumerate().for_each(|(p, v)| *v -= EVEN_SHARE * even[p % per]);
        let r = stats::rms(row) + 1e-3;
        stats::scale(row, weight / r.powf(LEVELLING));
    }
    stats::to_unit_length(rows.values_mut());
    Bytes::new(rows.transposed().values())
}

impl Cycles {
    /// None without a steady pulse.
    pub fn new(signal: &Signal) -> Option<Self> {
        let pulse = signal.shared::<Pulse>();
        let (beats, groove) = (pulse.beats(), pulse.groove(signal));
        let period = (beats.last()? - beats.first()?) / (beats.len() - 1) as f32;
        let strokes = signal.shared::<Strokes>();
        let cycles = LENGTHS.map(|length| {
            let sigma = (BLUR_POINTS * period * length as f32 / POINTS as f32).max(0.3);
            let curves: Vec<Vec<f32>> =
                strokes.curves.row_slices().take(ROWS).map(|curve| filter::gaussian(curve, sigma)).collect();
            folded(&curves, beats, length)
        });
        Some(Self { cycles, kind: Kind { metre: groove.metre, swing: groove.swing } })
    }

    /// The cosine of the best pair of cycles at its best turn.
    pub fn compare(&self, other: &Self) -> f32 {
        let best_turn = |&([own, theirs], step): &([usize; 2], usize)| {
            let (weight, own, theirs) =
                (LENGTH_WEIGHTS[own] * LENGTH_WEIGHTS[theirs], &self.cycles[own], &other.cycles[theirs]);
            let turned = |points: usize| {
                let shift = (points * ROWS) as isize;
                own.shifted_dot(theirs, shift) + own.shifted_dot(theirs, shift - (POINTS * ROWS) as isize)
            };
            weight * (0..POINTS).step_by(step).map(turned).fold(0.0, f32::max)
        };
        MATCHES.iter().map(best_turn).fold(0.0, f32::max)
    }

    pub fn arrays(&self) -> impl Iterator<Item = NamedArray> {
        const KEYS: [&str; LENGTHS.len()] = ["cycle_of_2", "cycle_of_4", "cycle_of_8", "cycle_of_3", "cycle_of_6"];
        let (curve, point) = (Axis::numbered("curve", "curve"), Axis::numbered("point", "point of the cycle"));
        KEYS.into_iter()
            .zip(&self.cycles)
            .map(move |(key, cycle)| NamedArray::table(key, cycle.to_rows_of(ROWS).transposed(), curve, point))
    }
}
