//! The papers' features as figures, for a track or a passage, with another track's laid over them.

use std::cell::{OnceCell, RefCell};

use anyhow::{Context, bail};

use super::{Figure, Image, Levels, Line, Mark, Role, Scale, Span, Unit, View, compare};
use crate::audio::Clip;
use crate::dsp::{Matrix, stats};
use crate::methods::antonopoulos::{Signature, ThumbnailSignature};
use crate::methods::battenberg::{BeatSpectra, OnsetSpectra, Spectra};
use crate::methods::gkiokas::{self, Periodicity};
use crate::methods::lidy::{RhythmHistogram, RhythmPattern, Ssd};
use crate::methods::pampalk::FluctuationPattern;
use crate::methods::{Array, Blob, EXCERPT_S, Feature, Signal, Unsuitable};
use crate::units::precise_clock;

const MARKED_PEAKS: usize = 4;
const LEAST_PROMINENCE_SHARE: f32 = 0.25;
const TEMPOGRAM_COLUMNS: usize = 240;
const SSD_ROWS: [&str; 7] =
    ["mean, sone", "variance, sone²", "skewness", "kurtosis", "median, sone", "min, sone", "max, sone"];

/// A track or passage whose features are extracted when first wanted, unless they were stored.
pub struct Subject {
    pub name: String,
    clip: Clip,
    passage_s: Option<Span>,
    blobs: RefCell<Vec<Blob>>,
    signal: OnceCell<Signal>,
}

impl Subject {
    pub fn track(name: &str, clip: Clip, stored: Vec<Blob>) -> Self {
        Self { name: name.into(), clip, passage_s: None, blobs: stored.into(), signal: OnceCell::new() }
    }

    pub fn passage(name: &str, clip: Clip, passage_s: Span) -> Self {
        Self { passage_s: Some(passage_s), ..Self::track(name, clip, Vec::new()) }
    }

    fn signal(&self) -> Result<&Signal, Unsuitable> {
        if let Some(signal) = self.signal.get() {
            return Ok(signal);
        }
        let signal = Signal::passage(&self.clip, self.passage_s.clone().unwrap_or(0.0..self.clip.duration_s()))?;
        Ok(self.signal.get_or_init(|| signal))
    }

    pub(super) fn feature<F: Feature>(&self) -> Result<F, Unsuitable> {
        if let Some(known) = self.blobs.borrow().iter().find_map(|blob| F::from_blob(blob).ok()) {
            return Ok(known);
        }
        let feature = F::extract(self.signal()?);
        self.blobs.borrow_mut().push(feature.to_blob());
        Ok(feature)
    }

    fn first_array<F: Feature>(&self) -> Result<Array, Unsuitable> {
        Ok(self.feature::<F>()?.describe().swap_remove(0))
    }

    pub(super) fn analysed(&self) -> String {
        match self.signal.get().filter(|_| self.passage_s.is_some()) {
            Some(signal) => {
                [signal.start_s, signal.start_s + signal.duration_s()].map(|s| precise_clock(s.into(), 1)).join(" to ")
            }
            None if self.clip.duration_s() > EXCERPT_S => "the central two minutes".into(),
            None => "the whole track".into(),
        }
    }
}

/// A track whose curves are laid over the subject's.
#[derive(Clone, Copy)]
pub struct Overlay<'a> {
    pub subject: &'a Subject,
    /// Its tempo over the subject's, if that difference is to be taken out.
    pub tempo_ratio: Option<f32>,
}

fn line(name: &str, role: Role, array: &Array, row: usize) -> Line {
    let points = (0u16..)
        .zip(array.values.row(row))
        .map(|(index, &value)| [array.columns.at(index.into()).into(), value.into()]);
    Line { name: name.into(), role, points: points.collect() }
}

/// The most prominent peaks, or with a sign of −1 the valleys.
fn marks(array: &Array, x: &Scale, sign: f32) -> Vec<Mark> {
    let peaks = stats::peaks(array.values.clone().map(|value| sign * value).row(0));
    let clear =
        peaks.iter().take(MARKED_PEAKS).filter(|peak| peak.prominence >= LEAST_PROMINENCE_SHARE * peaks[0].prominence);
    let mark = |peak: &stats::Peak| {
        let at = array.columns.at(peak.position).into();
        let text =
            if x.unit == Unit::Hertz { format!("{:.0} BPM · {:.2} s", 60.0 * at, 1.0 / at) } else { x.read(at) };
        Mark { at: [at, (sign * peak.height).into()], text }
    };
    clear.map(mark).collect()
}

struct Maker<'a> {
    view: View,
    own: &'a Subject,
    overlay: Option<Overlay<'a>>,
}

impl Maker<'_> {
    fn frame(&self, x: Scale, y: Scale) -> Figure {
        Figure::new(self.view.title(), &self.own.name, x, y)
            .with("method", self.view.source())
            .with("analysed", self.own.analysed())
    }

    /// The subject's curve with any `parts` of it, and the overlay's curve.
    fn curve(
        &self,
        y: Scale,
        mut parts: Vec<Line>,
        of: impl Fn(&Subject) -> Result<Array, Unsuitable>,
    ) -> Result<Figure, Unsuitable> {
        let own = of(self.own)?;
        let mut figure = self.frame(Scale::of_cells(own.columns, own.values.width()), y);
        parts.insert(0, line(&self.own.name, Role::Own, &own, 0));
        if let Some(Overlay { subject, tempo_ratio }) = self.overlay {
            let mut other = line(&subject.name, Role::Other, &of(subject)?, 0);
            if let Some(ratio) = tempo_ratio {
                let stretch = f64::from(if figure.x.unit == Unit::Lag { ratio } else { ratio.recip() });
                other.points.iter_mut().for_each(|point| point[0] *= stretch);
                figure = figure.with("overlay's tempo divided by", format!("{ratio:.3}"));
            }
            parts.push(other);
        }
        let has_valleys = matches!(self.view, View::Signature | View::ThumbnailSignature);
        figure.marks = marks(&own, &figure.x, if has_valleys { -1.0 } else { 1.0 });
        let mut figure = figure.with_lines(parts);
        if !has_valleys {
            // Room for the label of the highest peak.
            figure.y.span.end += 0.1 * figure.y.length();
        }
        Ok(figure)
    }

    fn table(&self, array: Array, label: &str) -> Figure {
        let y = Scale::of_cells(array.rows.unwrap_or(array.columns), array.values.height());
        let figure = self.frame(Scale::of_cells(array.columns, array.values.width()), y);
        Figure { image: Some(Image::of_strengths(array.values, label)), ..figure }
    }

    fn tempogram(&self) -> Result<Figure, Unsuitable> {
        let signal = self.own.signal()?;
        let values = gkiokas::tempogram(signal, TEMPOGRAM_COLUMNS);
        let time = Scale::clock(signal.start_s.into()..(signal.start_s + signal.duration_s()).into());
        let figure = self.frame(time, Scale::of_cells(gkiokas::TEMPO_AXIS, values.height()));
        Ok(Figure { image: Some(Image::of_strengths(values, "strength")), ..figure })
    }

    fn ssd(&self) -> Result<Figure, Unsuitable> {
        let arrays = self.own.feature::<Ssd>()?.describe();
        let values = Matrix::from_rows(arrays.iter().map(|array| array.values.row(0)));
        let statistics = Scale::named("statistic", "statistic", SSD_ROWS.map(String::from).into());
        let figure = self.frame(Scale::of_cells(arrays[0].columns, values.width()), statistics);
        Ok(Figure { image: Some(Image { levels: Levels::EachRow, ..Image::of_strengths(values, "value") }), ..figure })
    }
}

/// Any view but those along a whole track's time axis.
pub fn figure(view: View, own: &Subject, overlay: Option<Overlay>) -> anyhow::Result<Figure> {
    let maker = Maker { view, own, overlay };
    let y = |key, label| Scale::plain(key, label, 0.0..1.0);
    let (likeness, strength) =
        (y("likeness", "likeness, standard deviations"), y("strength", "strength, of the highest"));
    let difference = y("distance", "distance, of the largest");
    Ok(match view {
        View::BeatSpectrum => {
            maker.curve(likeness, Vec::new(), |subject| Ok(subject.feature::<BeatSpectra>()?.mean()))?
        }
        View::BeatClusters => {
            let spectra = own.feature::<BeatSpectra>()?;
            let cluster = |(index, weight): (usize, &f32)| {
                line(
                    &format!("cluster {}, {:.0} %", index + 1, 100.0 * weight),
                    Role::Part(index),
                    &spectra.cluster_means(),
                    index,
                )
            };
            let clusters = spectra.cluster_weights().iter().enumerate().map(cluster).collect();
            maker.curve(likeness, clusters, |subject| Ok(subject.feature::<BeatSpectra>()?.mean()))?
        }
        View::OnsetSpectrum => maker.curve(y("strength", "strength, standard deviations"), Vec::new(), |subject| {
            Ok(subject.feature::<OnsetSpectra>()?.mean())
        })?,
        View::Periodicity => {
            maker.curve(strength, Vec::new(), |subject| Ok(subject.feature::<Periodicity>()?.product()))?
        }
        View::PeriodicityParts => {
            let both = own.feature::<Periodicity>()?;
            let parts = vec![
                line("percussive", Role::Part(0), &both.percussive(), 0),
                line("harmonic", Role::Part(1), &both.harmonic(), 0),
            ];
            maker.curve(strength, parts, |subject| Ok(subject.feature::<Periodicity>()?.product()))?
        }
        View::Tempogram => maker.tempogram()?,
        View::Signature => maker.curve(difference, Vec::new(), Subject::first_array::<Signature>)?,
        View::ThumbnailSignature => maker.curve(difference, Vec::new(), Subject::first_array::<ThumbnailSignature>)?,
        View::Warping => {
            let other = overlay.context("it needs a second track")?.subject;
            compare::warping([own, other], [own.first_array::<Signature>()?, other.first_array::<Signature>()?])
        }
        View::Fluctuation => maker.table(own.first_array::<FluctuationPattern>()?, "fluctuation, dB"),
        View::RhythmPattern => maker.table(own.first_array::<RhythmPattern>()?, "amplitude, sone"),
        View::RhythmHistogram => {
            maker.curve(y("amplitude_sone", "amplitude, sone"), Vec::new(), Subject::first_array::<RhythmHistogram>)?
        }
        View::Ssd => maker.ssd()?,
        View::Ssm | View::CrossSimilarity | View::Waveform | View::Novelty => bail!("it is drawn from the whole track"),
    })
}
