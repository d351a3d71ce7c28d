//! A figure with its axes, which reads out whatever is under the pointer.

use egui::{Rect, Response, RichText, Role, Sense, Stroke, Tooltip, Ui, vec2};

use super::named;
use crate::chart::{Plot, Texture, drawable};
use crate::inspect::Figure;
use crate::ui::theme::{SMALL_TEXT, Theme};

const TICKS_HEIGHT: f32 = 19.0;

/// At once, and beside the pointer.
pub fn read_out(response: &Response, text: &str) {
    let text = text.lines().map(drawable).collect::<Vec<_>>().join("\n");
    let tooltip =
        Tooltip::always_open(response.ctx.clone(), response.layer_id, response.id, egui::PopupAnchor::Pointer);
    tooltip.gap(14.0).show(|ui| ui.add(egui::Label::new(RichText::new(text).size(SMALL_TEXT + 0.5)).extend()));
}

/// Returns where in the figure it was clicked, if it was.
pub fn figure_ui(ui: &mut Ui, mut rect: Rect, figure: &Figure, texture: Option<&Texture>) -> Option<[f64; 2]> {
    let theme = Theme::of(ui);
    rect.max -= vec2(4.0, TICKS_HEIGHT);
    rect.min.x += Plot::left_margin(ui.painter(), &figure.y, rect.height());
    let plot = Plot::of(figure, ui.painter(), &theme.ink, rect);
    plot.paint(figure, texture);
    let name = format!("{} of {}", figure.title, figure.subject);
    let response = named(ui.interact(rect, ui.scope_id().with("figure"), Sense::CLICK), Role::Image, &name);
    let point = plot.value_at(response.hover_pos()?);
    if texture.is_none() {
        ui.painter().vline(plot.screen_x(point[0]), rect.y_range(), Stroke::new(1.0, theme.ink.faint));
    }
    figure.read_out(point).into_iter().for_each(|text| read_out(&response, &text));
    response.clicked().then_some(point)
}
