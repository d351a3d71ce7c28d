//! The network that hears beats: dilated convolutions with a skip around each, after Davies and Böck 2019, with an
//! output for the tempo as in Böck, Davies and Knees 2019.
//!
//! It departs from them in taking measurements instead of convolving a spectrogram, in giving the tempo at every step,
//! and in its further outputs. `training/network.py` is its twin, and writes the weights.

use std::sync::LazyLock;

use half::f16;
use ndarray::{Array2, ArrayRef2};

use super::inputs::INPUTS;
use crate::dsp::aligned::Aligned;
use crate::dsp::convolution::{Convolution, Rounded, TILE_STEPS};
use crate::dsp::{Rows, in_rows_of};

static WEIGHTS: &[u8] = include_bytes!("../../../assets/beats.f16");

const CHANNELS: usize = 64;
const HIDDEN: usize = 48;
const OUTPUTS: usize = 64;
const DILATIONS: [usize; 12] = [1, 2, 4, 8, 16, 32, 64, 1, 3, 9, 27, 54];
const TAPS: usize = 5;
const FIRST_TAPS: usize = 3;
/// Zeros at either end of the channels, for the longest reach and the last tile.
const MARGIN_STEPS: usize = 128 + TILE_STEPS;

struct Block {
    wide: Convolution<CHANNELS>,
    narrow: Convolution<HIDDEN>,
}

struct Network {
    first: Convolution<INPUTS>,
    blocks: [Block; DILATIONS.len()],
    last: Convolution<CHANNELS>,
}

static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    let values: Vec<f32> = WEIGHTS.as_chunks().0.iter().map(|&bytes| f16::from_le_bytes(bytes).into()).collect();
    let rest = &mut &values[..];
    Network {
        first: Convolution::read(rest, [CHANNELS, FIRST_TAPS], 1),
        blocks: DILATIONS.map(|dilation| Block {
            wide: Convolution::read(rest, [HIDDEN, TAPS], dilation),
            narrow: Convolution::read(rest, [CHANNELS, 1], 1),
        }),
        last: Convolution::read(rest, [OUTPUTS, 1], 1),
    }
});

/// From `(INPUTS, steps)` to `(steps, outputs)`.
pub fn run(inputs: &ArrayRef2<f32>) -> Array2<f32> {
    let (Network { first, blocks, last }, steps) = (&*NETWORK, inputs.ncols());
    let tiled = steps.next_multiple_of(TILE_STEPS);
    let mut heard = Array2::zeros((tiled + 2 * first.reach_steps(), INPUTS));
    heard.slice_mut(ndarray::s![first.reach_steps()..first.reach_steps() + steps, ..]).assign(&inputs.t());

    let (mut stream, mut hidden) =
        (Aligned::zeros((steps + 2 * MARGIN_STEPS) * CHANNELS), Aligned::zeros(tiled * HIDDEN));
    let (start, mut rounded) = (MARGIN_STEPS * CHANNELS, Rounded::default());
    first.add_to(&mut stream[start..][..tiled * CHANNELS], rounded.set(heard.values(), f32::MIN));
    for Block { wide, narrow } in blocks {
        // The last tile has spilt into the margin.
        stream[start + steps * CHANNELS..].fill(0.0);
        hidden.fill(0.0);
        wide.add_to(&mut hidden, rounded.set(&stream[start - wide.reach_steps() * CHANNELS..], f32::MIN));
        narrow.add_to(&mut stream[start..][..tiled * CHANNELS], rounded.set(&hidden, 0.0));
    }
    let mut said = vec![0.0; tiled * OUTPUTS];
    last.add_to(&mut said, rounded.set(&stream[start..], f32::MIN));
    said.truncate(steps * OUTPUTS);
    in_rows_of(said, OUTPUTS)
}
