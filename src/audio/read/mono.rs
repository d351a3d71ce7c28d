//! A clip as the analysis hears it: one channel at 22 050 Hz.

use super::block::Block;
use super::decoder::Decoder;
use crate::audio::resample::Resampler;
use crate::audio::{AudioError, Clip};
use crate::dsp::{SAMPLE_RATE_HZ, kernels};

/// Channels this close to being each other's negative are subtracted, since their sum would be silence.
const OPPOSED_CORRELATION: f32 = -0.9;
const PHASE_MEMORY_S: f32 = 3.0;

#[derive(Default)]
struct Downmix {
    agreement: f32,
    energy: f32,
    samples: Vec<f32>,
}

impl Downmix {
    fn mix(&mut self, block: &Block) -> &[f32] {
        let [left, right] = &block.channels;
        let kept = (-(block.len() as f32) / block.rate_hz as f32 / PHASE_MEMORY_S).exp();
        self.agreement = kept * self.agreement + 2.0 * kernels::dot(left, right);
        self.energy = kept * self.energy + kernels::dot(left, left) + kernels::dot(right, right) + 1e-12;
        let sign = if self.agreement < OPPOSED_CORRELATION * self.energy { -1.0 } else { 1.0 };
        self.samples.clear();
        self.samples.extend(left.iter().zip(right).map(|(left, right)| 0.5 * (left + sign * right)));
        &self.samples
    }
}

/// Reads a clip of any length piece by piece.
pub struct MonoReader {
    decoder: Decoder,
    downmix: Downmix,
    resampler: Resampler,
}

impl MonoReader {
    pub fn open(clip: &Clip) -> Result<Self, AudioError> {
        let resampler = Resampler::new(SAMPLE_RATE_HZ as u32);
        Ok(Self { decoder: Decoder::open(clip)?, downmix: Downmix::default(), resampler })
    }

    /// Appends to `samples` until there are at least `count`. False once the clip has ended.
    pub fn fill(&mut self, samples: &mut Vec<f32>, count: usize) -> Result<bool, AudioError> {
        while samples.len() < count {
            let Some(block) = self.decoder.next_block()? else {
                self.resampler.finish(samples);
                return Ok(false);
            };
            self.resampler.push(self.downmix.mix(block), block.rate_hz, samples);
        }
        Ok(true)
    }
}

/// All of a clip that is short enough to hold.
pub fn read_mono(clip: &Clip) -> Result<Vec<f32>, AudioError> {
    let mut samples = Vec::with_capacity(((clip.duration_s() + 1.0) * f64::from(SAMPLE_RATE_HZ)) as usize);
    MonoReader::open(clip)?.fill(&mut samples, usize::MAX)?;
    Ok(samples)
}
