//! The one list of methods. The store, the command line, the window and the shared tests all work from it.

use std::sync::Arc;

use super::metric::{Balance, Metric};
use super::space::{Kind, Space};
use super::{antonopoulos, battenberg, gkiokas, lidy, ours, pampalk};
use crate::analysis::{Blob, Extractor, Overview};

#[derive(Clone, Copy, PartialEq)]
pub enum Indexed {
    ByDefault,
    OnRequest,
}

pub struct Method {
    pub name: &'static str,
    pub title: &'static str,
    /// One sentence in plain words.
    pub about: &'static str,
    pub source: &'static str,
    pub indexed: Indexed,
    /// Where it puts the two sliders, if it [has them](Self::has_sliders).
    pub balance: Balance,
    kind: Kind,
}

const OURS: &str = "Tactus";

pub static METHODS: [Method; 15] = [
    Method::new::<ours::Ranking>("blend", "Blend", OURS)
        .about("Rhythmic feel first, leaning towards a similar tempo and sound.")
        .balance(Balance { sound: 0.35, same_tempo: 0.35 }),
    Method::new::<ours::Ranking>("feel", "Feel", OURS)
        .about("The same groove, whatever the tempo and the instruments.")
        .balance(Balance { sound: 0.0, same_tempo: 0.0 }),
    Method::new::<ours::Ranking>("sound", "Sound", OURS)
        .about("Similar instruments and production first, rhythm second.")
        .balance(Balance { sound: 0.9, same_tempo: 0.0 }),
    Method::new::<gkiokas::ScaledCosine>("periodicity", "Periodicity", gkiokas::SOURCE)
        .about("How strongly the music pulses at each tempo, allowing a fifth faster or slower."),
    Method::new::<battenberg::Goldberger<battenberg::BeatSpectra>>(
        "beat-spectrum",
        "Beat spectrum",
        battenberg::SOURCE,
    )
    .about("After which delays the sound repeats, with up to five kinds of passage kept apart."),
    Method::new::<battenberg::TempoSimilarity>("beat-spectrum-tsd", "Mean beat spectrum", battenberg::SOURCE)
        .about("After which delays the sound repeats on average, forgiving small differences of tempo."),
    Method::new::<battenberg::Goldberger<battenberg::OnsetSpectra>>(
        "beat-spectrum-onsets",
        "Onset modulation",
        battenberg::SOURCE,
    )
    .about("At which rates notes begin: the baseline that the beat spectrum was compared with.")
    .on_request(),
    Method::new::<pampalk::Mix>("pampalk-2005", "Timbre and fluctuation", pampalk::SOURCE)
        .about("Mostly the colour of the sound, with some of how its loudness pulses."),
    Method::new::<pampalk::PatternDistance>("fluctuation", "Fluctuation pattern", pampalk::SOURCE)
        .about("How fast and how strongly loudness pulses, from bass to treble."),
    Method::new::<pampalk::MonteCarlo>("pampalk-2004", "Timbre mixture", pampalk::SOURCE)
        .about("The colour of the sound alone, by the slower model that won at ISMIR 2004.")
        .on_request(),
    Method::new::<lidy::CityBlock<lidy::Ssd>>("ssd", "Spectrum statistics", lidy::SOURCE)
        .about("How loud each band of hearing is, and how much that varies."),
    Method::new::<lidy::CityBlock<lidy::RhythmPattern>>("rhythm-pattern", "Rhythm pattern", lidy::SOURCE)
        .about("At which rates loudness pulses in each band of hearing."),
    Method::new::<lidy::CityBlock<lidy::RhythmHistogram>>("rhythm-histogram", "Rhythm histogram", lidy::SOURCE)
        .about("At which rates loudness pulses, over all bands together."),
    Method::new::<antonopoulos::Warping<antonopoulos::Signature>>(
        "signature",
        "Rhythmic signature",
        antonopoulos::SOURCE,
    )
    .about("The metre, as a curve of repetition that may stretch to fit another."),
    Method::new::<antonopoulos::Warping<antonopoulos::ThumbnailSignature>>(
        "signature-thumbnail",
        "Thumbnail signature",
        antonopoulos::SOURCE,
    )
    .about("The rhythmic signature of the passage that is repeated most exactly."),
];

impl Method {
    const fn new<M: Metric>(name: &'static str, title: &'static str, source: &'static str) -> Self {
        let balance = Balance { sound: 0.0, same_tempo: 0.0 };
        Self { name, title, about: "", source, indexed: Indexed::ByDefault, balance, kind: Kind::of::<M>() }
    }

    const fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    const fn balance(self, balance: Balance) -> Self {
        Self { balance, ..self }
    }

    const fn on_request(self) -> Self {
        Self { indexed: Indexed::OnRequest, ..self }
    }

    pub fn default() -> &'static Self {
        &METHODS[0]
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        METHODS.iter().find(|method| method.name == name)
    }

    /// Whether the indexer describes tracks for it, given the on-request methods that are turned on.
    pub fn is_analysed(&self, requested: &[&Self]) -> bool {
        self.indexed == Indexed::ByDefault || requested.contains(&self)
    }

    pub fn extractor(&self) -> Extractor {
        self.kind.extractor
    }

    /// The method's metric, fitted to a sample of a library's stored features.
    pub fn space(&self, sample: &[Blob]) -> Arc<dyn Space> {
        (self.kind.fit)(sample)
    }

    /// Whether one [`Space`] serves both, as it does for our three settings.
    pub fn shares_space_with(&self, other: &Self) -> bool {
        self.kind.metric == other.kind.metric
    }

    /// Whether its distances depend on a [`Balance`].
    pub fn has_sliders(&self) -> bool {
        self.kind.has_sliders
    }

    /// Whether a large library stores a [sketch](Space::packed_sketch) of each track for it.
    pub fn stores_sketches(&self) -> bool {
        self.kind.stores_sketches
    }
}

impl PartialEq for Method {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for Method {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}

/// What the indexer extracts from each track, given the on-request methods that are turned on.
pub fn extractors(requested: &[&Method]) -> Vec<Extractor> {
    let mut extractors = vec![Extractor::of::<Overview>()];
    for method in METHODS.iter().filter(|method| method.is_analysed(requested)) {
        if !extractors.iter().any(|known| known.key == method.extractor().key) {
            extractors.push(method.extractor());
        }
    }
    extractors
}
