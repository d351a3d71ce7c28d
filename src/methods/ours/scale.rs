//! Scale transforms of the correlations. Stretching time turns only their phase, so they ignore tempo altogether.

use ndarray::ArrayRef2;
use realfft::num_complex::Complex32;

use crate::analysis::on_log_axis;
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::dsp::fft::Fft;
use crate::dsp::{Rows, stats};

const FIRST_S: f32 = 0.05;
const POINTS_PER_OCTAVE: usize = 96;
const ACCENT_TERMS: usize = 48;
const METRE_TERMS: usize = 99;

/// The first `terms` after the constant, for each row of `(rows, lags)`.
fn transform(correlations: &ArrayRef2<f32>, terms: usize) -> Vec<Vec<Complex32>> {
    let octaves = ((correlations.ncols() - 2) as f32 / FRAME_RATE_HZ / FIRST_S).log2();
    let points = (octaves * POINTS_PER_OCTAVE as f32) as usize / 16 * 16;
    let root_lags: Vec<f32> = (0..points).map(|point| (0.5 * point as f32 / POINTS_PER_OCTAVE as f32).exp2()).collect();
    let mut fft = Fft::new(points);
    let rows = on_log_axis(correlations, FIRST_S, POINTS_PER_OCTAVE, points);
    rows.row_slices().map(|row| fft.windowed_spectrum(row, &root_lags)[1..=terms].to_vec()).collect()
}

/// Tempo turns every pair of registers by the same phase, so their phases against each other are kept.
/// `onsets` is `(9, lags)`.
pub fn accents(onsets: &ArrayRef2<f32>) -> Vec<f32> {
    let pairs = transform(onsets, ACCENT_TERMS);
    let mut vector = Vec::new();
    for term in 0..ACCENT_TERMS {
        let together: Complex32 = pairs.iter().map(|pair| pair[term]).sum();
        for pair in &pairs {
            let turned = pair[term] * together.conj() / (together.norm() + 1e-9);
            let compressed = turned / (turned.norm() + 1e-9).sqrt();
            vector.extend([compressed.re, compressed.im]);
        }
    }
    stats::to_unit_length(&mut vector);
    vector
}

/// `flux` is `(1, lags)`.
pub fn metre(flux: &ArrayRef2<f32>) -> Vec<f32> {
    let mut vector: Vec<f32> = transform(flux, METRE_TERMS)[0].iter().map(|term| term.norm().sqrt()).collect();
    stats::to_unit_length(&mut vector);
    vector
}
