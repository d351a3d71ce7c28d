//! Gkiokas, Katsouros and Carayannis, "ILSP audio music similarity algorithm for MIREX 2011".
//!
//! Constant-Q transform, harmonic and percussive separation, chroma from the one part and eight bands from the other,
//! a bank of resonators from 40 to 250 BPM over each, and the product of the two results. Tracks are compared by the
//! best cosine over tempo scalings.
//!
//! Departures from the paper:
//! - Pre-emphasis, the exponent 1.2, the logarithm of the bands and their even spacing in pitch follow the authors'
//!   later code, where the paper is silent or says "mel".
//! - Bins a semitone apart from the paper's 25 Hz lie 35 cents above Western pitches, so a note spreads over two
//!   classes.
//! - The top bin is left out of the chroma.
//! - The resonators' convolution is circular: an excerpt's end stands in for what came before its start.
//! - Segments are averaged, not summed: their number depends on the tempo.
//! - The paper's scaling is one-sided. Both directions are tried, in steps of 1 %, over the range that they share.
//! - For speed, the bins of each octave above 500 Hz share one hop, and neighbouring tempi one pulse shape. Everything
//!   after the transform runs at half the paper's frame rate, so the median over time is of five frames.

use std::ops::RangeInclusive;

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::Balance;
use super::compact::HalfFloats;
use super::metric::{Metric, measure_each};
use crate::analysis::{Axis, Feature, NamedArray, Signal};
use crate::dsp::filterbank::triangle;
use crate::dsp::{Rows, cqt, hpss, kernels, resonator, stats};

pub const SOURCE: &str = "Gkiokas, Katsouros and Carayannis 2011";
pub const TEMPO_AXIS: Axis = Axis::even("bpm", "tempo, BPM", SLOWEST_BPM, 1.0);

const TEMPI_BPM: RangeInclusive<usize> = 40..=250;
const SLOWEST_BPM: f32 = *TEMPI_BPM.start() as f32;
const FASTEST_BPM: f32 = *TEMPI_BPM.end() as f32;
const LOWEST_HZ: f32 = 25.0;
const BINS: usize = 92;
const BANDS: usize = 8;
const BAND_CORNER_BINS: [f32; BANDS + 2] = [0.0, 10.0, 20.0, 30.0, 40.0, 51.0, 61.0, 71.0, 81.0, 91.0];
const SCALINGS_PERCENT: RangeInclusive<usize> = 80..=120;

/// For each tempo, the resonator's response in each segment.
struct Responses {
    bands: Vec<Vec<f32>>,
    chroma: Vec<Vec<f32>>,
}

impl Responses {
    fn new(samples: &[f32]) -> Self {
        let emphasised = samples[1..].iter().zip(samples).map(|(sample, last)| sample - 0.97 * last);
        let mut spectrogram = cqt::magnitudes(emphasised, LOWEST_HZ, BINS, resonator::FRAME_RATE_HZ);
        kernels::power_law(spectrogram.values_mut(), 1.0, 1.2);

        let mut chroma = Array2::zeros((cqt::BINS_PER_OCTAVE, spectrogram.ncols()));
        let mut bands = Array2::zeros((BANDS, spectrogram.ncols()));
        hpss::separate(&spectrogram, |parts| {
            if parts.bin + 1 < BINS {
                let row = chroma.row_slice_mut(parts.bin % cqt::BINS_PER_OCTAVE);
                kernels::add_scaled(&mut row[parts.first_frame..], parts.harmonic, 1.0);
            }
            for (row, &corners) in bands.row_slices_mut().zip(BAND_CORNER_BINS.array_windows()) {
                let weight = triangle(parts.bin as f32, corners);
                if weight > 0.0 {
                    kernels::add_scaled(&mut row[parts.first_frame..], parts.percussive, weight);
                }
            }
        });
        let floor = 1e-6 * stats::mean(bands.values()).max(1e-20);
        kernels::scaled_log(bands.values_mut(), floor, std::f32::consts::LOG10_E);
        Self {
            bands: resonator::segment_responses::<BANDS>(&bands, TEMPI_BPM),
            chroma: resonator::segment_responses::<{ cqt::BINS_PER_OCTAVE }>(&chroma, TEMPI_BPM),
        }
    }
}

/// How the periodicity vector changes: `(tempi, columns)`, with the columns spread across the signal.
pub fn tempogram(signal: &Signal, columns: usize) -> Array2<f32> {
    let Responses { bands, chroma } = Responses::new(signal.samples());
    let mut tempogram = Array2::from_shape_fn((bands.len(), columns), |(tempo, column)| {
        // Segment n ends its comb's reach in periods 2n to 2n + 8, so it hears periods 2n − 7 to 2n + 8.
        let periods = (column as f32 + 0.5) / columns as f32 * signal.duration_s() * TEMPO_AXIS.at(tempo as f32) / 60.0;
        stats::interpolate(&bands[tempo], periods / 2.0) * stats::interpolate(&chroma[tempo], periods / 2.0)
    });
    stats::to_unit_peak(tempogram.values_mut());
    tempogram
}

/// Both parts have a peak of one.
#[derive(Serialize, Deserialize)]
pub struct Periodicity {
    bands: HalfFloats,
    chroma: HalfFloats,
}

impl Periodicity {
    pub fn percussive(&self) -> NamedArray {
        NamedArray::curve("bands", &self.bands.to_vec(), TEMPO_AXIS)
    }

    pub fn harmonic(&self) -> NamedArray {
        NamedArray::curve("chroma", &self.chroma.to_vec(), TEMPO_AXIS)
    }

    pub fn product(&self) -> NamedArray {
        let mut product: Vec<f32> = self.bands.to_vec().iter().zip(self.chroma.to_vec()).map(|(a, b)| a * b).collect();
        stats::to_unit_peak(&mut product);
        NamedArray::curve("product", &product, TEMPO_AXIS)
    }
}

impl Feature for Periodicity {
    const KEY: &'static str = "periodicity";
    const VERSION: u32 = 2;
    const OLDEST_USABLE_VERSION: u32 = 1;
    const IS_WORTH_UPDATING: bool = false;

    fn extract(signal: &Signal) -> Self {
        let responses = Responses::new(signal.samples());
        let [bands, chroma] = [responses.bands, responses.chroma].map(|tempi| {
            let mut means: Vec<f32> = tempi.iter().map(|segments| stats::mean(segments)).collect();
            stats::to_unit_peak(&mut means);
            HalfFloats::new(&means)
        });
        Self { bands, chroma }
    }

    fn describe(&self) -> Vec<NamedArray> {
        vec![self.percussive(), self.harmonic(), self.product()]
    }
}

pub struct ScaledCosine;

/// One minus the cosine, as half the squared distance of the unit vectors, which keeps its digits near zero.
fn cosine_distance(a: &[f32], b: &[f32]) -> f32 {
    let [a_scale, b_scale] = [a, b].map(|values| kernels::dot(values, values).sqrt().max(1e-12).recip());
    0.5 * kernels::sum_pairs(a, b, |a, b| (a * a_scale - b * b_scale).powi(2))
}

/// The least distance between `a(t)` and `b(r·t)`.
fn least_scaled_distance(a: &[f32], b: &[f32]) -> f32 {
    let mut scaled = Vec::with_capacity(a.len());
    let distances = SCALINGS_PERCENT.map(|percent| {
        let ratio = percent as f32 / 100.0;
        let shared_bpm = (SLOWEST_BPM / ratio).max(SLOWEST_BPM).ceil()..=(FASTEST_BPM / ratio).min(FASTEST_BPM);
        let shared = (shared_bpm.start() - SLOWEST_BPM) as usize..(shared_bpm.end() - SLOWEST_BPM) as usize + 1;
        scaled.clear();
        scaled.extend(
            shared.clone().map(|index| stats::interpolate(b, ratio * TEMPO_AXIS.at(index as f32) - SLOWEST_BPM)),
        );
        cosine_distance(&a[shared], &scaled)
    });
    distances.fold(f32::INFINITY, f32::min)
}

/// On an axis of log tempo in steps of 1 %, a scaling is a shift.
const LOG_STEP: f32 = 0.01;
const LOG_POINTS: usize = 183;
const WIDEST_LOG_SHIFT: usize = 22;

impl Metric for ScaledCosine {
    type Feature = Periodicity;
    type Model = Vec<f32>;
    type Sketch = [f32; LOG_POINTS];

    fn fit(_sample: &[Periodicity]) -> Self {
        Self
    }

    fn model(&self, feature: Periodicity, _packed: Option<&[u8]>) -> Vec<f32> {
        feature.product().values.row_slice(0).to_vec()
    }

    fn distance(&self, a: &Vec<f32>, b: &Vec<f32>, _balance: Balance) -> f32 {
        least_scaled_distance(a, b).min(least_scaled_distance(b, a))
    }

    fn sketch(&self, model: &Vec<f32>) -> Self::Sketch {
        std::array::from_fn(|point| {
            let bpm = SLOWEST_BPM * kernels::exp(LOG_STEP * point as f32);
            stats::interpolate(model, bpm - SLOWEST_BPM) * bpm.sqrt()
        })
    }

    fn rough_distances(&self, query: &Vec<f32>, _balance: Balance, sketches: &[&Self::Sketch]) -> Vec<f32> {
        let query = self.sketch(query);
        measure_each(sketches, |sketch| {
            let best_cosine = |later: &[f32], earlier: &[f32]| {
                let [mut later_energy, mut earlier_energy] = [later, earlier].map(|all| kernels::dot(all, all));
                (0..=WIDEST_LOG_SHIFT).fold(0.0, |best: f32, shift| {
                    let cosine = kernels::dot(&later[shift..], earlier) / (later_energy * earlier_energy).sqrt();
                    later_energy -= later[shift].powi(2);
                    earlier_energy -= earlier[LOG_POINTS - 1 - shift].powi(2);
                    best.max(cosine)
                })
            };
            1.0 - best_cosine(&query, sketch).max(best_cosine(sketch, &query))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{drums, signal};

    fn vector(pattern: &str, bpm: f32) -> Vec<f32> {
        ScaledCosine.model(Periodicity::extract(&signal(drums(pattern, bpm, 20.0))), None)
    }

    #[test]
    fn a_steady_beat_peaks_at_its_tempo() {
        for bpm in [132.0, 171.0] {
            assert!((TEMPO_AXIS.at(stats::argmax(&vector("k...", bpm)) as f32) - bpm).abs() <= 1.0);
        }
    }

    #[test]
    fn a_faster_take_is_nearer_than_another_metre_at_the_same_tempo() {
        let [rock, faster, waltz] = [vector("k.h.s.h.", 100.0), vector("k.h.s.h.", 113.0), vector("k..h..s..", 133.3)];
        let distance = |other| ScaledCosine.distance(&rock, other, Balance::default());
        assert!(distance(&faster) < 0.5 * distance(&waltz));
    }

    #[test]
    fn the_tempogram_follows_a_change_of_tempo() {
        let tempogram = tempogram(&signal([drums("k...", 140.0, 20.0), drums("k...", 180.0, 20.0)].concat()), 4);
        let peak_bpm =
            |column| TEMPO_AXIS.at(stats::argmax(&tempogram.slice(ndarray::s![85.., column]).to_vec()) as f32 + 85.0);
        assert!((peak_bpm(1) - 140.0).abs() <= 2.0 && (peak_bpm(3) - 180.0).abs() <= 2.0);
    }
}
