//! The plots along the time axis, and those that lay bar on bar.

use std::sync::Arc;

use egui::{Label, Rect, Ui, vec2};
use lucide_icons::Icon;

use crate::chart::regular;
use crate::inspect::{Measure, Structure, View};
use crate::library::Track;
use crate::ui::export::Export;
use crate::ui::state::Drawn;
use crate::ui::theme::{SMALL_TEXT, Theme};
use crate::ui::views::explore::ExploreView;
use crate::ui::views::lane::Lane;
use crate::ui::views::matrix::LEFT_MARGIN;
use crate::ui::widgets::{
    Axes, faint, figure_ui, heading, icon_button, message, paint_playhead, read_out, split_bar, zoom_out_button,
};

pub fn of_shown(view: &mut ExploreView, structure: &Arc<Structure>, plot: View) -> Result<Arc<Drawn>, String> {
    view.inspection.study.plot(plot, structure, view.matrix.measure, view.inspection.pane.places())
}

/// A click plays from there.
pub fn lane_ui(ui: &mut Ui, view: &mut ExploreView, track: &Track, structure: &Arc<Structure>, plot: View, rect: Rect) {
    let drawn = match of_shown(view, structure, plot) {
        Ok(drawn) => drawn,
        Err(reason) => return message(ui, rect, &reason),
    };
    let (Drawn { figure, texture }, theme) = (&*drawn, Theme::of(ui));
    let lane = Lane {
        name: plot.title(),
        y: figure.y.clone(),
        axes: Axes::Ticks { left_margin: LEFT_MARGIN, has_grid: texture.is_none() },
        pans: true,
    };
    let plotted = lane.show(ui, &mut view.inspection.pane, rect, |contents| {
        texture.iter().for_each(|texture| contents.image(figure, texture));
        contents.lines(&figure.lines);
    });
    let canvas = plotted.canvas(ui);
    let colour = if texture.is_some() { theme.cursor } else { theme.ink.faint };
    let label = canvas.painter.layout_no_wrap(figure.y.label.clone(), regular(SMALL_TEXT - 0.5), theme.ink.faint);
    let place = Rect::from_min_size(canvas.rect.left_top() + vec2(6.0, 3.0), label.size());
    canvas.painter.rect_filled(place.expand2(vec2(3.0, 1.0)), 3.0, theme.ink.paper.gamma_multiply(0.85));
    canvas.painter.galley(place.min, label, theme.ink.faint);
    view.transport
        .position_in(track)
        .into_iter()
        .for_each(|time_s| paint_playhead(canvas.painter, canvas.rect, canvas.x_of(time_s), colour));
    if let Some(point) = plotted.pointed() {
        figure.read_out(point).iter().for_each(|text| read_out(&plotted.response, text));
        plotted.response.clicked().then(|| view.outbox.play_from(track, canvas.x.time_s(point[0])));
    }
}

/// Of the selected passage, or else of what is shown.
pub fn of_bars_ui(ui: &mut Ui, view: &mut ExploreView, structure: &Arc<Structure>, plot: View, units: &str) {
    let span_s = view.selection.passage_s.clone().unwrap_or_else(|| view.inspection.pane.time_span_s());
    let (drawn, outbox) = (view.inspection.study.plot(plot, structure, Measure::Seconds, span_s), view.outbox);
    let zoom = view.inspection.study.zooms.entry(plot).or_default();
    let title = |ui: &mut Ui, _: &mut _| {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.label(heading(plot.title())).on_hover_text(plot.about());
        ui.add_space(8.0);
        ui.add(Label::new(faint(units)).truncate());
    };
    split_bar(ui, zoom, title, |ui, zoom| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let Ok(drawn) = &drawn else { return };
        icon_button(ui, Icon::Download, &format!("Export {}", plot.title()))
            .clicked()
            .then(|| outbox.offer_export(Export::of_figure(&drawn.figure)));
        zoom_out_button(ui, zoom, "Whole plot");
    });
    let room = ui.available_rect_before_wrap();
    match &drawn {
        Ok(drawn) => _ = figure_ui(ui, room, &drawn.figure, drawn.texture.as_ref(), zoom, false),
        Err(reason) => message(ui, room, reason),
    }
}
