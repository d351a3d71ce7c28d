use std::ops::Range;

use crate::dsp::kernels;

/// Some stereo samples. The rate may change from one block to the next.
#[derive(Default)]
pub struct Block {
    pub rate_hz: u32,
    pub channels: [Vec<f32>; 2],
}

impl Block {
    pub fn len(&self) -> usize {
        self.channels[0].len()
    }

    pub fn duration_s(&self) -> f64 {
        self.len() as f64 / f64::from(self.rate_hz)
    }

    pub fn keep(&mut self, frames: Range<usize>) {
        for channel in &mut self.channels {
            channel.truncate(frames.end);
            channel.drain(..frames.start.min(channel.len()));
        }
    }

    pub fn silence(&mut self, frames: usize) {
        for channel in &mut self.channels {
            channel.clear();
            channel.resize(frames, 0.0);
        }
    }

    /// Float files can hold anything: NaN and infinity become silence, and the rest is held to 18 dB over full scale.
    pub fn make_finite(&mut self) {
        self.channels.iter_mut().for_each(|channel| kernels::hold_within(channel, 8.0));
    }
}
