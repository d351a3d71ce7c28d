//! Our own ranking, of which `feel`, `blend` and `sound` are three settings.
//!
//! Rhythm is described by how the low, middle and high registers correlate with each other over a delay. On an axis
//! of log delay a change of tempo is a shift, so patterns are compared at their best shift, and the magnitudes of their
//! scale transforms (Holzapfel and Stylianou 2011) need no shift at all. What the registers do through
//! cycles of some beats adds the order of the onsets, and the metre and swing count too. Sound is the Gaussian of a
//! track's cepstra, flattened by the matrix logarithm, with three views of how it changes. The parts are mixed by the
//! two sliders, and the mix is standardised by each track's own distances to a sample of the library, which is what
//! keeps hubs away.

mod cycles;
mod grooves;
mod packing;
mod pattern;
mod point;
mod prefilter;
mod probe;
mod profile;
mod ranking;
mod scale;
mod sieve;
mod sketch;
mod timbre;

use serde::{Deserialize, Serialize};

use super::compact::Bytes;
use crate::analysis::Correlations;
use crate::analysis::{Axis, Feature, NamedArray, Signal};
use cycles::Cycles;
pub use grooves::{DescribedGroove, GrooveFinder};
pub use packing::PackedFeature;
use pattern::Pattern;
pub use ranking::Ranking;

/// The descriptions that are compared by their angle, as seen from the library's mean.
const VECTORS: [&str; 6] = ["accent_scales", "metre_scales", "timbre", "timbre_motion", "attacks", "ensemble"];

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Character {
    pattern: Pattern,
    vectors: [Bytes; VECTORS.len()],
    /// None without a steady pulse.
    cycles: Option<Cycles>,
}

impl Feature for Character {
    const KEY: &'static str = "character";
    const VERSION: u32 = 4;
    const OLDEST_USABLE_VERSION: u32 = 1;

    fn from_older(version: u32, bytes: &[u8]) -> postcard::Result<Self> {
        match version {
            1 => postcard::from_bytes(bytes).map(|(pattern, vectors)| Self { pattern, vectors, cycles: None }),
            _ => postcard::from_bytes(bytes).map(|old: Self| Self { cycles: old.cycles.map(Cycles::doubled), ..old }),
        }
    }

    fn extract(signal: &Signal) -> Self {
        let correlations = &signal.shared::<Correlations>();
        let [timbre, motion, attacks, ensemble] = timbre::describe(signal);
        let vectors =
            [scale::accents(&correlations.onsets), scale::metre(&correlations.flux), timbre, motion, attacks, ensemble];
        Self {
            pattern: Pattern::new(correlations),
            vectors: vectors.map(|vector| Bytes::new(&vector)),
            cycles: Cycles::new(signal),
        }
    }

    fn describe(&self) -> Vec<NamedArray> {
        let curve = |(key, vector): (&'static str, &Bytes)| {
            NamedArray::curve(key, &vector.to_vec(), Axis::numbered("term", "term"))
        };
        self.pattern
            .arrays()
            .into_iter()
            .chain(VECTORS.into_iter().zip(&self.vectors).map(curve))
            .chain(self.cycles.iter().flat_map(Cycles::arrays))
            .collect()
    }
}
