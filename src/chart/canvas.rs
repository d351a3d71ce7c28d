//! Between a plot's values and the screen or page, and the labels of its peaks.

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, pos2, vec2};

use super::{Ink, regular};
use crate::inspect::{Line, Mark, Point, Scale, Span};

/// By which of its sides or corners a label may touch its point, the best first.
pub const LABEL_SIDES: [Align2; 8] = [
    Align2::CENTER_BOTTOM,
    Align2::CENTER_TOP,
    Align2::LEFT_CENTER,
    Align2::RIGHT_CENTER,
    Align2::LEFT_BOTTOM,
    Align2::RIGHT_BOTTOM,
    Align2::LEFT_TOP,
    Align2::RIGHT_TOP,
];

/// A rectangle that shows these spans.
pub struct Canvas<'a> {
    pub painter: &'a Painter,
    pub ink: &'a Ink,
    pub rect: Rect,
    pub x: &'a Scale,
    pub y: &'a Scale,
}

impl Canvas<'_> {
    pub fn to_screen(&self, [x, y]: [f64; 2]) -> Pos2 {
        let [across, up] = [(x - self.x.span.start) / self.x.length(), (y - self.y.span.start) / self.y.length()];
        pos2(self.rect.left() + across as f32 * self.rect.width(), self.rect.bottom() - up as f32 * self.rect.height())
    }

    pub fn screen_x(&self, x: f64) -> f32 {
        self.to_screen([x, 0.0]).x
    }

    pub fn value_at(&self, position: Pos2) -> [f64; 2] {
        let across = f64::from((position.x - self.rect.left()) / self.rect.width());
        let up = f64::from((self.rect.bottom() - position.y) / self.rect.height());
        [self.x.span.start + across * self.x.length(), self.y.span.start + up * self.y.length()]
    }

    pub fn area(&self, x: &Span, y: &Span) -> Rect {
        Rect::from_two_pos(self.to_screen([x.start, y.start]), self.to_screen([x.end, y.end]))
    }

    /// These three take times, whatever the horizontal axis is measured in.
    pub fn x_of(&self, time_s: f64) -> f32 {
        self.screen_x(self.x.place(time_s))
    }

    pub fn time_at(&self, position: Pos2) -> f64 {
        self.x.time_s(self.value_at(position)[0])
    }

    pub fn column_of(&self, span_s: &Span) -> Rect {
        self.area(&self.x.places(span_s), &self.y.span)
    }

    fn stroke(&self, line: &Line, stroke: Stroke) {
        for piece in line.pieces() {
            let mut points: Vec<Pos2> = piece.iter().map(|&point| self.to_screen(point)).collect();
            points.dedup_by(|point, kept| point.distance(*kept) < 0.7);
            self.clipped().line(points, stroke);
        }
    }

    /// An edge keeps it visible over a picture.
    pub fn paint_line(&self, line: &Line, has_edge: bool) {
        if has_edge {
            self.stroke(line, Stroke::new(4.0, self.ink.paper));
        }
        self.stroke(line, self.ink.line(line.role));
    }

    pub(super) fn paint_thin_line(&self, line: &Line) {
        self.stroke(line, Stroke::new(0.6, self.ink.of(line.role)));
    }

    /// With a line at zero if that is the middle of the axis, as it is for deviations.
    pub fn paint_points(&self, points: &[Point]) {
        let (painter, radius) = (self.clipped(), (60.0 / (points.len() as f32).sqrt()).clamp(0.8, 3.2));
        if !points.is_empty() && self.y.span.start == -self.y.span.end && points[0].colour.is_none() {
            painter.hline(self.rect.x_range(), self.to_screen([0.0; 2]).y, self.ink.rule());
        }
        for Point { at: [x, y], spread, colour, .. } in points {
            let colour = colour.map_or(self.ink.own, |[red, green, blue]| Color32::from_rgb(red, green, blue));
            if let Some(spread) = spread {
                let ends = [y - spread, y + spread].map(|end| self.to_screen([*x, end]));
                painter.line_segment(ends, Stroke::new(1.5, colour));
            }
            painter.circle_filled(self.to_screen([*x, *y]), radius, colour);
        }
    }

    pub fn clipped(&self) -> Painter {
        self.painter.with_clip_rect(self.rect)
    }

    /// As many as fit without touching each other or hiding the lines. The first is shown even if it hides a little.
    pub fn paint_marks(&self, marks: &[Mark], lines: &[Line]) {
        let segments = lines.iter().flat_map(|line| line.points.array_windows());
        let segments: Vec<Rect> =
            segments.map(|&[from, to]| Rect::from_two_pos(self.to_screen(from), self.to_screen(to))).collect();
        let hidden = |place: &Rect| segments.iter().filter(|segment| segment.intersects(*place)).count();
        let (mut taken, room) = (Vec::<Rect>::new(), self.rect.expand2(vec2(3.0, 5.0)));
        for mark in marks {
            let (point, is_heading) = (self.to_screen(mark.at), mark.at[1] == self.y.span.end);
            if !self.x.span.contains(&mark.at[0]) || !(is_heading || self.y.span.contains(&mark.at[1])) {
                continue;
            }
            let texts = [mark.text.clone(), mark.text.replace(" · ", "\n")]
                .map(|text| self.painter.layout_no_wrap(text, regular(10.0), self.ink.text));
            let places = texts.iter().flat_map(|text| {
                let sides = if is_heading { &LABEL_SIDES[1..2] } else { &LABEL_SIDES };
                sides.iter().map(move |side| (side.anchor_size(point - 5.0 * side.to_sign(), text.size()), text))
            });
            let free = places.filter(|(place, _)| {
                room.contains_rect(*place) && !taken.iter().any(|other| other.intersects(place.expand(3.0)))
            });
            let best = free.min_by_key(|(place, _)| hidden(place));
            let Some((place, text)) = best.filter(|(place, _)| is_heading || taken.is_empty() || hidden(place) == 0)
            else {
                continue;
            };
            if !is_heading {
                self.painter.rect_filled(place.expand2(vec2(2.0, 0.0)), 3.0, self.ink.paper.gamma_multiply(0.8));
                self.painter.circle_filled(point, 2.3, self.ink.text);
            }
            self.painter.galley(place.min, text.clone(), self.ink.text);
            taken.push(place.union(Rect::from_center_size(point, vec2(5.0, 5.0))));
        }
    }
}
