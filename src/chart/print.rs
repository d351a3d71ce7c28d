//! What lies within and along the axes of a printed figure. In the window, egui_plot draws these.

use egui::{Align2, Color32, Pos2, Rect, Stroke, StrokeKind, pos2};

use super::ticks::{LONGEST_NAME, TICK_SIZE};
use super::{Canvas, Texture, Ticks, elided, regular};
use crate::inspect::Figure;

/// Without the ticks along its bottom, which lanes may come before.
pub fn paint_plot(canvas: &Canvas, figure: &Figure, texture: Option<&Texture>) {
    let [across, upright] = ticks(canvas);
    for value in across.values().filter(|_| texture.is_none()) {
        canvas.painter.vline(canvas.screen_x(value), canvas.rect.y_range(), Stroke::new(1.0, canvas.ink.grid));
    }
    paint_y_ticks(canvas, &upright);
    if let Some(texture) = texture {
        canvas.painter.image(texture.id(), canvas.rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
    }
    for &rule in &figure.rules {
        canvas.clipped().vline(canvas.screen_x(rule), canvas.rect.y_range(), canvas.ink.rule());
    }
    // The first line lies on top.
    figure.lines.iter().rev().for_each(|line| canvas.paint_line(line, texture.is_some()));
    canvas.paint_points(&figure.points);
    canvas.paint_marks(&figure.marks, &figure.lines);
    canvas.painter.rect_stroke(canvas.rect, 0.0, Stroke::new(0.6, canvas.ink.faint), StrokeKind::Outside);
}

fn ticks<'a>(canvas: &Canvas<'a>) -> [Ticks<'a>; 2] {
    Ticks::of_plot([canvas.x, canvas.y], [&canvas.x.span, &canvas.y.span], canvas.rect.size())
}

/// Those of the plot, at this height.
pub fn paint_x_ticks(canvas @ Canvas { painter, ink, .. }: &Canvas, bottom: f32) {
    let [ticks, _] = ticks(canvas);
    for value in ticks.values() {
        let x = canvas.screen_x(value);
        painter.vline(x, bottom..=bottom + 3.0, Stroke::new(1.0, ink.faint));
        painter.text(pos2(x, bottom + 5.0), Align2::CENTER_TOP, ticks.text(value), regular(TICK_SIZE), ink.faint);
    }
}

fn paint_y_ticks(canvas @ Canvas { painter, ink, rect, .. }: &Canvas, ticks: &Ticks) {
    for value in ticks.values() {
        let text = elided(painter, &ticks.text(value), regular(TICK_SIZE), ink.faint, LONGEST_NAME);
        let end = pos2(rect.left() - 6.0, canvas.to_screen([0.0, value]).y);
        painter.hline(end.x + 3.0..=rect.left(), end.y, Stroke::new(1.0, ink.grid));
        painter.galley(Align2::RIGHT_CENTER.anchor_size(end, text.size()).min, text, ink.faint);
    }
}
