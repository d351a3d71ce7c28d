//! Beats and bar numbers along a time axis, as many as there is room for.

use egui::{Align2, Painter, Pos2, Rect, Stroke, vec2};

use crate::analysis::Grid;
use crate::chart::{Ink, regular};
use crate::inspect::Scale;

/// In points between marks.
const LEAST_BEAT_PITCH: f32 = 5.0;
const LEAST_BAR_PITCH: f32 = 12.0;
const LEAST_NUMBER_PITCH: f32 = 24.0;
const BAND: f32 = 14.0;
const NUMBER_SIZE: f32 = 9.5;

struct Mark {
    /// Along the axis, from 0 to 1.
    share: f32,
    is_downbeat: bool,
    number: Option<u32>,
    is_sure: bool,
}

impl Mark {
    fn label(&self) -> Option<String> {
        self.number.map(|number| format!("{number}{}", if self.is_sure { "" } else { "?" }))
    }
}

pub struct Ruler(Vec<Mark>);

impl Ruler {
    /// Empty unless the span is short enough for `length` points to show its bars apart.
    pub fn new(grid: &Grid, scale: &Scale, length: f32) -> Self {
        let span_s = &(scale.time_s(scale.span.start)..scale.time_s(scale.span.end));
        let (Some(beat_s), span_length_s) = (grid.pulse.beat_s(), (span_s.end - span_s.start) as f32) else {
            return Self(Vec::new());
        };
        let beat_pitch = beat_s / span_length_s * length;
        let bar_pitch = grid
            .pulse
            .metre
            .map(|metre| beat_pitch * metre.beats_per_bar() as f32)
            .filter(|&pitch| pitch >= LEAST_BAR_PITCH);
        let marks = grid.numbered(span_s).filter_map(|(beat, bar)| {
            let bar_pitch = bar_pitch.filter(|_| beat.position == 1);
            let number = bar_pitch.filter(|&pitch| pitch >= LEAST_NUMBER_PITCH || bar % 2 == 1).map(|_| bar);
            let share = ((scale.place(beat.time_s) - scale.span.start) / scale.length()) as f32;
            (bar_pitch.is_some() || beat_pitch >= LEAST_BEAT_PITCH).then_some(Mark {
                share,
                is_downbeat: bar_pitch.is_some(),
                number,
                is_sure: beat.is_sure(),
            })
        });
        Self(marks.collect())
    }

    /// Lines down a strip, with the numbers at its top.
    pub fn paint_over(&self, painter: &Painter, ink: &Ink, rect: Rect) {
        let painter = painter.with_clip_rect(rect);
        for mark in &self.0 {
            let top = rect.lerp_inside(vec2(mark.share, 0.0));
            let (from, strength) = if mark.is_downbeat { (rect.top(), 0.7) } else { (rect.bottom() - 5.0, 0.55) };
            painter.vline(top.x, from..=rect.bottom(), Stroke::new(1.0, ink.text.gamma_multiply(strength)));
            if let Some(label) = mark.label() {
                let text = painter.layout_no_wrap(label, regular(NUMBER_SIZE), ink.text);
                let place = Rect::from_min_size(top + vec2(2.0, -1.0), text.size());
                painter.rect_filled(place.expand2(vec2(1.0, 0.0)), 0.0, ink.paper.gamma_multiply(0.85));
                painter.galley(place.min, text, ink.text);
            }
        }
    }

    /// A band along the top edge of a matrix.
    pub fn paint_across(&self, painter: &Painter, ink: &Ink, rect: Rect) {
        let band = rect.with_max_y(rect.top() + BAND);
        self.paint_band(painter, ink, band, |mark, reach| {
            let foot = band.lerp_inside(vec2(mark.share, 1.0));
            ([foot, foot - vec2(0.0, reach * BAND)], foot + vec2(2.5, -2.0), Align2::LEFT_BOTTOM)
        });
    }

    /// A band along its right edge, where time runs upwards.
    pub fn paint_upright(&self, painter: &Painter, ink: &Ink, rect: Rect) {
        let band = rect.with_min_x(rect.right() - 1.5 * BAND);
        self.paint_band(painter, ink, band.with_min_y(band.top() + BAND), |mark, reach| {
            let foot = band.lerp_inside(vec2(0.0, 1.0 - mark.share));
            ([foot, foot + vec2(reach * BAND, 0.0)], foot + vec2(band.width() - 1.5, 0.0), Align2::RIGHT_BOTTOM)
        });
    }

    /// `place` gives a mark's line at a share of the band's depth, and where and how its number is set.
    fn paint_band(
        &self,
        painter: &Painter,
        ink: &Ink,
        band: Rect,
        place: impl Fn(&Mark, f32) -> ([Pos2; 2], Pos2, Align2),
    ) {
        if self.0.is_empty() {
            return;
        }
        let painter = painter.with_clip_rect(band);
        painter.rect_filled(band, 0.0, ink.paper.gamma_multiply(0.85));
        for mark in &self.0 {
            let (line, corner, anchor) = place(mark, if mark.is_downbeat { 1.0 } else { 0.22 });
            painter.line_segment(line, Stroke::new(1.0, ink.faint));
            if let Some(label) = mark.label() {
                painter.text(corner, anchor, label, regular(NUMBER_SIZE), ink.text);
            }
        }
    }
}
