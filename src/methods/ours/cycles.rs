//! What each register does through a cycle of some beats. Unlike a correlation, this keeps the order of the onsets.

use std::num::NonZero;

use serde::{Deserialize, Serialize};

use crate::analysis::{Axis, Metre, NamedArray, Onsets, Pulse, Readings, Signal};
use crate::dsp::{Rows, filter, stack_rows, stats};
use crate::methods::compact::Bytes;

const POINTS: usize = 96;
const ROWS: usize = Onsets::CURVES;
/// In points.
const BLUR: f32 = 0.3;
/// So much of a cycle is taken to lie between the onsets.
const FLOOR_SHARE: f32 = 0.2;
/// So much of what every beat shares is taken out, since it says little of the groove.
const EVEN_SHARE: f32 = 0.8;
const SWING_WEIGHT: f32 = 0.5;

struct Length {
    key: &'static str,
    beats: usize,
    /// A longer cycle has more to differ in, and a cycle of six suits too much, so their cosines are evened out.
    weight: f32,
    /// The step by which one is turned against another: half a beat of the shortest that it is compared with.
    turn_points: usize,
}

const LENGTHS: [Length; 3] = [
    Length { key: "cycle_of_4", beats: 4, weight: 1.0, turn_points: 12 },
    Length { key: "cycle_of_8", beats: 8, weight: 1.1, turn_points: 12 },
    Length { key: "cycle_of_6", beats: 6, weight: 0.9, turn_points: 16 },
];
pub const CYCLES: usize = LENGTHS.len();

/// Whether two of the lengths may be the same stretch of music. Four beats are eight at double the tempo.
pub fn are_comparable(own: usize, theirs: usize) -> bool {
    LENGTHS[own].turn_points == LENGTHS[theirs].turn_points
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Cycles {
    /// Each is `(POINTS, ROWS)` and as long as its weight, so that a turn is an offset into one run of bytes.
    pub cycles: [Bytes; CYCLES],
    pub kind: Kind,
}

/// The little of a groove that has a name.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Kind {
    metre: Option<Metre>,
    swing: Option<f32>,
}

/// A [`Kind`], or the lack of one, as it is compared.
#[derive(Clone, Copy)]
pub struct Gist {
    pub has_pulse: bool,
    /// The same number for metres that are felt alike.
    pub bar: Option<NonZero<u8>>,
    /// Its difference from another's is what their swings cost in likeness.
    pub lilt: f32,
}

impl Gist {
    #[inline]
    pub fn of(kind: Option<Kind>) -> Self {
        let bar = |metre: Metre| {
            let beats = if metre.is_compound() && !metre.is_triple() { 4 } else { metre.beats_per_bar() };
            NonZero::new(2 * beats as u8 + u8::from(metre.is_compound()))
        };
        let swing = kind.and_then(|kind| kind.swing).unwrap_or(1.0);
        Self {
            has_pulse: kind.is_some(),
            bar: kind.and_then(|kind| bar(kind.metre?)),
            lilt: SWING_WEIGHT * ((swing - 1.2).clamp(0.0, 0.4) / 0.4),
        }
    }

    /// From zero to one, and half if either has no clear bar.
    #[inline(always)]
    pub fn likeness(self, other: Self) -> f32 {
        let if_known = if self.bar == other.bar { 1.0 - (self.lilt - other.lilt).abs() } else { 0.0 };
        if self.bar.is_some() & other.bar.is_some() { if_known } else { 0.5 }
    }
}

/// The mean of each curve through all the cycles, with its peaks flattened so that soft onsets count. Every curve
/// counts the same.
fn folded(onsets: &Onsets, beats: &[f32], length: &Length) -> Bytes {
    let (points_per_beat, period) =
        (POINTS / length.beats, (beats[beats.len() - 1] - beats[0]) / (beats.len() - 1) as f32);
    let points = 0..(beats.len() - 1) * points_per_beat;
    let frames: Vec<f32> =
        points.map(|point| stats::interpolate(beats, point as f32 / points_per_beat as f32)).collect();
    let fold = |curve: &[f32]| {
        let (curve, mut row) =
            (filter::gaussian(curve, (BLUR * period / points_per_beat as f32).max(0.3)), [0.0; POINTS]);
        frames.iter().enumerate().for_each(|(point, &frame)| row[point % POINTS] += stats::interpolate(&curve, frame));
        // A passage has few cycles, so its last one counts although it is cut short.
        let count = |point: usize| frames.len().saturating_sub(point).div_ceil(POINTS).max(1);
        row = std::array::from_fn(|point| row[point] / count(point) as f32);
        let floor = stats::quantile(&mut row.clone(), FLOOR_SHARE);
        row = row.map(|level| (level - floor).max(0.0).sqrt());
        stats::remove_mean(&mut row);
        let even = |point: usize| {
            row[point % points_per_beat..].iter().step_by(points_per_beat).sum::<f32>() / length.beats as f32
        };
        let mut row: [f32; POINTS] = std::array::from_fn(|point| row[point] - EVEN_SHARE * even(point));
        stats::to_unit_length(&mut row);
        row
    };
    let mut rows = stack_rows(onsets.curves.row_slices().map(fold));
    stats::to_unit_length(rows.values_mut());
    Bytes::new((rows * length.weight).transposed().values())
}

impl Cycles {
    /// None without a steady pulse.
    pub fn new(signal: &Signal) -> Option<Self> {
        let readings = signal.shared::<Readings>();
        let (beats, Pulse { metre, swing, .. }) = (readings.beats(), readings.pulse());
        (!beats.is_empty()).then(|| Self {
            cycles: LENGTHS.each_ref().map(|length| folded(&signal.shared::<Onsets>(), &beats, length)),
            kind: Kind { metre, swing },
        })
    }

    /// From those of an older version, which had half as many points.
    pub fn doubled(self) -> Self {
        let double = |cycle: &Bytes, length: &Length| {
            let old = cycle.to_vec();
            let between = |place: usize| {
                let [point, row] = [place / ROWS, place % ROWS];
                let [before, after] = [point / 2, point.div_ceil(2)].map(|point| old[(point * ROWS + row) % old.len()]);
                before + after
            };
            let mut values: Vec<f32> = (0..POINTS * ROWS).map(between).collect();
            stats::to_unit_length(&mut values);
            stats::scale(&mut values, length.weight);
            Bytes::new(&values)
        };
        Self { cycles: std::array::from_fn(|cycle| double(&self.cycles[cycle], &LENGTHS[cycle])), ..self }
    }

    /// One of the cycles from each of its starting points.
    pub fn turns(&self, cycle: usize) -> impl Iterator<Item = Bytes> {
        (0..POINTS).step_by(LENGTHS[cycle].turn_points).map(move |points| {
            let mut turned = self.cycles[cycle].clone();
            turned.values.rotate_left(points * ROWS);
            turned
        })
    }

    /// The product of the best pair of cycles at its best turn.
    pub fn compare(&self, other: &Self) -> f32 {
        let best_turn = |[own, theirs]: [usize; 2]| {
            self.cycles[own].best_turned_dot(&other.cycles[theirs], POINTS / LENGTHS[own].turn_points)
        };
        let pairs = (0..CYCLES * CYCLES).map(|pair| [pair / CYCLES, pair % CYCLES]);
        pairs.filter(|&[own, theirs]| are_comparable(own, theirs)).map(best_turn).fold(0.0, f32::max)
    }

    pub fn arrays(&self) -> impl Iterator<Item = NamedArray> {
        let (curve, point) = (Axis::numbered("curve", "curve"), Axis::numbered("point", "point of the cycle"));
        LENGTHS.iter().zip(&self.cycles).map(move |(length, cycle)| {
            NamedArray::table(length.key, cycle.to_rows_of(ROWS).transposed(), curve, point)
        })
    }
}
