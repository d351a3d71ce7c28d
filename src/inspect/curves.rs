//! The papers' features as figures, for a track or a passage, with another track's laid over them.

use super::{Figure, Image, Levels, Line, Role, Scale, Subject, Unit, View, compare, peaks};
use crate::analysis::{Feature, NamedArray, Unsuitable};
use crate::dsp::{Rows, stack_rows};
use crate::methods::antonopoulos::{Repeat, Signature, ThumbnailSignature};
use crate::methods::battenberg::{BeatSpectra, OnsetSpectra, Spectra};
use crate::methods::gkiokas::{self, Periodicity};
use crate::methods::lidy::{RhythmHistogram, RhythmPattern, Ssd};
use crate::methods::pampalk::FluctuationPattern;
use crate::units::clock;

const TEMPOGRAM_COLUMNS: usize = 240;
const SSD_ROWS: [&str; 7] =
    ["mean, sone", "variance, sone²", "skewness", "kurtosis", "median, sone", "min, sone", "max, sone"];

#[derive(Debug, thiserror::Error)]
pub enum FigureError {
    #[error(transparent)]
    Unsuitable(#[from] Unsuitable),
    #[error("it needs a second track")]
    NeedsSecondTrack,
    #[error("it is drawn from the whole track")]
    NeedsWholeTrack,
}

/// A track whose curves are laid over the subject's.
#[derive(Clone, Copy)]
pub struct Overlay<'a> {
    pub subject: &'a Subject,
    /// Its tempo over the subject's, if that difference is to be taken out.
    pub tempo_ratio: Option<f32>,
}

fn line(name: &str, role: Role, array: &NamedArray, row: usize) -> Line {
    let points = (0u16..)
        .zip(array.values.row_slice(row))
        .map(|(index, &value)| [array.columns.at(index.into()).into(), value.into()]);
    Line { name: name.into(), role, points: points.collect() }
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
        of: impl Fn(&Subject) -> Result<NamedArray, Unsuitable>,
    ) -> Result<Figure, Unsuitable> {
        let own = of(self.own)?;
        let mut figure = self.frame(Scale::of_cells(own.columns, own.values.ncols()), y);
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
        figure.marks = peaks::marks(&own, &figure.x, if has_valleys { -1.0 } else { 1.0 }, self.own.pulse);
        let mut figure = figure.with_lines(parts);
        if !has_valleys {
            // Room for the label of the highest peak.
            figure.y.span.end += 0.1 * figure.y.length();
        }
        Ok(figure)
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
        Ok(self.curve(y, Vec::new(), Subject::first_array::<ThumbnailSignature>)?.with("thumbnail", place))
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

/// Any view but those along a whole track's time axis.
pub fn figure(view: View, own: &Subject, overlay: Option<Overlay>) -> Result<Figure, FigureError> {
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
        View::ThumbnailSignature => maker.thumbnail_signature(difference)?,
        View::Warping => {
            let other = overlay.ok_or(FigureError::NeedsSecondTrack)?.subject;
            compare::warping([own, other], [own.first_array::<Signature>()?, other.first_array::<Signature>()?])
        }
        View::Fluctuation => maker.table(own.first_array::<FluctuationPattern>()?, "fluctuation, dB"),
        View::RhythmPattern => maker.table(own.first_array::<RhythmPattern>()?, "amplitude, sone"),
        View::RhythmHistogram => {
            maker.curve(y("amplitude_sone", "amplitude, sone"), Vec::new(), Subject::first_array::<RhythmHistogram>)?
        }
        View::Ssd => maker.ssd()?,
        View::Ssm
        | View::CrossSimilarity
        | View::Waveform
        | View::Novelty
        | View::Spectrogram
        | View::Chromagram
        | View::TempoCurve
        | View::BarPattern
        | View::Timing
        | View::RelativeTempo => return Err(FigureError::NeedsWholeTrack),
    })
}
