//! Where the feel of some music changes.
//!
//! Each block of three quarters of a second is described by how its onsets recur within two seconds, and less by its
//! timbre and its harmony. The blocks are then divided into the spans that are most alike within, at a price for each
//! span: the kernel change-point detection of Harchaoui and Cappé (2007), solved exactly by dynamic programming.

use std::ops::Range;

use ndarray::{Array2, ArrayRef2, s};

use super::spectra::{FRAME_RATE_HZ, LongSpectra, ShortSpectra};
use super::{Onsets, Signal};
use crate::dsp::{Rows, filter, filterbank, kernels, stack_rows, stats};

const BLOCK_FRAMES: usize = 64;
/// Curves and timbre are looked at in every second frame.
const BLOCK_STEPS: usize = BLOCK_FRAMES / 2;
/// From 93 ms to 2 s.
const LAGS_STEPS: Range<usize> = 4..86;
/// Eight bars at 200 BPM are a little longer.
const SHORTEST_BLOCKS: usize = 12;
pub const SHORTEST_SPAN_S: f64 = (SHORTEST_BLOCKS * BLOCK_FRAMES) as f64 / FRAME_RATE_HZ as f64;
/// In the units of the likeness of two blocks, whose rhythm gives it one at most.
const SPAN_PRICE: f64 = 3.9;
const TIMBRE_WEIGHT: f32 = 0.5;
/// A change of key tells two slow pieces apart, whose onsets say little.
const HARMONY_WEIGHT: f32 = 0.25;
/// A block whose onsets recur less than this is like no other.
const FAINT_RECURRENCE: f32 = 0.005;
/// Timbre is measured against how much it usually changes over so many blocks.
const TIMBRE_REACH_BLOCKS: usize = 3;
/// In the square of that measure: so far apart, two blocks have 1/e of the likeness.
const TIMBRE_WIDTH: f32 = 3.0;
/// Of the mel magnitudes: the level of dither.
const SILENT_LEVEL: f32 = 0.03;
/// The share of a span's blocks that must sound, which they do in the slowest of metronomes.
const LEAST_SOUNDING_SHARE: f32 = 0.3;

/// `(blocks, curves × lags)`: the mean product of each curve with itself, a lag apart about the block's steps.
fn recurrences(onsets: &Onsets, blocks: usize) -> Array2<f32> {
    let margin = [0.0; LAGS_STEPS.end];
    let curves = onsets.curves.pooled_columns(2);
    let curves = stack_rows(curves.row_slices().map(|curve| {
        let mut curve = curve.to_vec();
        stats::standardise(&mut curve);
        [&margin, &curve[..], &margin].concat()
    }));
    let gain = ((Onsets::CURVES * LAGS_STEPS.len()) as f32).sqrt().recip() / BLOCK_STEPS as f32;
    stack_rows((0..blocks).map(|block| {
        let start = margin.len() + block * BLOCK_STEPS;
        let products = curves.row_slices().flat_map(|curve| {
            let from = |first: usize| kernels::load::<BLOCK_STEPS>(curve, first);
            let product = move |lag: usize| {
                kernels::sum_pairs(from(start - lag / 2), from(start + lag.div_ceil(2)), |a, b| a * b)
            };
            LAGS_STEPS.map(move |lag| gain * product(lag))
        });
        let mut products: Vec<f32> = products.collect();
        let length = (kernels::dot(&products, &products) + FAINT_RECURRENCE).sqrt();
        stats::scale(&mut products, length.recip());
        products
    }))
}

/// `(blocks, terms)`: the cepstra of each block's levels and of how much they change. `power` is `(bands, steps)`.
fn timbres(power: &ArrayRef2<f32>, blocks: usize) -> Array2<f32> {
    let gain = stats::mean(power.values()).max(1e-20).recip();
    let mut levels = power.mapv(|power| power * gain + 1e-5);
    kernels::scaled_log(levels.values_mut(), f32::MIN_POSITIVE, 0.5);
    let levels = stack_rows((0..levels.nrows() / 2).map(|pair| levels.sum_of_rows(2 * pair..2 * pair + 2)));
    let cepstra = [filter::changes(&levels, 1).abs(), levels].map(|rows| {
        filterbank::dct(&rows.pooled_columns(BLOCK_STEPS).slice(s![.., ..blocks]).to_owned(), 0..rows.nrows())
    });
    let count: usize = cepstra.iter().map(|terms| terms.nrows()).sum();
    let evened = cepstra.iter().flat_map(|terms| terms.row_slices()).map(|term| {
        let changes = term.iter().zip(&term[TIMBRE_REACH_BLOCKS..]).map(|(early, late)| (late - early).powi(2));
        let usual = (count as f32 * (stats::median(&mut changes.collect::<Vec<f32>>()) + 1e-3)).sqrt();
        term.iter().map(|value| value / usual).collect::<Vec<f32>>()
    });
    stack_rows(evened).transposed()
}

/// `(blocks, 12)`: the pitch classes about their mean, with a length of one. `semitones` is `(60, frames)`.
fn harmonies(semitones: &Array2<f32>) -> Array2<f32> {
    let mut blocks =
        filterbank::chroma(&semitones.pow2()).pooled_columns(BLOCK_FRAMES).mapv_into(f32::sqrt).transposed();
    for block in blocks.row_slices_mut() {
        stats::remove_mean(block);
        stats::to_unit_length(block);
    }
    blocks
}

/// The first block of each span, and then the end. `likeness` is of a block and one that is not later.
fn boundaries(blocks: usize, likeness: impl Fn(usize, usize) -> f32) -> Vec<usize> {
    // For each start, the sum of the likenesses of all pairs from there to the end in hand.
    let (mut within, mut merits, mut starts) = (vec![0.0; blocks], vec![0.0], vec![0]);
    for last in 0..blocks {
        let mut with_last = -f64::from(likeness(last, last));
        for start in (0..=last).rev() {
            with_last += 2.0 * f64::from(likeness(last, start));
            within[start] += with_last;
        }
        let end = last + 1;
        let merit = |start: usize| merits[start] + within[start] / (end - start) as f64 - SPAN_PRICE;
        let later = SHORTEST_BLOCKS..(end + 1).saturating_sub(SHORTEST_BLOCKS);
        let best = later.fold(0, |best, start| if merit(start) > merit(best) { start } else { best });
        merits.push(merit(best));
        starts.push(best);
    }
    let mut edges: Vec<usize> = std::iter::successors(Some(blocks), |&end| (end > 0).then(|| starts[end])).collect();
    edges.reverse();
    edges
}

/// In frames, in order, and without the silence between them.
pub fn spans(signal: &Signal) -> Vec<Range<usize>> {
    let spectra = signal.shared::<ShortSpectra>();
    let blocks = (spectra.mel_power.ncols() - 1) / BLOCK_STEPS;
    let (rhythms, timbres) = (recurrences(&signal.shared::<Onsets>(), blocks), timbres(&spectra.mel_power, blocks));
    let harmonies = harmonies(&signal.shared::<LongSpectra>().semitones);
    let edges = boundaries(blocks, |own, other| {
        let apart = kernels::squared_distance(timbres.row_slice(own), timbres.row_slice(other));
        kernels::dot(rhythms.row_slice(own), rhythms.row_slice(other))
            + TIMBRE_WEIGHT * kernels::exp(-apart / TIMBRE_WIDTH)
            + HARMONY_WEIGHT * kernels::dot(harmonies.row_slice(own), harmonies.row_slice(other))
    });
    let levels = spectra.mel.pooled_columns(BLOCK_FRAMES).mean_of_rows();
    let sounding = |&[start, end]: &[usize; 2]| {
        let heard: Vec<usize> = (start..end).filter(|&block| levels[block] * spectra.mel_mean > SILENT_LEVEL).collect();
        let (first, after) = (*heard.first()?, heard.last()? + 1);
        let end_frame = if after == blocks { spectra.mel.ncols() } else { after * BLOCK_FRAMES };
        let is_music = heard.len() as f32 >= LEAST_SOUNDING_SHARE * (after - first) as f32;
        (is_music && after - first >= SHORTEST_BLOCKS / 2).then_some(first * BLOCK_FRAMES..end_frame)
    };
    edges.array_windows().filter_map(sounding).collect()
}
