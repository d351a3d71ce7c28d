//! The one list of plots. The window, its exports and `tactus plot` all work from it.

use serde::{Deserialize, Serialize};

use super::curves::{Curves, Overlay};
use super::plot::{Drawing, FigureError, Given, Plot, Slot};
use super::{Along, Figure, Subject, alignment, bars, compare, features, lanes, matrices, performances, timing};

/// Each line has a plot's name in the code and the settings, its name on the command line, and its definition.
macro_rules! views {
    ($($view:ident, $name:literal, $plot:path;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum View {
            $($view,)*
        }

        impl View {
            pub const ALL: &[Self] = &[$(Self::$view,)*];
            const NAMES: &[&str] = &[$($name,)*];
            const PLOTS: &[Plot] = &[$($plot,)*];
        }
    };
}

views! {
    Ssm, "ssm", matrices::SSM;
    CrossSimilarity, "cross-similarity", matrices::CROSS_SIMILARITY;
    Waveform, "waveform", lanes::WAVEFORM;
    Novelty, "novelty", lanes::NOVELTY;
    BeatSpectrum, "beat-spectrum", features::BEAT_SPECTRUM;
    BeatClusters, "beat-clusters", features::BEAT_CLUSTERS;
    OnsetSpectrum, "onset-spectrum", features::ONSET_SPECTRUM;
    Periodicity, "periodicity", features::PERIODICITY;
    PeriodicityParts, "periodicity-parts", features::PERIODICITY_PARTS;
    Tempogram, "tempogram", features::TEMPOGRAM;
    Signature, "signature", features::SIGNATURE;
    ThumbnailSignature, "thumbnail-signature", features::THUMBNAIL_SIGNATURE;
    Fluctuation, "fluctuation", features::FLUCTUATION;
    RhythmPattern, "rhythm-pattern", features::RHYTHM_PATTERN;
    RhythmHistogram, "rhythm-histogram", features::RHYTHM_HISTOGRAM;
    Ssd, "ssd", features::SSD;
    Warping, "warping", compare::WARPING;
    Spectrogram, "spectrogram", lanes::SPECTROGRAM;
    Chromagram, "chromagram", lanes::CHROMAGRAM;
    TempoCurve, "tempo-curve", lanes::TEMPO_CURVE;
    BarPattern, "bar-pattern", bars::BAR_PATTERN;
    Timing, "timing", timing::TIMING;
    Onsets, "onsets", timing::ONSETS;
    RelativeTempo, "relative-tempo", alignment::RELATIVE_TEMPO;
    Performances, "performances", performances::PERFORMANCES;
}

impl View {
    pub fn those_in(slot: Slot) -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(move |view| view.slot() == slot)
    }

    fn plot(self) -> &'static Plot {
        &Self::PLOTS[self as usize]
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn title(self) -> &'static str {
        self.plot().title
    }

    pub fn source(self) -> &'static str {
        self.plot().source
    }

    pub fn about(self) -> &'static str {
        self.plot().about
    }

    pub fn slot(self) -> Slot {
        self.plot().slot
    }

    pub fn is_of_features(self) -> bool {
        matches!(self.plot().drawing, Drawing::OfFeatures(_))
    }

    /// Whether its horizontal axis is the track's time, so that other things can run under it.
    pub fn takes_lanes(self) -> bool {
        !self.is_of_features() && !matches!(self.slot(), Slot::Bars { .. }) && self != Self::Performances
    }

    pub fn of_features(self, own: &Subject, overlay: Option<Overlay>) -> Result<Figure, FigureError> {
        let Drawing::OfFeatures(draw) = self.plot().drawing else { return Err(FigureError::OtherKind) };
        draw(&Curves { title: self.title(), source: self.source(), own, overlay })
    }

    pub fn of_track(self, along: &Along, given: &mut Given) -> Result<Figure, FigureError> {
        let Drawing::OfTrack(draw) = self.plot().drawing else { return Err(FigureError::OtherKind) };
        draw(along, given)
    }
}
