//! A part of a track, as every plot with a time axis takes it.

use super::{Figure, Line, Measure, Role, Scale, Span, Structure, TimeAxis};

pub struct Along<'a> {
    pub track: &'a Structure,
    pub measure: Measure,
    /// In that measure.
    pub places: Span,
}

impl Along<'_> {
    pub(super) fn axis(&self) -> &TimeAxis {
        self.track.axis(self.measure)
    }

    pub fn span_s(&self) -> Span {
        self.axis().span_s(&self.places)
    }

    pub(super) fn frame(&self, title: &'static str, y: Scale) -> Figure {
        Figure::new(title, &self.track.name, Scale::along(self.axis(), self.places.clone()), y)
    }

    /// `points` are at times. One to either side of the part is kept, so that the line reaches its edges.
    pub(super) fn line(&self, name: &str, role: Role, points: &[[f64; 2]]) -> Line {
        let span_s = self.span_s();
        let [first, end] =
            [span_s.start, span_s.end].map(|edge_s| points.partition_point(|[time_s, _]| *time_s < edge_s));
        let points = points[first.saturating_sub(1)..points.len().min(end + 1)]
            .iter()
            .map(|&[time_s, value]| [self.axis().place(time_s), value]);
        Line { name: name.into(), role, points: points.collect() }
    }
}
