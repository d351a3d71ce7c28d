//! What the network hears: where sounds rise, how loud each register is and where the harmony changes, each measured
//! against the seconds around it. Little of timbre and nothing of key is left, so what it learns from rendered music
//! carries over to recordings. `training/inputs.py` must do the same.

use std::ops::Range;

use ndarray::{Array2, ArrayRef2, ArrayView1, Axis, Zip, concatenate, s};

use crate::analysis::Signal;
use crate::analysis::spectra::{FRAME_RATE_HZ, HOP, LONG_FFT, LongSpectra, SHORT_FFT, ShortSpectra};
use crate::dsp::{Rows, filter, kernels, stack_rows};

pub const INPUTS: usize = 92;
pub const FRAMES_PER_STEP: usize = 2;
pub const STEP_RATE_HZ: f32 = FRAME_RATE_HZ / FRAMES_PER_STEP as f32;
/// So many steps of silence come before time zero, so that a stroke there is a rise like any other.
pub const LEAD_STEPS: usize = 2;

const LEVELLING_REACH_STEPS: usize = 130;
const HARMONY_REACHES_STEPS: [usize; 4] = [2, 5, 11, 24];
const BASS_SEMITONES: usize = 24;
/// Against a mean of about one. Anything fainter is as good as silent.
const FLOOR: f32 = 0.02;

/// From `(bands, frames)` of a window of this length to `(bands, steps)`.
fn roots(bands: &ArrayRef2<f32>, window: usize, steps: usize) -> Array2<f32> {
    let lead = vec![0.0; FRAMES_PER_STEP * LEAD_STEPS + window / 2 / HOP];
    stack_rows(bands.row_slices().map(|band| {
        let mut frames = [&lead, band].concat();
        frames.resize(FRAMES_PER_STEP * steps, band[band.len() - 1]);
        frames.as_chunks().0.iter().map(|[first, second]| ((first + second) / 2.0).sqrt()).collect::<Vec<f32>>()
    }))
}

fn local_mean(rows: &ArrayRef2<f32>) -> Array2<f32> {
    stack_rows(rows.row_slices().map(|row| filter::moving_mean(row, LEVELLING_REACH_STEPS)))
}

fn above(rows: &ArrayRef2<f32>, others: &ArrayRef2<f32>) -> Array2<f32> {
    Zip::from(rows).and(others).map_collect(|own, other| kernels::greater(own - other, 0.0))
}

fn rises(rows: &ArrayRef2<f32>, steps: usize) -> Array2<f32> {
    let mut rises = rows.to_owned();
    rises.slice_mut(s![.., steps..]).assign(&filter::rises(rows, steps));
    rises
}

/// The mean of the rows from each start to the next.
fn grouped(rows: &ArrayRef2<f32>, starts: impl IntoIterator<Item = usize>) -> Array2<f32> {
    let edges: Vec<usize> = starts.into_iter().chain([rows.nrows()]).collect();
    stack_rows(edges.array_windows().map(|&[start, end]| rows.slice(s![start..end, ..]).mean_of_rows()))
}

/// Each row is divided mostly by its own power and a little by the others', so that an empty one stays faint.
fn levelled(rows: Array2<f32>) -> Array2<f32> {
    let power = local_mean(&rows.pow2());
    let shared = power.mean_of_rows();
    let level = |value: &f32, own: &f32, shared: &f32| value / (own + 0.1 * shared + 0.01 * FLOOR * FLOOR).sqrt();
    Zip::from(&rows).and(&power).and_broadcast(ArrayView1::from(&shared)).map_collect(level)
}

fn logs(mut rows: Array2<f32>) -> Array2<f32> {
    kernels::scaled_log(rows.values_mut(), f32::MIN_POSITIVE, 1.0);
    rows
}

fn swells(rows: Array2<f32>) -> Array2<f32> {
    let logs = logs(rows + FLOOR);
    &logs - local_mean(&logs)
}

/// `(rows, steps + reach)`: the mean of so many steps before each.
fn trailing_means(rows: &ArrayRef2<f32>, reach: usize) -> Array2<f32> {
    let (margin, taps) = (vec![0.0; reach], vec![(reach as f32).recip(); reach]);
    let mut means = Array2::zeros((rows.nrows(), rows.ncols() + reach));
    for (means, row) in means.row_slices_mut().zip(rows.row_slices()) {
        kernels::weighted_sum_of_rows(&taps, &[&margin, row, &margin].concat(), 1, means);
    }
    means
}

fn chroma(semitones: &ArrayRef2<f32>) -> Array2<f32> {
    let mut octaves = semitones.axis_chunks_iter(Axis(0), 12);
    let lowest = octaves.next().expect("there is an octave").to_owned();
    octaves.fold(lowest, |sum, octave| sum + octave)
}

/// Between the columns of two arrays, the first transposed up by some rows. One where both are silent.
fn cosines(first: &ArrayRef2<f32>, shift: usize, second: &ArrayRef2<f32>) -> Vec<f32> {
    let products = |first: &ArrayRef2<f32>, shift: usize, second: &ArrayRef2<f32>| {
        let mut sums = vec![FLOOR * FLOOR; first.ncols()];
        for (row, values) in first.row_slices().enumerate() {
            let pairs = values.iter().zip(second.row_slice((row + shift) % second.nrows()));
            sums.iter_mut().zip(pairs).for_each(|(sum, (value, other))| *sum += value * other);
        }
        sums
    };
    let squares = products(first, 0, first).into_iter().zip(products(second, 0, second));
    products(first, shift, second).into_iter().zip(squares).map(|(sum, (a, b))| sum / (a * b).sqrt()).collect()
}

/// The columns of some [`trailing_means`] that hold what comes before each step, and what comes from it on.
fn sides(steps: usize, reach: usize) -> [Range<usize>; 2] {
    [0..steps, reach..steps + reach]
}

/// How much the notes of each register rise, and how much the chord and the bass change.
fn changes(peaks: &ArrayRef2<f32>, reach: usize) -> [Array2<f32>; 2] {
    let means = trailing_means(peaks, reach);
    let [before, after] = sides(peaks.ncols(), reach);
    let change =
        |rows: &ArrayRef2<f32>| cosines(&rows.slice(s![.., before.clone()]), 0, &rows.slice(s![.., after.clone()]));
    let distances = 1.0 - stack_rows([change(&chroma(&means)), change(&means.slice(s![..BASS_SEMITONES, ..]))]);
    [grouped(&filter::rises(&means, reach), [0, 14, 36]), distances].map(levelled)
}

/// Whether the bass is the chord's root, whether the chord has fallen a fifth, and how near both are to home.
fn roles(peaks: &ArrayRef2<f32>) -> Array2<f32> {
    const REACH: usize = HARMONY_REACHES_STEPS[2];
    let (notes, bass) = (chroma(peaks), chroma(&peaks.slice(s![..BASS_SEMITONES, ..])));
    let [note_means, bass_means] = [&notes, &bass].map(|rows| trailing_means(rows, REACH));
    let [before, after] = sides(peaks.ncols(), REACH).map(|steps| note_means.slice(s![.., steps]));
    let bass_after = bass_means.slice(s![.., REACH..]);
    let lead = |rows: &ArrayRef2<f32>, likely: usize, unlikely: usize| {
        let mut lead = cosines(rows, likely, &after);
        kernels::add_scaled(&mut lead, &cosines(rows, unlikely, &after), -1.0);
        lead
    };
    let at_home = [cosines(&bass_after, 0, &local_mean(&bass)), cosines(&after, 0, &local_mean(&notes))];
    let roles = stack_rows([lead(&bass_after, 7, 5), lead(&before, 5, 7)].into_iter().chain(at_home));
    (&roles - local_mean(&roles)) * 5.0
}

/// What stands out from the five semitones around it.
fn peaks(semitones: &ArrayRef2<f32>) -> Array2<f32> {
    let last = semitones.nrows() - 1;
    let mut around = Array2::zeros(semitones.raw_dim());
    for (row, sum) in around.row_slices_mut().enumerate() {
        (row..row + 5).for_each(|other| {
            kernels::add_scaled(sum, semitones.row_slice(other.saturating_sub(2).min(last)), 0.8 / 5.0);
        });
    }
    above(semitones, &around)
}

/// `(INPUTS, steps)`.
pub fn inputs(signal: &Signal) -> Array2<f32> {
    let steps = signal.length_samples() / (FRAMES_PER_STEP * HOP) + LEAD_STEPS;
    let mel = roots(&signal.shared::<ShortSpectra>().mel, SHORT_FFT, steps);
    let semitones = roots(&signal.shared::<LongSpectra>().semitones, LONG_FFT, steps);
    let peaks = peaks(&semitones);
    let mut groups = vec![
        levelled(grouped(&rises(&mel, 1), (0..8).chain((8..40).step_by(2)))),
        grouped(&rises(&logs(&mel / FLOOR + 1.0), 1), (0..40).step_by(4)) * 4.0,
        swells(grouped(&mel, (0..4).chain((4..40).step_by(3)))) * 2.0,
        levelled(grouped(&rises(&semitones, 2), (0..60).step_by(6))),
        swells(grouped(&semitones, (0..60).step_by(12))) * 2.0,
    ];
    groups.extend(HARMONY_REACHES_STEPS.into_iter().flat_map(|reach| changes(&peaks, reach)));
    let tonality = grouped(&peaks.pow2(), [0, 30]) / (grouped(&semitones.pow2(), [0, 30]) + FLOOR * FLOOR);
    groups.extend([roles(&peaks), tonality.sqrt() * 5.0 - 1.5, logs(grouped(&mel, [0]) + FLOOR) * 0.5]);
    concatenate(Axis(0), &groups.iter().map(|group| group.view()).collect::<Vec<_>>()).expect("all have as many steps")
}
