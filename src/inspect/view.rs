//! The one list of plots, with what each shows and where it comes from.

use serde::{Deserialize, Serialize};

use crate::methods::{antonopoulos, battenberg, gkiokas, lidy, pampalk};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum View {
    Ssm,
    CrossSimilarity,
    Waveform,
    Novelty,
    BeatSpectrum,
    BeatClusters,
    OnsetSpectrum,
    Periodicity,
    PeriodicityParts,
    Tempogram,
    Signature,
    ThumbnailSignature,
    Warping,
    Fluctuation,
    RhythmPattern,
    RhythmHistogram,
    Ssd,
    Spectrogram,
    Chromagram,
    TempoCurve,
    BarPattern,
    Timing,
    RelativeTempo,
}

struct Words {
    title: &'static str,
    source: &'static str,
    about: &'static str,
}

impl View {
    /// The plots of the papers' features, which need one track or passage.
    pub const OF_FEATURES: [Self; 12] = [
        Self::BeatSpectrum,
        Self::BeatClusters,
        Self::OnsetSpectrum,
        Self::Periodicity,
        Self::PeriodicityParts,
        Self::Tempogram,
        Self::Signature,
        Self::ThumbnailSignature,
        Self::Fluctuation,
        Self::RhythmPattern,
        Self::RhythmHistogram,
        Self::Ssd,
    ];

    fn words(self) -> Words {
        let words = |title, source, about| Words { title, source, about };
        match self {
            Self::Ssm => words(
                "Self-similarity",
                "Foote 1999",
                "Every moment against every other: blocks are sections, and stripes are repeats.",
            ),
            Self::CrossSimilarity => {
                words("Cross-similarity", "Foote 1999", "Every moment of one track against every moment of the other.")
            }
            Self::Waveform => words("Waveform", "RMS level", "How loud the track is through time."),
            Self::Novelty => words(
                "Novelty",
                "Foote 2000",
                "How much the music changes at each moment: high peaks divide its sections.",
            ),
            Self::Spectrogram => words("Spectrogram", "mel scale", "How loud each frequency is through time."),
            Self::Chromagram => words(
                "Chromagram",
                "Fujishima 1999",
                "How strong each of the twelve notes is through time, in any octave.",
            ),
            Self::TempoCurve => {
                words("Tempo", "from the beats", "The tempo from each beat to the next, and over a bar.")
            }
            Self::BarPattern => words(
                "Bar pattern",
                "from the beats",
                "The strokes of each bar, one bar to a row: where the columns break, the groove varies.",
            ),
            Self::Timing => words(
                "Timing",
                "from the beats",
                "How early or late each position of the bar is played, and how much that varies.",
            ),
            Self::RelativeTempo => words(
                "Relative tempo",
                "Ewert, Müller and Grosche 2009",
                "How fast the second performance takes each part of the first.",
            ),
            Self::BeatSpectrum => words(
                "Beat spectrum",
                battenberg::SOURCE,
                "How alike the sound is after each delay: peaks are the beat, the bar and their parts.",
            ),
            Self::BeatClusters => words(
                "Beat spectrum clusters",
                battenberg::SOURCE,
                "The beat spectra of the track's different kinds of passage, with their shares of it.",
            ),
            Self::OnsetSpectrum => words("Onset modulation", battenberg::SOURCE, "At which rates notes begin."),
            Self::Periodicity => words("Periodicity", gkiokas::SOURCE, "How strongly the music pulses at each tempo."),
            Self::PeriodicityParts => words(
                "Periodicity parts",
                gkiokas::SOURCE,
                "The pulse of the drums and that of the harmony, whose product is the periodicity.",
            ),
            Self::Tempogram => {
                words("Tempogram", gkiokas::SOURCE, "The periodicity through time: a level line is a steady tempo.")
            }
            Self::Signature => words(
                "Rhythmic signature",
                antonopoulos::SOURCE,
                "How different the sound is after each delay: valleys are the beat and the bar.",
            ),
            Self::ThumbnailSignature => words(
                "Thumbnail signature",
                antonopoulos::SOURCE,
                "The rhythmic signature of the passage that is repeated most exactly.",
            ),
            Self::Warping => words(
                "Signature warping",
                antonopoulos::SOURCE,
                "How one signature is stretched to fit the other: a straight path means one metre, and its slope compares the tempi.",
            ),
            Self::Fluctuation => words(
                "Fluctuation pattern",
                pampalk::SOURCE,
                "How fast and how strongly loudness pulses, from bass to treble.",
            ),
            Self::RhythmPattern => {
                words("Rhythm pattern", lidy::SOURCE, "At which rates loudness pulses in each band of hearing.")
            }
            Self::RhythmHistogram => {
                words("Rhythm histogram", lidy::SOURCE, "At which rates loudness pulses, over all bands together.")
            }
            Self::Ssd => words(
                "Spectrum statistics",
                lidy::SOURCE,
                "Seven statistics of the loudness in each band of hearing (the SSD).",
            ),
        }
    }

    pub fn title(self) -> &'static str {
        self.words().title
    }

    pub fn source(self) -> &'static str {
        self.words().source
    }

    /// One sentence in plain words.
    pub fn about(self) -> &'static str {
        self.words().about
    }
}
