//! A tenth of a track's description, from which a large library picks its shortlist: the principal components of its
//! pattern, its cycles and its vectors, along axes found in the library's sample.

use bitpacking::{BitPacker, BitPacker1x};
use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::VECTORS;
use super::cycles::{self, CYCLES, Cycles, Kind};
use super::pattern::{OUTLINE_REACH, OUTLINE_SHIFTS};
use super::point::Point;
use super::profile::Profile;
use crate::dsp::{Rows, eigen, kernels, stack_rows, stats};
use crate::methods::compact::Bytes;

pub const PATTERN_AXES: usize = 256;
pub const CYCLE_AXES: usize = 64;
const VECTOR_AXES: [usize; VECTORS.len()] = [64, 16, 128, 16, 16, 16];
pub const ALL_VECTOR_AXES: usize = 256;
/// Rounding to so few levels loses far less than the axes leave out.
const LARGEST_COMPONENT: f32 = 31.0;
const RUN: usize = BitPacker1x::BLOCK_LEN;

pub struct Sketch {
    pub profile: Profile,
    pub scales: Scales,
    pub components: Components,
    /// None without a pulse, and then the cycles are zero.
    pub kind: Option<Kind>,
}

/// What the components of each part are to be multiplied by.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Scales {
    pub pattern: f32,
    pub vectors: f32,
    pub cycles: f32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Components {
    pub pattern: [i8; PATTERN_AXES],
    pub vectors: [i8; ALL_VECTOR_AXES],
    pub cycles: [[i8; CYCLE_AXES]; CYCLES],
}

impl Sketch {
    /// Later components are smaller, so each run of them takes only the bits that its largest needs.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = postcard::to_extend(&(self.scales, self.kind), self.profile.to_bytes().to_vec())
            .expect("they are only numbers");
        for run in bytemuck::cast_slice::<_, [i8; RUN]>(bytemuck::bytes_of(&self.components)) {
            let signs_last = run.map(|component| u32::from((component << 1 ^ component >> 7) as u8));
            let (packer, mut packed) = (BitPacker1x::new(), [0; RUN]);
            let bits = packer.num_bits(&signs_last);
            let length = packer.compress(&signs_last, &mut packed, bits);
            bytes.push(bits);
            bytes.extend(&packed[..length]);
        }
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (profile, rest) = bytes.split_first_chunk()?;
        let ((scales, kind), mut rest) = postcard::take_from_bytes(rest).ok()?;
        let (mut components, mut signs_last) = (Components::zeroed(), [0; RUN]);
        for run in bytemuck::cast_slice_mut::<_, [i8; RUN]>(bytemuck::bytes_of_mut(&mut components)) {
            let bits = *rest.split_off_first().filter(|&&bits| bits <= 8)?;
            let packed = rest.split_off(..BitPacker1x::compressed_block_size(bits))?;
            BitPacker1x::new().decompress(packed, &mut signs_last, bits);
            *run = signs_last.map(|value| (value >> 1) as i8 ^ -((value & 1) as i8));
        }
        rest.is_empty().then_some(Self { profile: Profile::from_bytes(profile), scales, components, kind })
    }
}

/// The same share of each vector's components.
pub fn leading_of_each<const COUNT: usize>(all: &[i8; ALL_VECTOR_AXES]) -> [i8; COUNT] {
    let (mut leading, mut start) = ([0; COUNT], 0);
    for axes in VECTOR_AXES {
        let [first, count] = [start, axes].map(|axes| axes * COUNT / ALL_VECTOR_AXES);
        leading[first..first + count].copy_from_slice(&all[start..start + count]);
        start += axes;
    }
    leading
}

/// A small sample has fewer than are wanted, and the components along the rest are zero.
pub struct Axes {
    pattern: Vec<Bytes>,
    cycles: [Vec<Bytes>; CYCLES],
    vectors: [Vec<Bytes>; VECTORS.len()],
}

/// The leading `count`, by way of the small matrix of the vectors' products with each other.
fn principal_axes(vectors: &[&Bytes], count: usize) -> Vec<Bytes> {
    if vectors.is_empty() {
        return Vec::new();
    }
    let rows = stack_rows(vectors.iter().map(|vector| vector.to_vec()));
    let axis = |mix: eigen::Pair| {
        let mut axis = rows.mixed_by(&mix.vector);
        stats::scale(&mut axis, if mix.value > 1e-4 { mix.value.sqrt().recip() } else { 0.0 });
        Bytes::new(&axis)
    };
    eigen::leading(vectors.len(), count, |a, b| vectors[a].dot(vectors[b]).into()).into_iter().map(axis).collect()
}

fn components<const AXES: usize>(axes: &[Bytes], vector: &Bytes) -> [f32; AXES] {
    let components: [f32; AXES] = std::array::from_fn(|axis| axes.get(axis).map_or(0.0, |axis| axis.dot(vector)));
    let gain = restoring_gain(kernels::dot(&components, &components));
    components.map(|component| gain * component)
}

/// What to multiply some components by, given the sum of their squares. The axes catch more of one track than of
/// another, and what they miss of near tracks is mostly alike too, so a part of the lost length is given back.
pub fn restoring_gain(squares: f32) -> f32 {
    const RESTORED_SHARE: f32 = 0.65;
    kernels::exp(-RESTORED_SHARE / 2.0 * kernels::ln(squares + 1e-3))
}

/// Returns the scale.
fn round_into(bytes: &mut [i8], components: &[f32]) -> f32 {
    let rounded = Bytes::up_to(LARGEST_COMPONENT, components);
    bytes.copy_from_slice(&rounded.values);
    rounded.scale
}

impl Axes {
    pub fn new(sample: &[Point]) -> Self {
        let outlines: Vec<Bytes> = sample.iter().map(|point| point.pattern.outline().0).collect();
        let of = |vector: usize| sample.iter().map(|point| &point.directions[vector]).collect::<Vec<_>>();
        let with_pulse = || sample.iter().filter_map(|point| point.cycles.as_ref());
        let of_cycle = |cycle: usize| with_pulse().map(|cycles| &cycles.cycles[cycle]).collect::<Vec<_>>();
        Self {
            cycles: std::array::from_fn(|cycle| principal_axes(&of_cycle(cycle), CYCLE_AXES)),
            pattern: principal_axes(&outlines.iter().collect::<Vec<_>>(), PATTERN_AXES),
            vectors: std::array::from_fn(|vector| principal_axes(&of(vector), VECTOR_AXES[vector])),
        }
    }

    /// At each shift in coarse steps.
    pub fn shifted_pattern_components<const COUNT: usize>(&self, point: &Point) -> [[f32; COUNT]; OUTLINE_SHIFTS] {
        let (outline, mut shifted) = (point.pattern.outline(), [[0.0; COUNT]; OUTLINE_SHIFTS]);
        for (place, axis) in self.pattern.iter().take(COUNT).enumerate() {
            shifted.iter_mut().zip(outline.shifted_dots(axis)).for_each(|(components, dot)| components[place] = dot);
        }
        let gain = restoring_gain(kernels::dot(&shifted[OUTLINE_REACH], &shifted[OUTLINE_REACH]));
        stats::scale(shifted.as_flattened_mut(), gain);
        shifted
    }

    /// The same share of each vector's.
    pub fn vector_components<const COUNT: usize>(&self, point: &Point, weights: [f32; VECTORS.len()]) -> [f32; COUNT] {
        let (mut components, mut start) = ([0.0; COUNT], 0);
        for (vector, axes) in self.vectors.iter().enumerate() {
            let count = VECTOR_AXES[vector] * COUNT / ALL_VECTOR_AXES;
            for (component, axis) in components[start..start + count].iter_mut().zip(axes) {
                *component = weights[vector] * axis.dot(&point.directions[vector]);
            }
            start += count;
        }
        components
    }

    /// For each length of cycle, every turn of the query's that is compared with it.
    pub fn turn_components<const COUNT: usize>(&self, query: &Cycles) -> [Vec<[f32; COUNT]>; CYCLES] {
        std::array::from_fn(|theirs| {
            let turns = (0..CYCLES).filter(|&own| cycles::are_comparable(own, theirs)).flat_map(|own| query.turns(own));
            turns.map(|turn| components(&self.cycles[theirs], &turn)).collect()
        })
    }

    pub fn sketch(&self, point: &Point, profile: &Profile) -> Sketch {
        let (mut rounded, mut scales) = (Components::zeroed(), Scales::default());
        let pattern: [f32; PATTERN_AXES] = components(&self.pattern, &point.pattern.outline().0);
        scales.pattern = round_into(&mut rounded.pattern, &pattern);
        let vectors: [f32; ALL_VECTOR_AXES] = self.vector_components(point, [1.0; VECTORS.len()]);
        scales.vectors = round_into(&mut rounded.vectors, &vectors);
        if let Some(own) = &point.cycles {
            let cycles: [[f32; CYCLE_AXES]; CYCLES] =
                std::array::from_fn(|length| components(&self.cycles[length], &own.cycles[length]));
            scales.cycles = round_into(rounded.cycles.as_flattened_mut(), cycles.as_flattened());
        }
        let kind = point.cycles.as_ref().map(|cycles| cycles.kind);
        Sketch { profile: *profile, scales, components: rounded, kind }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_sketch_is_small_and_reads_back_whole_or_not_at_all() {
        let (mut components, mut random) = (Components::zeroed(), fastrand::Rng::with_seed(1));
        components.pattern = std::array::from_fn(|axis| random.i8(-31..=31) / (1 + axis / 16) as i8);
        components.cycles[2][60..].copy_from_slice(&[i8::MIN, i8::MAX, -1, 1]);
        let profile = Profile::new(&[[0.3; 10], [0.1; 10]]);
        let bytes = Sketch { profile, scales: Scales::default(), components, kind: None }.to_bytes();
        assert!(2 * bytes.len() < size_of::<Components>());

        let back = Sketch::from_bytes(&bytes).unwrap();
        assert_eq!(bytemuck::bytes_of(&back.components), bytemuck::bytes_of(&components));
        assert_eq!(back.profile.variances(), profile.variances());
        assert!((0..bytes.len()).all(|length| Sketch::from_bytes(&bytes[..length]).is_none()));
    }
}
