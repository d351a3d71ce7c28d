//! What lies within and along the axes of a printed figure. In the window, egui_plot draws these.

use egui::{Align2, Color32, Pos2, Rect, Stroke, pos2};

use super::ticks::{LONGEST_NAME, TICK_SIZE};
use super::{Canvas, Texture, Ticks, elided, regular};
use crate::inspect::Figure;

pub fn paint_figure(canvas: &Canvas, figure: &Figure, texture: Option<&Texture>) {
    paint_x_ticks(canvas, texture.is_none());
    paint_y_ticks(canvas);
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
}

fn paint_x_ticks(canvas @ Canvas { painter, ink, rect, .. }: &Canvas, has_grid: bool) {
    let ticks = Ticks::across(canvas.x, &canvas.x.span, rect.width());
    for value in ticks.values() {
        let x = canvas.screen_x(value);
        let reach = if has_grid { rect.y_range() } else { (rect.bottom()..=rect.bottom() + 3.0).into() };
        painter.vline(x, reach, Stroke::new(1.0, if has_grid { ink.grid } else { ink.faint }));
        painter.text(
            pos2(x, rect.bottom() + 5.0),
            Align2::CENTER_TOP,
            ticks.text(value),
            regular(TICK_SIZE),
            ink.faint,
        );
    }
}

fn paint_y_ticks(canvas @ Canvas { painter, ink, rect, .. }: &Canvas) {
    let ticks = Ticks::upright(canvas.y, &canvas.y.span, rect.height());
    for value in ticks.values() {
        let text = elided(painter, &ticks.text(value), regular(TICK_SIZE), ink.faint, LONGEST_NAME);
        let end = pos2(rect.left() - 6.0, canvas.to_screen([0.0, value]).y);
        painter.hline(end.x + 3.0..=rect.left(), end.y, Stroke::new(1.0, ink.grid));
        painter.galley(Align2::RIGHT_CENTER.anchor_size(end, text.size()).min, text, ink.faint);
    }
}
