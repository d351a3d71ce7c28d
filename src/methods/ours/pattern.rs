//! The correlations on an axis of log delay, where a change of tempo is a shift.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::analysis::{Axis, NamedArray, Spacing};
use crate::analysis::{Correlations, on_log_axis};
use crate::dsp::{Rows, kernels, stack_rows, stats};
use crate::methods::compact::Bytes;

const OCTAVES: usize = 5;
const FINE_PER_OCTAVE: usize = 32;
const COARSE_PER_OCTAVE: usize = FINE_PER_OCTAVE / 2;
/// In fine steps: from 0.62 to 1.6 times.
const WIDEST_SHIFT: usize = 22;
/// Beyond 21 % a chance match grows likelier, so a cosine is marked down, by this much at the widest shift.
const FREE_SHIFT: usize = 9;
const WIDEST_PENALTY: f32 = 0.08;
/// Within 4 %, two tempi are the same.
const SAME_TEMPO_SHIFT: usize = 2;

/// One of the [`Correlations`] within a pattern.
struct Layer {
    key: &'static str,
    of: fn(&Correlations) -> &Array2<f32>,
    rows: usize,
    first_s: f32,
    /// Its share of the similarity of two patterns.
    share: f32,
}

const FINE: [Layer; 2] = [
    Layer { key: "onsets", of: |all| &all.onsets, rows: 9, first_s: 0.125, share: 0.24 },
    Layer { key: "flux", of: |all| &all.flux, rows: 1, first_s: 0.25, share: 0.14 },
];
const COARSE: [Layer; 4] = [
    Layer { key: "loudness", of: |all| &all.loudness, rows: 9, first_s: 0.125, share: 0.2 },
    Layer { key: "accents", of: |all| &all.accents, rows: 9, first_s: 0.125, share: 0.14 },
    Layer { key: "notes", of: |all| &all.notes, rows: 9, first_s: 0.125, share: 0.14 },
    Layer { key: "harmony", of: |all| &all.harmony, rows: 1, first_s: 0.25, share: 0.14 },
];
const FINE_ROWS: usize = 10;
const COARSE_ROWS: usize = 28;

/// Both stacks of layers lie delay by delay, so that a shift is an offset into one run of bytes.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Pattern {
    fine: Bytes,
    coarse: Bytes,
}

/// Cosines between two patterns.
#[derive(Clone, Copy)]
pub struct Match {
    pub at_any_tempo: f32,
    pub at_same_tempo: f32,
    /// The second's tempo over the first's at the best shift.
    pub tempo_ratio: f32,
}

/// For a shift in fine steps.
#[inline]
pub fn penalty(shift: usize) -> f32 {
    WIDEST_PENALTY * shift.saturating_sub(FREE_SHIFT) as f32 / (WIDEST_SHIFT - FREE_SHIFT) as f32
}

fn stack(correlations: &Correlations, layers: &[Layer], per_octave: usize) -> Bytes {
    let resampled = layers.iter().map(|layer| {
        let mut rows = on_log_axis((layer.of)(correlations), layer.first_s, per_octave, OCTAVES * per_octave);
        stats::to_unit_length(rows.values_mut());
        stats::scale(rows.values_mut(), layer.share.sqrt());
        rows
    });
    let resampled: Vec<Array2<f32>> = resampled.collect();
    Bytes::new(stack_rows(resampled.iter().flat_map(|layer| layer.row_slices())).transposed().values())
}

impl Pattern {
    pub fn new(correlations: &Correlations) -> Self {
        Self {
            fine: stack(correlations, &FINE, FINE_PER_OCTAVE),
            coarse: stack(correlations, &COARSE, COARSE_PER_OCTAVE),
        }
    }

    pub fn coarsened(&self, step_share: f32) -> Self {
        Self { fine: self.fine.coarsened(step_share), coarse: self.coarse.coarsened(step_share) }
    }

    /// Calls `recode` on each stack, with how many values it has at one delay.
    pub fn recode(&mut self, recode: fn(&mut Bytes, usize)) {
        recode(&mut self.fine, FINE_ROWS);
        recode(&mut self.coarse, COARSE_ROWS);
    }

    /// All layers move by one shift: a tempo that suits the drums must suit the bass as well.
    pub fn compare(&self, other: &Self) -> Match {
        const COARSE_REACH: usize = WIDEST_SHIFT.div_ceil(2);
        let coarse: [f32; 2 * COARSE_REACH + 1] = self.coarse.shifted_dots(&other.coarse, COARSE_ROWS);
        let fine: [f32; 2 * WIDEST_SHIFT + 1] = self.fine.shifted_dots(&other.fine, FINE_ROWS);
        let cosines: [f32; 2 * WIDEST_SHIFT + 1] = std::array::from_fn(|index| {
            let shift = index as isize - WIDEST_SHIFT as isize;
            let twice_coarse = (2 * COARSE_REACH).saturating_add_signed(shift);
            let between = 0.5 * (coarse[twice_coarse / 2] + coarse[twice_coarse.div_ceil(2)]);
            fine[index] + between - penalty(shift.unsigned_abs())
        });
        let best = stats::argmax(&cosines);
        Match {
            at_any_tempo: cosines[best],
            at_same_tempo: stats::max(&cosines[WIDEST_SHIFT - SAME_TEMPO_SHIFT..=WIDEST_SHIFT + SAME_TEMPO_SHIFT]),
            tempo_ratio: ((stats::refine_peak(&cosines, best) - WIDEST_SHIFT as f32) / FINE_PER_OCTAVE as f32).exp2(),
        }
    }

    /// The cosine of each register's correlations with itself, from low to high, once this tempo ratio is taken out.
    pub fn compare_registers(&self, other: &Self, tempo_ratio: f32) -> [f32; 3] {
        let cosine = |own: &Bytes, theirs: &Bytes, rows: usize, per_octave: usize, picked: &[usize]| {
            let shift = (tempo_ratio.log2() * per_octave as f32).round() as isize;
            let [own, theirs] = [(own, shift), (theirs, -shift)].map(|(bytes, skipped)| {
                let points = bytes.values.chunks(rows).skip(skipped.max(0) as usize);
                let shared = points.take(OCTAVES * per_octave - shift.unsigned_abs());
                let mut values: Vec<f32> =
                    shared.flat_map(|point| picked.iter().map(|&row| f32::from(point[row]))).collect();
                stats::to_unit_length(&mut values);
                values
            });
            kernels::dot(&own, &theirs)
        };
        [0, 4, 8].map(|row| {
            let fine = cosine(&self.fine, &other.fine, FINE_ROWS, FINE_PER_OCTAVE, &[row]);
            fine.midpoint(cosine(
                &self.coarse,
                &other.coarse,
                COARSE_ROWS,
                COARSE_PER_OCTAVE,
                &[row, row + 9, row + 18],
            ))
        })
    }

    pub fn outline(&self) -> Outline {
        // Registers against themselves and the two single rows hold most of a pattern.
        let coarse = self.coarse.to_rows_of(COARSE_ROWS);
        let fine = self.fine.to_rows_of(FINE_ROWS);
        let mut values = Vec::with_capacity(coarse.nrows() * OUTLINE_ROWS);
        for (point, coarse) in coarse.row_slices().enumerate() {
            let fine: [f32; FINE_ROWS] = std::array::from_fn(|row| fine[[2 * point, row]] + fine[[2 * point + 1, row]]);
            let fine = fine.map(|sum| sum * std::f32::consts::FRAC_1_SQRT_2);
            values.extend([fine[9], coarse[27]]);
            for layer in [&fine[..9], &coarse[..9], &coarse[9..18], &coarse[18..27]] {
                values.extend([
                    layer[0],
                    (layer[4] + layer[5] + layer[7] + layer[8]) / 2.0,
                    (layer[1] + layer[2] + layer[3] + layer[6]) / 2.0,
                ]);
            }
        }
        Outline(Bytes::new(&values))
    }

    pub fn arrays(&self) -> Vec<NamedArray> {
        let mut arrays = Vec::new();
        for (bytes, layers, per_octave) in
            [(&self.fine, &FINE[..], FINE_PER_OCTAVE), (&self.coarse, &COARSE, COARSE_PER_OCTAVE)]
        {
            let stack = bytes.to_rows_of(layers.iter().map(|layer| layer.rows).sum()).transposed();
            let mut rows = stack.row_slices();
            for layer in layers {
                let spacing = Spacing::Octaves { points_per_octave: per_octave as f32 };
                let lags = Axis { spacing, ..Axis::lags(layer.first_s) };
                let pairs = Axis::numbered("register_pair", "pair of registers");
                arrays.push(NamedArray::table(layer.key, stack_rows(rows.by_ref().take(layer.rows)), pairs, lags));
            }
        }
        arrays
    }
}

const OUTLINE_ROWS: usize = 14;
/// In coarse steps, either way.
pub const OUTLINE_REACH: usize = WIDEST_SHIFT / 2;
pub const OUTLINE_SHIFTS: usize = 2 * OUTLINE_REACH + 1;

/// A pattern at under a third of its size, for shortlists.
pub struct Outline(pub Bytes);

impl Outline {
    /// The products with an axis among outlines, at each shift in coarse steps.
    pub fn shifted_dots(&self, axis: &Bytes) -> [f32; OUTLINE_SHIFTS] {
        self.0.shifted_dots(axis, OUTLINE_ROWS)
    }
}
