//! One way of hearing the music: beats at one level of its pulse, their metre, and how well the two suit it.

use super::bars::{self, Beatwise, peak_near};
use super::division::Division;
use super::levels::Level;
use super::onsets::{Onsets, REGISTERS};
use super::{Metre, Pulse};
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::dsp::{Rows, kernels, stats};

const BARS: [Metre; 4] = [Metre::FOUR_FOUR, Metre::THREE_FOUR, Metre::FIVE_FOUR, Metre::SEVEN_EIGHT];
/// For each of those: the distances at which its beats recur, and those of the others do not.
const BAR_LAGS: [[usize; 3]; 4] = [[2, 4, 8], [3, 6, 9], [5, 10, 15], [7, 14, 21]];
const BAR_BIASES: [f32; 4] = [0.1, 0.1, -0.05, -0.2];
/// Of the likeness of onsets, of notes and of changes at those distances, and of the downbeats' clarity.
const BAR_WEIGHTS: [f32; 4] = [1.0, 0.4, 1.0, 0.6];
/// A bar that fits less well than this is no clearer than chance.
const LEAST_BAR_FIT: f32 = 0.25;

/// Of the signs in [`Reading::new`], in their order.
const SIGN_WEIGHTS: [f32; 13] = [1.7, 0.3, 1.0, -0.4, 0.3, -2.7, -0.4, -0.6, 0.7, 0.5, 0.1, 1.2, -0.6];
const PREFERRED_BPM: f32 = 125.0;
/// Bars of three are counted faster, by this many octaves.
const TRIPLE_OCTAVES: f32 = 0.15;
/// For the square of the octaves from the preferred tempo.
const TEMPO_COST: f32 = 1.3;
/// Slower sevens than this are quarters, two bars of 7/8 long.
const SLOWEST_EIGHTHS_BPM: f32 = 180.0;

pub struct Reading {
    /// In frames.
    pub beats: Vec<f32>,
    pub pulse: Pulse,
    /// How much each beat looks like a downbeat.
    pub evidence: Vec<f32>,
    /// How alike the notes of one beat and the next are, from −1 to 1.
    pub legato: f32,
    pub merit: f32,
}

/// Of the steady ones among the beats, taken eight at a time so that accents early or late cancel out.
fn beats_per_minute(beats: &[f32]) -> f32 {
    let count = (beats.len() / 4).clamp(1, 8);
    let mut periods: Vec<f32> =
        beats.iter().zip(&beats[count..]).map(|(start, end)| (end - start) / count as f32).collect();
    let usual = stats::median(&mut periods);
    periods.retain(|period| (period / usual - 1.0).abs() < 0.08);
    60.0 * FRAME_RATE_HZ / if periods.is_empty() { usual } else { stats::mean(&periods) }
}

fn bar_fits(beatwise: &Beatwise) -> [f32; BARS.len()] {
    std::array::from_fn(|bar| {
        let recurrence = |row: &[f32]| stats::mean(&BAR_LAGS[bar].map(|lag| row[lag])) - stats::mean(&row[1..]);
        let [onsets, notes, changes] = [0, 1, 2].map(|row| recurrence(beatwise.likeness.row_slice(row)));
        let clarity = bars::count(&beatwise.evidence, BARS[bar].beats_per_bar()).clarity;
        kernels::dot(&[onsets, notes, changes, clarity], &BAR_WEIGHTS) + BAR_BIASES[bar]
    })
}

impl Reading {
    /// There must be two beats at least.
    pub fn new(onsets: &Onsets, salience: &[f32], level: &Level, beats: Vec<f32>) -> Self {
        let (beatwise, division) = (Beatwise::new(onsets, &beats), Division::new(onsets, &beats));
        let (fits, rate_bpm, is_compound) = (bar_fits(&beatwise), beats_per_minute(&beats), division.is_compound());
        let metre = match BARS[stats::argmax(&fits)] {
            Metre::FOUR_FOUR if is_compound => Metre::SIX_EIGHT,
            Metre::THREE_FOUR if is_compound => Metre::NINE_EIGHT,
            metre => metre,
        };
        let bpm = if rate_bpm > SLOWEST_EIGHTHS_BPM { rate_bpm / metre.beats_per_tempo_unit() } else { rate_bpm };

        let bass = onsets.mixed(&REGISTERS[0]);
        let heights: Vec<f32> = beats.iter().map(|&beat| peak_near(salience, beat, 1.0)).collect();
        let height = stats::mean(&heights).max(0.1);
        let [onsets, notes, changes] = [0, 1, 2].map(|row| beatwise.likeness.row_slice(row));
        let signs = [
            // The level recurs, and its beats are strong and even.
            (level.recurrence + 0.02).ln(),
            (level.spectrum + 0.02).ln(),
            height.ln(),
            kernels::city_block(&heights[1..], &heights) / heights.len() as f32 / height,
            // The bass is on the beats.
            stats::mean(&beats.iter().map(|&beat| peak_near(&bass, beat, 1.5)).collect::<Vec<f32>>()),
            // At half the true tempo each beat's onsets are like the next one's, and its notes are not.
            onsets[1],
            onsets[2],
            onsets[4],
            notes[1],
            notes[2],
            // Chords change alike every two bars.
            changes[8].max(changes[6]),
            stats::max(&fits),
            f32::from(is_compound),
        ];
        let octaves = (bpm / PREFERRED_BPM).log2() - if metre.is_triple() { TRIPLE_OCTAVES } else { 0.0 };
        let merit = kernels::dot(&signs, &SIGN_WEIGHTS) - TEMPO_COST * octaves * octaves;
        let metre = Some(metre).filter(|_| stats::max(&fits) >= LEAST_BAR_FIT);
        let pulse = Pulse { bpm: Some((10.0 * bpm).round() / 10.0), metre, swing: division.swing() };
        Self { beats, pulse, legato: notes[1], evidence: beatwise.evidence, merit }
    }
}
