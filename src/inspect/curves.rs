//! What the plots of features share: a track or a passage, with another track's curve laid over its own.

use super::{Figure, Line, Role, Scale, Subject, Unit, peaks};
use crate::analysis::{NamedArray, Unsuitable};
use crate::dsp::Rows;

/// A track whose curves are laid over the subject's.
#[derive(Clone, Copy)]
pub struct Overlay<'a> {
    pub subject: &'a Subject,
    /// Its tempo over the subject's, if that difference is to be taken out.
    pub tempo_ratio: Option<f32>,
}

pub(super) fn line(name: &str, role: Role, array: &NamedArray, row: usize) -> Line {
    let points = (0u16..)
        .zip(array.values.row_slice(row))
        .map(|(index, &value)| [array.columns.at(index.into()).into(), value.into()]);
    Line { name: name.into(), role, points: points.collect() }
}

pub struct Curves<'a> {
    pub(super) title: &'static str,
    pub(super) source: &'static str,
    pub(super) own: &'a Subject,
    pub(super) overlay: Option<Overlay<'a>>,
}

impl Curves<'_> {
    pub(super) fn frame(&self, x: Scale, y: Scale) -> Figure {
        Figure::new(self.title, &self.own.name, x, y).with("method", self.source).with("analysed", self.own.analysed())
    }

    /// A curve that is read by its peaks, with any `parts` of it.
    pub(super) fn peaks(
        &self,
        y: Scale,
        parts: Vec<Line>,
        of: impl Fn(&Subject) -> Result<NamedArray, Unsuitable>,
    ) -> Result<Figure, Unsuitable> {
        let mut figure = self.curve(y, 1.0, parts, of)?;
        // Room for the label of the highest peak.
        figure.y.span.end += 0.1 * figure.y.length();
        Ok(figure)
    }

    pub(super) fn valleys(
        &self,
        y: Scale,
        of: impl Fn(&Subject) -> Result<NamedArray, Unsuitable>,
    ) -> Result<Figure, Unsuitable> {
        self.curve(y, -1.0, Vec::new(), of)
    }

    /// The subject's curve and the overlay's. With a `sign` of −1 the valleys are labelled.
    fn curve(
        &self,
        y: Scale,
        sign: f32,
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
        figure.marks = peaks::marks(&own, &figure.x, sign, self.own.pulse);
        Ok(figure.with_lines(parts))
    }
}
