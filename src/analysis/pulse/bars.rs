//! Bars: which beats are first, and how many make one.

use std::ops::Range;

use ndarray::Array2;

use super::onsets::{CURVES, Onsets};
use crate::dsp::{Rows, kernels, stack_rows, stats};

const BASS_SEMITONES: Range<usize> = 0..20;
const CHANGES: usize = 4;
/// What makes a downbeat. First the changes across it: of chroma over one beat and over four, of semitones over two,
/// and of the bass over one. Then each of the curves on it, and the rise of the bass from the beat before.
const CHANGE_WEIGHTS: [f32; CHANGES] = [2.0, 1.5, 1.5, 0.5];
const ONSET_WEIGHTS: [f32; CURVES] = [0.0, -0.5, 0.0, -0.75, 0.75, 0.0, 0.0, 0.25];
const BASS_RISE_WEIGHT: f32 = 0.25;
/// For a bar that is cut short or drawn out, in deviations of that evidence.
const JUMP_COST: f32 = 4.2;
/// Chords are often played ahead of their beat, by this share of it.
const ANTICIPATION: f32 = 0.12;
const PARTS_OF_A_BEAT: usize = 4;
/// The longest delay at which beats are compared.
const LAGS: usize = 22;

/// What happens on and between some beats.
pub struct Beatwise {
    /// How much each beat looks like a downbeat, standardised.
    pub evidence: Vec<f32>,
    /// `(3, LAGS)`: how alike beats are by their distance apart, in their onsets, their notes and their changes.
    pub likeness: Array2<f32>,
}

/// The root of the distance between the directions of the sums of `reach` rows before and after each row's start.
fn changes(rows: &Array2<f32>, reach: usize) -> Vec<f32> {
    let direction = |span: Range<usize>| {
        let mut sum = rows.sum_of_rows(span);
        stats::to_unit_length(&mut sum);
        sum
    };
    let change = |row: usize| {
        let [before, after] = [row.saturating_sub(reach)..row, row..rows.nrows().min(row + reach)].map(direction);
        kernels::squared_distance(&before, &after).sqrt().sqrt()
    };
    let mut changes: Vec<f32> = (1..rows.nrows()).map(change).collect();
    changes.insert(0, stats::mean(&changes));
    changes
}

/// The mean cosine between centred rows, for each distance apart.
fn likeness(mut rows: Array2<f32>) -> Vec<f32> {
    let mean = rows.mean_of_rows();
    for row in rows.row_slices_mut() {
        kernels::add_scaled(row, &mean, -1.0);
        stats::to_unit_length(row);
    }
    let at = |lag: usize| {
        let (pairs, values) = (rows.nrows().saturating_sub(lag), rows.values());
        kernels::dot(&values[..pairs * rows.ncols()], &values[values.len() - pairs * rows.ncols()..])
            / pairs.max(4) as f32
    };
    (0..LAGS).map(at).collect()
}

/// From each beat to the next. The last is as long as the one before.
pub fn spans(beats: &[f32]) -> impl Iterator<Item = Range<f32>> + Clone {
    let last = beats.last_chunk().map(|&[before, last]| last..2.0 * last - before);
    beats.array_windows().map(|&[start, end]| start..end).chain(last)
}

/// The highest value within this many frames of a time.
pub fn peak_near(curve: &[f32], frame: f32, reach: f32) -> f32 {
    let last = curve.len() - 1;
    stats::max(&curve[((frame - reach).round() as usize).min(last)..=((frame + reach).round() as usize).min(last)])
}

impl Beatwise {
    /// There must be two beats at least.
    pub fn new(onsets: &Onsets, beats: &[f32]) -> Self {
        let semitones = stack_rows(
            spans(beats).map(|span| onsets.semitones(span.start - ANTICIPATION * (span.end - span.start)..span.end)),
        );
        let fold = |row: &[f32]| -> [f32; 12] {
            std::array::from_fn(|class| row[class..].iter().step_by(12).map(|level| level * level.sqrt()).sum())
        };
        let chroma = stack_rows(semitones.row_slices().map(fold));
        let bass = stack_rows(semitones.row_slices().map(|row| &row[BASS_SEMITONES]));
        let mut changed = stack_rows(
            [(&chroma, 1), (&chroma, 4), (&semitones, 2), (&bass, 1)].map(|(rows, reach)| changes(rows, reach)),
        );
        let on_beats = |curve: &[f32]| beats.iter().map(|&beat| peak_near(curve, beat, 2.0)).collect::<Vec<f32>>();
        let mut struck = stack_rows(onsets.curves.row_slices().map(on_beats));
        let bass_level = |beat: usize| kernels::sum(&bass.row_slice(beat)[..14]);
        let mut evidence: Vec<f32> =
            (0..beats.len()).map(|beat| bass_level(beat) - bass_level(beat.saturating_sub(1))).collect();
        stats::standardise(&mut evidence);
        stats::scale(&mut evidence, BASS_RISE_WEIGHT);
        for (rows, weights) in [(&mut changed, &CHANGE_WEIGHTS[..]), (&mut struck, &ONSET_WEIGHTS[..])] {
            rows.row_slices_mut().for_each(stats::standardise);
            kernels::add_scaled(&mut evidence, &rows.mixed_by(weights), 1.0);
        }
        stats::standardise(&mut evidence);

        let parts = |span: Range<f32>| {
            let step = (span.end - span.start) / PARTS_OF_A_BEAT as f32;
            let frames = (0..PARTS_OF_A_BEAT).map(move |part| span.start + part as f32 * step);
            let at =
                |frame: f32| onsets.curves.row_slices().take(7).map(move |curve| peak_near(curve, frame, step / 2.0));
            frames.flat_map(at).collect::<Vec<f32>>()
        };
        let likeness = stack_rows([stack_rows(spans(beats).map(parts)), semitones, changed.transposed()].map(likeness));
        Self { evidence, likeness }
    }
}

/// Beats counted off into bars.
pub struct Barring {
    /// Each beat's place in its bar, from zero.
    pub places: Vec<u8>,
    /// The evidence that this gathers for each bar.
    pub clarity: f32,
}

/// The likeliest count, by Viterbi's algorithm.
pub fn count(evidence: &[f32], beats_per_bar: usize) -> Barring {
    let (mut totals, mut sources) = (vec![0.0; beats_per_bar], Vec::new());
    for &evidence in evidence {
        let leader = stats::argmax(&totals);
        let source = |place: usize| {
            let (regular, jumped) = ((place + beats_per_bar - 1) % beats_per_bar, totals[leader] - JUMP_COST);
            if totals[regular] >= jumped { (regular, totals[regular]) } else { (leader, jumped) }
        };
        let from: Vec<usize>;
        (from, totals) = (0..beats_per_bar).map(source).unzip();
        totals[0] += evidence;
        sources.push(from);
    }
    let mut place = stats::argmax(&totals);
    let (clarity, mut places) =
        (totals[place] * beats_per_bar as f32 / evidence.len().max(1) as f32, vec![0; evidence.len()]);
    for (found, from) in places.iter_mut().zip(&sources).rev() {
        (*found, place) = (place as u8, from[place]);
    }
    Barring { places, clarity }
}
