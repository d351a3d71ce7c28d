//! A tenth of a track's description, from which a large library picks its shortlist: the principal components of its
//! pattern, its cycles and its vectors, along axes found in the library's sample.

use bytemuck::{Pod, bytes_of};

use super::VECTORS;
use super::cycles::{CYCLES, Kind};
use super::point::Point;
use super::profile::{Profile, Spread};
use crate::dsp::{Rows, eigen, stack_rows, stats};
use crate::methods::compact::Bytes;

const PATTERN_AXES: usize = 256;
const CYCLE_AXES: usize = 64;
const VECTOR_AXES: [usize; VECTORS.len()] = [64, 16, 128, 16, 16, 16];
const ALL_VECTOR_AXES: usize = 256;

/// So many of the pattern, of each cycle and of all the vectors. They are bytes, to be multiplied by their scale.
pub struct Components<const PATTERN: usize, const CYCLE: usize, const VECTOR: usize> {
    pub pattern: [i8; PATTERN],
    pub cycles: [[i8; CYCLE]; CYCLES],
    pub vectors: [i8; VECTOR],
    /// Of those three.
    pub scales: [f32; 3],
    /// None without a pulse, and then the cycles are zero.
    pub kind: Option<Kind>,
}

/// The leading components lie side by side for a whole library, to be read in one sweep. The rest are fetched only
/// for the tracks that pass it.
pub struct Sketch {
    pub leading: Components<32, 16, 64>,
    pub spread: Spread,
    pub whole: Box<Whole>,
}

pub struct Whole {
    pub components: Components<PATTERN_AXES, CYCLE_AXES, ALL_VECTOR_AXES>,
    pub profile: Profile,
}

/// The leading ones of each vector's components, in equal shares.
pub fn leading_of_each<T: Copy + Default, const COUNT: usize>(all: &[T; ALL_VECTOR_AXES]) -> [T; COUNT] {
    let (mut leading, mut start) = ([T::default(); COUNT], 0);
    for axes in VECTOR_AXES {
        let [first, count] = [start, axes].map(|place| place * COUNT / ALL_VECTOR_AXES);
        leading[first..first + count].copy_from_slice(&all[start..start + count]);
        start += axes;
    }
    leading
}

impl Whole {
    pub fn to_bytes(&self) -> Vec<u8> {
        let Components { pattern, cycles, vectors, scales, kind } = &self.components;
        let numbers =
            [bytes_of(&self.profile), bytes_of(pattern), bytes_of(cycles), bytes_of(vectors), bytes_of(scales)];
        postcard::to_extend(kind, numbers.concat()).expect("a kind is two numbers")
    }

    pub fn from_bytes(mut bytes: &[u8]) -> Option<Self> {
        fn take<T: Pod>(bytes: &mut &[u8]) -> Option<T> {
            bytes.split_off(..size_of::<T>()).map(bytemuck::pod_read_unaligned)
        }
        let rest = &mut bytes;
        let (profile, pattern, cycles, vectors, scales) =
            (take(rest)?, take(rest)?, take(rest)?, take(rest)?, take(rest)?);
        let components = Components { pattern, cycles, vectors, scales, kind: postcard::from_bytes(rest).ok()? };
        Some(Self { components, profile })
    }
}

impl From<Whole> for Sketch {
    fn from(whole: Whole) -> Self {
        let Components { ref pattern, ref cycles, ref vectors, scales, kind } = whole.components;
        let leading = Components {
            pattern: std::array::from_fn(|axis| pattern[axis]),
            cycles: cycles.each_ref().map(|cycle| std::array::from_fn(|axis| cycle[axis])),
            vectors: leading_of_each(vectors),
            scales,
            kind,
        };
        Self { leading, spread: whole.profile.spread(), whole: whole.into() }
    }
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

fn components<const AXES: usize>(axes: &[Bytes], along: impl Fn(&Bytes) -> f32) -> [f32; AXES] {
    std::array::from_fn(|axis| axes.get(axis).map_or(0.0, &along))
}

/// With their scale.
fn rounded<const COUNT: usize>(components: &[f32]) -> ([i8; COUNT], f32) {
    let Bytes { values, scale } = Bytes::new(components);
    (std::array::from_fn(|axis| values[axis]), scale)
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

    /// At each of some shifts in coarse steps.
    pub fn pattern_components<const COUNT: usize>(&self, point: &Point) -> impl Fn(isize) -> [f32; COUNT] {
        let outline = point.pattern.outline();
        move |shift| components(&self.pattern, |axis| outline.dot(axis, shift))
    }

    pub fn vector_components(&self, point: &Point, weights: [f32; VECTORS.len()]) -> [f32; ALL_VECTOR_AXES] {
        let (mut components, mut start) = ([0.0; ALL_VECTOR_AXES], 0);
        for (vector, axes) in self.vectors.iter().enumerate() {
            for (component, axis) in components[start..].iter_mut().zip(axes) {
                *component = weights[vector] * axis.dot(&point.directions[vector]);
            }
            start += VECTOR_AXES[vector];
        }
        components
    }

    /// Along the axes of one length of cycle.
    pub fn cycle_components<const COUNT: usize>(&self, cycle: &Bytes, length: usize) -> [f32; COUNT] {
        components(&self.cycles[length], |axis| axis.dot(cycle))
    }

    pub fn sketch(&self, point: &Point, profile: Profile) -> Whole {
        let cycles: [[f32; CYCLE_AXES]; CYCLES] = std::array::from_fn(|length| {
            point.cycles.as_ref().map_or([0.0; CYCLE_AXES], |own| self.cycle_components(&own.cycles[length], length))
        });
        let (cycles, cycles_scale) = rounded::<{ CYCLES * CYCLE_AXES }>(cycles.as_flattened());
        let (pattern, pattern_scale) = rounded(&self.pattern_components::<PATTERN_AXES>(point)(0));
        let (vectors, vectors_scale) = rounded(&self.vector_components(point, [1.0; VECTORS.len()]));
        let (scales, kind) = ([pattern_scale, cycles_scale, vectors_scale], point.cycles.as_ref().map(|own| own.kind));
        Whole { components: Components { pattern, cycles: bytemuck::cast(cycles), vectors, scales, kind }, profile }
    }
}
