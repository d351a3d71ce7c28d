//! One channel from any sample rate, which may change on the way, to a fixed one. Nothing is delayed.

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler as _};

use crate::dsp::half_band::HalfBand;
use crate::dsp::lowering::Lowering;

const CHUNK_FRAMES: usize = 2048;
const HALF_BAND_PAIRS: usize = 24;

enum Filter {
    None,
    /// For CD audio on its way to analysis, which is most of what the indexer sees, at a tenth of the cost.
    Halve(HalfBand),
    /// For the usual higher rates on the same way, at half the cost.
    Lower(Lowering),
    General {
        fft: Box<Fft<f32>>,
        delay_left: usize,
    },
}

pub struct Resampler {
    from_hz: u32,
    to_hz: u32,
    filter: Filter,
    waiting: Vec<f32>,
    frames_in: u64,
    frames_out: u64,
}

impl Resampler {
    pub fn new(to_hz: u32) -> Self {
        Self::between(to_hz, to_hz)
    }

    fn between(from_hz: u32, to_hz: u32) -> Self {
        let mut waiting = Vec::new();
        let filter = if from_hz == to_hz {
            Filter::None
        } else if from_hz == 2 * to_hz {
            let half_band = HalfBand::new(HALF_BAND_PAIRS);
            waiting.resize(half_band.reach(), 0.0);
            Filter::Halve(half_band)
        } else if from_hz > 2 * to_hz
            && let Some(lowering) = Lowering::new(from_hz as usize, to_hz as usize)
        {
            waiting.resize(lowering.reach(), 0.0);
            Filter::Lower(lowering)
        } else {
            let fft = Fft::new(from_hz as usize, to_hz as usize, CHUNK_FRAMES, 1, FixedSync::Input);
            let fft = Box::new(fft.expect("the decoder has checked the rate"));
            Filter::General { delay_left: fft.output_delay(), fft }
        };
        Self { from_hz, to_hz, filter, waiting, frames_in: 0, frames_out: 0 }
    }

    pub fn push(&mut self, samples: &[f32], rate_hz: u32, out: &mut Vec<f32>) {
        if rate_hz != self.from_hz {
            self.finish(out);
            *self = Self::between(rate_hz, self.to_hz);
        }
        self.frames_in += samples.len() as u64;
        self.run(samples, out);
    }

    /// Gives out what the filter still holds.
    pub fn finish(&mut self, out: &mut Vec<f32>) {
        let due = (self.frames_in * u64::from(self.to_hz)).div_ceil(self.from_hz.into());
        while self.frames_out < due {
            self.run(&[0.0; CHUNK_FRAMES], out);
        }
        out.truncate(out.len().saturating_sub((self.frames_out - due) as usize));
        *self = Self::new(self.to_hz);
    }

    fn run(&mut self, samples: &[f32], out: &mut Vec<f32>) {
        let before = out.len();
        self.waiting.extend_from_slice(samples);
        let used = match &mut self.filter {
            Filter::None => {
                out.append(&mut self.waiting);
                0
            }
            Filter::Halve(_) if self.waiting.len() < 2 * CHUNK_FRAMES => 0,
            Filter::Halve(half_band) => half_band.halve_inner(&self.waiting, out),
            Filter::Lower(lowering) => lowering.run(&self.waiting, out),
            Filter::General { fft, delay_left } => {
                let chunks = self.waiting.as_chunks::<CHUNK_FRAMES>().0;
                chunks.iter().for_each(|chunk| convert(fft, chunk, out));
                let early = (out.len() - before).min(*delay_left);
                out.drain(before..before + early);
                *delay_left -= early;
                chunks.len() * CHUNK_FRAMES
            }
        };
        self.waiting.drain(..used);
        self.frames_out += (out.len() - before) as u64;
    }
}

fn convert(fft: &mut Fft<f32>, chunk: &[f32], out: &mut Vec<f32>) {
    let (start, room) = (out.len(), fft.output_frames_max());
    out.resize(start + room, 0.0);
    let input = InterleavedSlice::new(chunk, 1, chunk.len()).expect("the size is the slice's own");
    let mut output = InterleavedSlice::new_mut(&mut out[start..], 1, room).expect("the size is the slice's own");
    let (_, written) = fft.process_into_buffer(&input, &mut output, None).expect("the sizes are the resampler's own");
    out.truncate(start + written);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tone_keeps_its_length_and_phase_from_any_rate() {
        for rate in [8000, 22_050, 44_100, 48_000, 50_001, 96_000] {
            let wave = |n: usize, rate: u32| (std::f32::consts::TAU * 100.0 * n as f32 / rate as f32).sin();
            let (mut resampler, mut out) = (Resampler::new(22_050), Vec::new());
            for piece in (0..rate as usize).map(|n| wave(n, rate)).collect::<Vec<_>>().chunks(777) {
                resampler.push(piece, rate, &mut out);
            }
            resampler.finish(&mut out);
            assert_eq!(out.len(), 22_050);
            assert!((1000..21_000).all(|n| (out[n] - wave(n, 22_050)).abs() < 0.03), "from {rate} Hz");
        }
    }
}
