//! The plots of the papers' features.

use super::curves::{Curves, line};
use super::plot::{Drawing, Plot, Slot};
use super::{Figure, Image, Levels, Role, Scale, Subject};
use crate::analysis::{Feature, NamedArray, Unsuitable};
use crate::dsp::{Rows, stack_rows};
use crate::methods::antonopoulos::{self, Repeat, Signature, ThumbnailSignature};
use crate::methods::battenberg::{self, BeatSpectra, OnsetSpectra, Spectra};
use crate::methods::gkiokas::{self, Periodicity};
use crate::methods::lidy::{self, RhythmHistogram, RhythmPattern, Ssd};
use crate::methods::pampalk::{self, FluctuationPattern};
use crate::units::clock;

const TEMPOGRAM_COLUMNS: usize = 240;
const SSD_ROWS: [&str; 7] =
    ["mean, sone", "variance, sone²", "skewness", "kurtosis", "median, sone", "min, sone", "max, sone"];

pub const BEAT_SPECTRUM: Plot = Plot {
    title: "Beat spectrum",
    source: battenberg::SOURCE,
    about: "How alike the sound is after each delay: peaks are the beat, the bar and their parts.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| Ok(curves.peaks(likeness(), Vec::new(), mean_beat_spectrum)?)),
};

pub const BEAT_CLUSTERS: Plot = Plot {
    title: "Beat spectrum clusters",
    source: battenberg::SOURCE,
    about: "The beat spectra of the track's different kinds of passage, with their shares of it.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| Ok(curves.beat_clusters()?)),
};

pub const ONSET_SPECTRUM: Plot = Plot {
    title: "Onset modulation",
    source: battenberg::SOURCE,
    about: "At which rates notes begin.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| {
        let y = upright("strength", "strength, standard deviations");
        Ok(curves.peaks(y, Vec::new(), |subject| Ok(subject.feature::<OnsetSpectra>()?.mean()))?)
    }),
};

pub const PERIODICITY: Plot = Plot {
    title: "Periodicity",
    source: gkiokas::SOURCE,
    about: "How strongly the music pulses at each tempo.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| Ok(curves.peaks(strength(), Vec::new(), periodicity)?)),
};

pub const PERIODICITY_PARTS: Plot = Plot {
    title: "Periodicity parts",
    source: gkiokas::SOURCE,
    about: "The pulse of the drums and that of the harmony, whose product is the periodicity.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| Ok(curves.periodicity_parts()?)),
};

pub const TEMPOGRAM: Plot = Plot {
    title: "Tempogram",
    source: gkiokas::SOURCE,
    about: "The periodicity through time: a level line is a steady tempo.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| Ok(curves.tempogram()?)),
};

pub const SIGNATURE: Plot = Plot {
    title: "Rhythmic signature",
    source: antonopoulos::SOURCE,
    about: "How different the sound is after each delay: valleys are the beat and the bar.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| Ok(curves.valleys(difference(), Subject::first_array::<Signature>)?)),
};

pub const THUMBNAIL_SIGNATURE: Plot = Plot {
    title: "Thumbnail signature",
    source: antonopoulos::SOURCE,
    about: "The rhythmic signature of the passage that is repeated most exactly.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| Ok(curves.thumbnail_signature(difference())?)),
};

pub const FLUCTUATION: Plot = Plot {
    title: "Fluctuation pattern",
    source: pampalk::SOURCE,
    about: "How fast and how strongly loudness pulses, from bass to treble.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| {
        Ok(curves.table(curves.own.first_array::<FluctuationPattern>()?, "fluctuation, dB"))
    }),
};

pub const RHYTHM_PATTERN: Plot = Plot {
    title: "Rhythm pattern",
    source: lidy::SOURCE,
    about: "At which rates loudness pulses in each band of hearing.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| {
        Ok(curves.table(curves.own.first_array::<RhythmPattern>()?, "amplitude, sone"))
    }),
};

pub const RHYTHM_HISTOGRAM: Plot = Plot {
    title: "Rhythm histogram",
    source: lidy::SOURCE,
    about: "At which rates loudness pulses, over all bands together.",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| {
        let y = upright("amplitude_sone", "amplitude, sone");
        Ok(curves.peaks(y, Vec::new(), Subject::first_array::<RhythmHistogram>)?)
    }),
};

pub const SSD: Plot = Plot {
    title: "Spectrum statistics",
    source: lidy::SOURCE,
    about: "Seven statistics of the loudness in each band of hearing (the SSD).",
    slot: Slot::Curves,
    drawing: Drawing::OfFeatures(|curves| Ok(curves.ssd()?)),
};

/// An axis whose span is then fitted to the lines.
fn upright(key: &'static str, label: &str) -> Scale {
    Scale::plain(key, label, 0.0..1.0)
}

fn likeness() -> Scale {
    upright("likeness", "likeness, standard deviations")
}

fn strength() -> Scale {
    upright("strength", "strength, of the highest")
}

fn difference() -> Scale {
    upright("distance", "distance, of the largest")
}

fn mean_beat_spectrum(subject: &Subject) -> Result<NamedArray, Unsuitable> {
    Ok(subject.feature::<BeatSpectra>()?.mean())
}

fn periodicity(subject: &Subject) -> Result<NamedArray, Unsuitable> {
    Ok(subject.feature::<Periodicity>()?.product())
}

impl Curves<'_> {
    fn beat_clusters(&self) -> Result<Figure, Unsuitable> {
        let spectra = self.own.feature::<BeatSpectra>()?;
        let cluster = |(index, weight): (usize, &f32)| {
            let name = format!("cluster {}, {:.0} %", index + 1, 100.0 * weight);
            line(&name, Role::Part(index), &spectra.cluster_means(), index)
        };
        self.peaks(likeness(), spectra.cluster_weights().iter().enumerate().map(cluster).collect(), mean_beat_spectrum)
    }

    fn periodicity_parts(&self) -> Result<Figure, Unsuitable> {
        let both = self.own.feature::<Periodicity>()?;
        let parts = vec![
            line("percussive", Role::Part(0), &both.percussive(), 0),
            line("harmonic", Role::Part(1), &both.harmonic(), 0),
        ];
        self.peaks(strength(), parts, periodicity)
    }

    /// Says where the thumbnail is, since the repeat that is marked along the whole track may lie elsewhere.
    fn thumbnail_signature(&self, y: Scale) -> Result<Figure, Unsuitable> {
        let place = match self.own.feature::<ThumbnailSignature>()?.thumbnail() {
            Some(Repeat { start_s, length_s, .. }) => {
                [start_s, start_s + length_s].map(|s| clock(s.into())).join(" to ")
            }
            None => "all that was analysed".into(),
        };
        let y = Scale { label: format!("{}, in {place}", y.label), ..y };
        Ok(self.valleys(y, Subject::first_array::<ThumbnailSignature>)?.with("thumbnail", place))
    }

    fn table(&self, array: NamedArray, label: &str) -> Figure {
        let y = Scale::of_cells(array.rows.unwrap_or(array.columns), array.values.nrows());
        let figure = self.frame(Scale::of_cells(array.columns, array.values.ncols()), y);
        Figure { image: Some(Image::of_strengths(array.values, label)), ..figure }
    }

    fn tempogram(&self) -> Result<Figure, Unsuitable> {
        let signal = self.own.signal()?;
        let values = gkiokas::tempogram(signal, TEMPOGRAM_COLUMNS);
        let time = Scale::clock(signal.start_s.into()..(signal.start_s + signal.duration_s()).into());
        let figure = self.frame(time, Scale::of_cells(gkiokas::TEMPO_AXIS, values.nrows()));
        Ok(Figure { image: Some(Image::of_strengths(values, "strength")), ..figure })
    }

    fn ssd(&self) -> Result<Figure, Unsuitable> {
        let arrays = self.own.feature::<Ssd>()?.describe();
        let values = stack_rows(arrays.iter().map(|array| array.values.row_slice(0)));
        let statistics = Scale::named("statistic", "statistic", SSD_ROWS.map(String::from).into());
        let figure = self.frame(Scale::of_cells(arrays[0].columns, values.ncols()), statistics);
        Ok(Figure { image: Some(Image { levels: Levels::EachRow, ..Image::of_strengths(values, "value") }), ..figure })
    }
}
