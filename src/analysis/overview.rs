//! What every track needs whatever the method: its tempo and typical bar, its loudness, where to start an audition,
//! a glyph for the list, and a fingerprint that finds its copies.

use ndarray::{ArrayRef2, s};
use serde::{Deserialize, Serialize};

use super::spectra::{FRAME_RATE_HZ, ShortSpectra};
use super::summary::{GLYPH_POINTS, Glyph, Summary};
use super::{Axis, Correlations, Fingerprint, Readings};
use super::{Feature, NamedArray, Signal};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, filter, kernels, mixture, stats};

pub const HIGHLIGHT_S: f32 = 10.0;

#[derive(Serialize, Deserialize)]
pub struct Overview {
    pub summary: Summary,
    pub fingerprint: Fingerprint,
}

impl Feature for Overview {
    const KEY: &'static str = "overview";
    const VERSION: u32 = Summary::VERSION;
    const OLDEST_USABLE_VERSION: u32 = 1;

    fn from_older(version: u32, bytes: &[u8]) -> postcard::Result<Self> {
        let (summary, rest) = Summary::take_from(version, bytes)?;
        Ok(Self { summary, fingerprint: postcard::from_bytes(rest)? })
    }

    fn extract(signal: &Signal) -> Self {
        let recurrence = signal.shared::<Correlations>().recurrence();
        let readings = signal.shared::<Readings>();
        let (tempi_bpm, typical_bar) = (readings.tempi_bpm().to_vec(), Some(readings.typical_bar(signal)));
        let highlight_s = highlight_s(&signal.shared::<ShortSpectra>().mel);
        let passage = &signal.samples()[(highlight_s * SAMPLE_RATE_HZ) as usize..];
        let loudness_db = loudness_db(&passage[..passage.len().min((HIGHLIGHT_S * SAMPLE_RATE_HZ) as usize)]);
        let glyph = glyph(&recurrence, tempi_bpm.first().copied().unwrap_or(120.0));
        let summary = Summary { tempi_bpm, highlight_s: signal.start_s + highlight_s, loudness_db, glyph, typical_bar };
        Self { summary, fingerprint: Fingerprint::new(signal) }
    }

    fn describe(&self) -> Vec<NamedArray> {
        vec![NamedArray::curve("bpm", &self.summary.tempi_bpm, Axis::numbered("candidate", "candidate"))]
    }
}

/// The passage that sounds most like the track's louder half, started just before its strongest early onset.
/// `mel` is `(bands, frames)`.
fn highlight_s(mel: &ArrayRef2<f32>) -> f32 {
    const BLOCK_FRAMES: usize = FRAME_RATE_HZ as usize;
    let blocks = mel.pooled_columns(BLOCK_FRAMES).mapv_into(|level| kernels::ln(level + 0.01));
    let levels = blocks.sum_of_rows(0..blocks.nrows());
    let middle_level = stats::median(&mut levels.clone());
    let louder: Vec<usize> = (0..blocks.ncols()).filter(|&block| levels[block] >= middle_level).collect();
    let typical = blocks.t().select(ndarray::Axis(0), &louder).median_of_rows();
    let mut strangeness = vec![0.0; blocks.ncols()];
    mixture::scaled_squared_distances(&blocks, &typical, &vec![1.0; typical.len()], &mut strangeness);
    let fits: Vec<f32> = strangeness.windows(HIGHLIGHT_S as usize + 1).map(|passage| -kernels::sum(passage)).collect();
    if fits.is_empty() {
        return 0.0;
    }
    let first = stats::argmax(&fits) * BLOCK_FRAMES;
    let onsets = filter::rises(&mel.slice(s![.., first..first + BLOCK_FRAMES]), 2).sum_of_rows(0..mel.nrows());
    (first + stats::argmax(&onsets)) as f32 / FRAME_RATE_HZ
}

/// Near ITU-R BS.1770's weighting: little below 60 Hz, and 4 dB more above 2 kHz.
fn loudness_db(samples: &[f32]) -> f32 {
    let follow = |hz: f32| 1.0 - (-std::f32::consts::TAU * hz / SAMPLE_RATE_HZ).exp();
    let (bass_rate, body_rate, mut bass, mut body, mut energy) = (follow(60.0), follow(1700.0), 0.0, 0.0, 0.0f64);
    // The tiny offset keeps the filters out of the slow subnormal numbers during silence.
    for sample in samples.iter().map(|sample| sample + 1e-12) {
        bass += bass_rate * (sample - bass);
        body += body_rate * (sample - body);
        energy += f64::from(sample - bass + 0.7 * (sample - body)).powi(2);
    }
    10.0 * (energy / samples.len() as f64 + 1e-10).log10() as f32
}

fn glyph(recurrence: &[f32], bpm: f32) -> Glyph {
    let step = 4.0 * 60.0 / bpm * FRAME_RATE_HZ / GLYPH_POINTS as f32;
    let smooth = filter::gaussian(recurrence, 0.4 * step);
    let values: [f32; GLYPH_POINTS] =
        std::array::from_fn(|point| stats::interpolate(&smooth, (point + 1) as f32 * step));
    let (low, high) = (stats::min(&values), stats::max(&values));
    values.map(|value| (255.0 * (value - low) / (high - low).max(0.15)) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{drums, melody, signal, tone};

    #[test]
    fn the_highlight_skips_a_long_quiet_introduction() {
        let intro = melody(1, 20.0).iter().map(|sample| sample * 0.1).collect();
        let summary = Overview::extract(&signal([intro, drums("k.h.s.h.", 120.0, 25.0)].concat())).summary;
        assert!((19.9..35.1).contains(&summary.highlight_s), "{}", summary.highlight_s);
    }

    #[test]
    fn loudness_follows_the_gain_and_discounts_deep_bass() {
        let quieter: Vec<f32> = tone(1000.0, 1.0).iter().map(|sample| sample / 4.0).collect();
        assert!((loudness_db(&tone(1000.0, 1.0)) - loudness_db(&quieter) - 12.04).abs() < 0.01);
        assert!(loudness_db(&tone(30.0, 1.0)) < loudness_db(&tone(1000.0, 1.0)) - 6.0);
    }
}
