//! A description at little over a quarter of its size, since a track has several grooves to be stored.
//!
//! Its parts are rounded to no more detail than the ranking gains by, those that are smooth are given by their changes,
//! and all is deflated.

use miniz_oxide::deflate::core::{CompressionStrategy, CompressorOxide, TDEFLFlush, compress_to_output};
use miniz_oxide::{DataFormat, inflate};

use super::cycles::Cycles;
use super::{Character, VECTORS};
use crate::analysis::{Blob, Damaged, Feature, Onsets};
use crate::methods::compact::Bytes;

/// As shares of each part's RMS. A vector that is mostly what all music has in common needs finer steps.
const PATTERN_STEP: f32 = 0.9;
const CYCLES_STEP: f32 = 0.55;
const VECTOR_STEPS: [f32; VECTORS.len()] = [0.6, 0.1, 0.4, 0.3, 0.1, 0.3];
/// How far apart a vector's like values lie, if it has any: one term of the scale transforms, or one band.
const VECTOR_STRIDES: [Option<usize>; VECTORS.len()] = [Some(18), Some(1), None, None, Some(2), None];
/// The parts' values have different spreads, so every stretch of this length gets a code of its own.
const BLOCK_BYTES: usize = 1920;

fn recode_smooth_parts(Character { pattern, vectors, cycles }: &mut Character, recode: fn(&mut Bytes, usize)) {
    pattern.recode(recode);
    for (vector, stride) in vectors.iter_mut().zip(VECTOR_STRIDES) {
        if let Some(stride) = stride {
            recode(vector, stride);
        }
    }
    for cycle in cycles.iter_mut().flat_map(|cycles| &mut cycles.cycles) {
        recode(cycle, Onsets::CURVES);
    }
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    // Such bytes repeat only by chance, and a reference to a few of them costs more than they do.
    let mut compressor = CompressorOxide::with_params(DataFormat::Raw, 2, CompressionStrategy::HuffmanOnly, 15);
    let (mut deflated, mut blocks) = (Vec::new(), bytes.chunks(BLOCK_BYTES).peekable());
    while let Some(block) = blocks.next() {
        let flush = if blocks.peek().is_some() { TDEFLFlush::NoSync } else { TDEFLFlush::Finish };
        compress_to_output(&mut compressor, block, flush, |more| {
            deflated.extend_from_slice(more);
            true
        });
    }
    deflated
}

/// Our own ranking's feature, as it is stored for a groove.
#[derive(Clone)]
pub struct PackedFeature(pub Vec<u8>);

impl PackedFeature {
    pub(super) fn new(Character { pattern, vectors, cycles }: Character) -> Self {
        let coarse =
            |Cycles { cycles, kind }| Cycles { cycles: cycles.map(|cycle| cycle.coarsened(CYCLES_STEP)), kind };
        let mut character = Character {
            pattern: pattern.coarsened(PATTERN_STEP),
            vectors: std::array::from_fn(|vector| vectors[vector].coarsened(VECTOR_STEPS[vector])),
            cycles: cycles.map(coarse),
        };
        recode_smooth_parts(&mut character, Bytes::take_changes);
        Self(deflated(&character.to_blob().0))
    }

    #[cfg(feature = "bench")]
    pub fn of(signal: &crate::analysis::Signal) -> Self {
        Self::new(Character::extract(signal))
    }

    pub fn to_blob(&self) -> Result<Blob, Damaged> {
        let mut character = Character::from_blob(&Blob(inflate::decompress_to_vec(&self.0).or(Err(Damaged))?))?;
        recode_smooth_parts(&mut character, Bytes::add_up);
        Ok(character.to_blob())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{signal, song};

    #[test]
    fn a_packed_feature_is_small_and_near_its_source_and_damage_is_noticed() {
        let character = Character::extract(&signal(song(1, "k..hs.hk.hk.s.h.", 104.0, 20.0)));
        let mut packed = PackedFeature::new(character.clone());
        assert!(3 * packed.0.len() < character.to_blob().0.len());
        let back = Character::from_blob(&packed.to_blob().unwrap()).unwrap();
        assert!(back.pattern.compare(&character.pattern).at_same_tempo > 0.95);
        assert!(back.cycles.unwrap().compare(&character.cycles.unwrap()) > 1.1);
        for (own, source) in back.vectors.iter().zip(&character.vectors) {
            assert!(own.dot(source) > 0.97 * source.dot(source));
        }
        packed.0[500] ^= 1;
        assert!(packed.to_blob().is_err());
    }
}
