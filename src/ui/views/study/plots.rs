//! The plots along the time axis, and those that lay bar on bar.

use std::sync::Arc;

use egui::{Label, Rect, Ui};
use lucide_icons::Icon;

use crate::chart;
use crate::inspect::{Division, Figure, Measure, Settings, Structure, View};
use crate::library::Track;
use crate::ui::export::{Export, Form, Shown};
use crate::ui::state::Drawn;
use crate::ui::theme::Theme;
use crate::ui::views::explore::ExploreView;
use crate::ui::views::lane::{Lane, paint_units};
use crate::ui::views::matrix::LEFT_MARGIN;
use crate::ui::widgets::{
    Axes, choice_menu, command_menu, faint, figure_ui, heading, icon_button, message, paint_playhead, read_out,
    split_bar, zoom_out_button,
};

const DIVISIONS: [(Division, &str); 3] =
    [(Division::Straight, "Straight"), (Division::Triplet, "Triplets"), (Division::Mean, "Its own mean")];

/// A click plays from there.
pub fn lane_ui(ui: &mut Ui, view: &mut ExploreView, track: &Track, structure: &Arc<Structure>, plot: View, rect: Rect) {
    let drawn = match view.inspection.study.plot(plot, structure, *view.matrix, view.inspection.pane.places()) {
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
        if let Some(texture) = &texture {
            contents.image(figure, texture);
        }
        contents.lines(&figure.lines);
    });
    let canvas = plotted.canvas(ui);
    let colour = if texture.is_some() { theme.cursor } else { theme.ink.faint };
    canvas.paint_points(&figure.points);
    paint_units(&canvas, &figure.y.label);
    if let Some(time_s) = view.transport.position_in(track) {
        paint_playhead(canvas.painter, canvas.rect, canvas.x_of(time_s), colour);
    }
    if let Some(point) = plotted.pointed() {
        if let Some(text) = &figure.read_out(point) {
            read_out(&plotted.response, text);
        }
        if plotted.response.clicked() {
            view.outbox.play_from(track, canvas.x.time_s(point[0]));
        }
    }
}

/// Of the selected passage, or else of what is shown.
pub fn of_bars_ui(ui: &mut Ui, view: &mut ExploreView, structure: &Arc<Structure>, plot: View, units: &str) {
    let span_s = view.selection.passage_s.clone().unwrap_or_else(|| view.inspection.pane.time_span_s());
    let (settings, outbox) = (Settings { measure: Measure::Seconds, ..*view.matrix }, view.outbox);
    let drawn = view.inspection.study.plot(plot, structure, settings, span_s.clone());
    let (zoom, division) = (view.inspection.study.zooms.entry(plot).or_default(), &mut view.matrix.division);
    let title = |ui: &mut Ui, _: &mut _| {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.label(heading(plot.title())).on_hover_text(plot.about());
        ui.add_space(4.0);
        if plot == View::Timing {
            choice_menu(ui, |text| faint(text), "Against", division, &DIVISIONS)
                .on_hover_text("Where between the beats the strokes are due");
        }
        ui.add_space(4.0);
        let swing = drawn.as_ref().ok().and_then(|drawn| drawn.figure.parameter(Figure::SWING));
        ui.add(Label::new(faint(swing.map_or(units.into(), |swing| format!("{units} · swing {swing}")))).truncate());
    };
    split_bar(ui, zoom, title, |ui, zoom| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let Ok(drawn) = &drawn else { return };
        let (name, export) =
            (&format!("Export {}", plot.title()), || outbox.offer_export(Export::of_figure(&drawn.figure)));
        if plot == View::Timing {
            command_menu(ui, Icon::Download, name, |ui| {
                if ui.button("This plot…").clicked() {
                    export();
                }
                if ui.button("Every onset…").clicked() {
                    let onsets = Shown::new(View::Onsets, structure, settings, [span_s.clone(), span_s.clone()]);
                    outbox.offer_export(Export::of_shown(onsets).in_form(Form::Figure(chart::Form::Table)));
                }
            });
        } else if icon_button(ui, Icon::Download, name).clicked() {
            export();
        }
        zoom_out_button(ui, zoom, "Whole plot");
    });
    let room = ui.available_rect_before_wrap();
    match &drawn {
        Ok(drawn) => _ = figure_ui(ui, room, &drawn.figure, drawn.texture.as_ref(), zoom, false),
        Err(reason) => message(ui, room, reason),
    }
}
