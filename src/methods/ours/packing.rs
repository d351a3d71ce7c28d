//! A description at a third of its size, since a track has several grooves to be stored.
//!
//! Its parts are rounded to no more detail than the ranking gains by, the pattern is given by its changes from one delay
//! to the next, and all is deflated.

use miniz_oxide::deflate::core::{CompressionStrategy, CompressorOxide, TDEFLFlush, compress_to_output};
use miniz_oxide::{DataFormat, inflate};

use super::cycles::Cycles;
use super::{Character, VECTORS};
use crate::analysis::{Blob, Damaged, Feature};

/// As shares of each part's RMS. A vector that is mostly what all music has in common needs finer steps.
const PATTERN_STEP: f32 = 0.9;
const CYCLES_STEP: f32 = 0.55;
const VECTOR_STEPS: [f32; VECTORS.len()] = [0.6, 0.1, 0.4, 0.3, 0.1, 0.3];

/// Our own ranking's feature, as it is stored for a groove.
#[derive(Clone)]
pub struct PackedFeature(pub Vec<u8>);

impl PackedFeature {
    pub(super) fn new(Character { pattern, vectors, cycles }: Character) -> Self {
        let coarse =
            |Cycles { cycles, kind }| Cycles { cycles: cycles.map(|cycle| cycle.coarsened(CYCLES_STEP)), kind };
        let character = Character {
            pattern: pattern.coarsened(PATTERN_STEP).into_changes(),
            vectors: std::array::from_fn(|vector| vectors[vector].coarsened(VECTOR_STEPS[vector])),
            cycles: cycles.map(coarse),
        };
        // Such bytes repeat only by chance, and a reference to a few of them costs more than they do.
        let mut compressor = CompressorOxide::with_params(DataFormat::Raw, 2, CompressionStrategy::Filtered, 15);
        let mut bytes = Vec::new();
        compress_to_output(&mut compressor, &character.to_blob().0, TDEFLFlush::Finish, |more| {
            bytes.extend_from_slice(more);
            true
        });
        Self(bytes)
    }

    #[cfg(feature = "bench")]
    pub fn of(signal: &crate::analysis::Signal) -> Self {
        Self::new(Character::extract(signal))
    }

    pub fn to_blob(&self) -> Result<Blob, Damaged> {
        let character = Character::from_blob(&Blob(inflate::decompress_to_vec(&self.0).or(Err(Damaged))?))?;
        Ok(Character { pattern: character.pattern.added_up(), ..character }.to_blob())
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
        assert!(2 * packed.0.len() < character.to_blob().0.len());
        let back = Character::from_blob(&packed.to_blob().unwrap()).unwrap();
        assert!(back.pattern.compare(&character.pattern).at_same_tempo > 0.95);
        assert!(back.cycles.unwrap().compare(&character.cycles.unwrap()) > 1.1);
        packed.0[500] ^= 1;
        assert!(packed.to_blob().is_err());
    }
}
