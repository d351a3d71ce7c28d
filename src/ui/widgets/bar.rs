//! A bar pattern as a grid: a row for each register, and a cell for each part of each beat.

use egui::{Align2, Color32, Painter, Rect, Stroke, pos2, vec2};

use crate::analysis::{BarPattern, Pulse};
use crate::chart::regular;
use crate::ui::theme::Theme;

const ROWS: [&str; 3] = ["Low", "Mid", "High"];
const NAMES_WIDTH: f32 = 28.0;
const BEAT_GAP: f32 = 3.0;
/// Weaker than this is the blur of its neighbours, not a stroke.
const LEAST_STRENGTH: f32 = 0.2;

#[derive(Clone, Copy)]
pub struct Bar<'a> {
    pub pattern: &'a BarPattern,
    pub pulse: Pulse,
}

impl Bar<'_> {
    /// Each cell's strengths from 0 to 1, and its rectangle in the lowest row.
    fn cells(self, lowest_row: Rect, beats_shown: usize) -> impl Iterator<Item = ([f32; 3], Rect)> {
        let (parts, beat_width) = (self.pulse.parts_of_a_beat(), (lowest_row.width() + BEAT_GAP) / beats_shown as f32);
        let width = (beat_width - BEAT_GAP) / parts as f32;
        self.pattern.cells(parts * self.pattern.beats()).into_iter().enumerate().map(move |(cell, strengths)| {
            let left = lowest_row.left() + (cell / parts) as f32 * beat_width + (cell % parts) as f32 * width;
            let strengths = strengths.map(|strength| ((strength - LEAST_STRENGTH) / (1.0 - LEAST_STRENGTH)).max(0.0));
            (strengths, Rect::from_x_y_ranges(left..=left + width, lowest_row.y_range()))
        })
    }
}

/// `own` fills the cells with `colour`, and `other` lies over them as dots, beat against beat.
pub fn paint_bar(painter: &Painter, theme: &Theme, rect: Rect, own: Bar, colour: Color32, other: Option<Bar>) {
    let row_height = rect.height() / ROWS.len() as f32;
    let has_names = row_height >= 10.0;
    let left = rect.left() + if has_names { NAMES_WIDTH } else { 0.0 };
    let lowest_row = Rect::from_min_max(pos2(left, rect.bottom() - row_height), rect.max);
    let in_row = |cell: Rect, row: usize| cell.translate(vec2(0.0, -(row as f32) * row_height));
    for (row, name) in ROWS.into_iter().enumerate().filter(|_| has_names) {
        let end = in_row(lowest_row, row).left_center() - vec2(5.0, 0.0);
        painter.text(end, Align2::RIGHT_CENTER, name, regular(9.5), theme.ink.faint);
    }
    let beats = own.pattern.beats().max(other.map_or(1, |other| other.pattern.beats()));
    for (strengths, cell) in own.cells(lowest_row, beats) {
        for (row, strength) in strengths.into_iter().enumerate() {
            painter.rect_filled(in_row(cell, row).shrink(0.6), 2.0, theme.control.lerp_to_gamma(colour, strength));
        }
    }
    for (strengths, cell) in other.iter().flat_map(|other| other.cells(lowest_row, beats)) {
        for (row, strength) in strengths.into_iter().enumerate().filter(|&(_, strength)| strength > 0.1) {
            let radius = 0.36 * cell.size().min_elem() * (0.35 + 0.65 * strength);
            painter.circle(in_row(cell, row).center(), radius, theme.ink.other, Stroke::new(0.8, theme.ink.paper));
        }
    }
}
