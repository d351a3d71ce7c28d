//! A similarity matrix that can be zoomed, panned and heard, for one track or two.

use std::sync::Arc;

use egui::{Align2, Rect, Role, Sense, Stroke, Ui, vec2};
use lucide_icons::Icon;

use super::passage::PassagePicker;
use crate::chart::{Canvas, paint_colour_bar, regular};
use crate::inspect::{Levels, Line, Measure, Scale, Settings, Similarity, Span, Structure, Unit};
use crate::library::Track;
use crate::listening::{PlayItem, Transport};
use crate::ui::action::Listen;
use crate::ui::outbox::Outbox;
use crate::ui::state::Pane;
use crate::ui::theme::{SMALL_TEXT, Theme};
use crate::ui::widgets::{Axes, Plot, Ruler, Wheel, faint, hint_ui, labelled_icon, message, named};
use crate::ui::widgets::{read_out, split_bar, zoom_out_button};
use crate::units::{precise_clock, significant};

pub const LEFT_MARGIN: f32 = 48.0;
/// What a card's margins and the upright ticks take of its width, less what its margins, its title and the other ticks
/// take of its height.
const CARD_SURPLUS: f32 = 6.0;
/// More cells than this along a side would slow zooming more than they sharpen it.
const MOST_CELLS: f32 = 1400.0;

pub struct MatrixView<'a> {
    /// The one that runs across, and the one that runs up.
    pub tracks: [&'a Track; 2],
    pub structures: [&'a Arc<Structure>; 2],

    pub settings: Settings,
    /// That aligns the two as performances of one piece.
    pub path: Option<&'a Line>,
    pub transport: &'a Transport,
    pub outbox: &'a Outbox,
    pub pane: &'a mut Pane,
}

/// How much higher than wide a card must be for its matrix to be square, with so much room taken under that.
pub fn card_excess(lower_height: f32) -> f32 {
    lower_height - CARD_SURPLUS
}

/// The largest that has a square matrix, in the middle of `room`.
pub fn square_card(room: Rect, lower_height: f32) -> Rect {
    let width = (room.height() - card_excess(lower_height)).min(room.width());
    Align2::CENTER_TOP.align_size_within_rect(vec2(width, width + card_excess(lower_height)), room)
}

/// Returns the rectangle within the axes. With a picker, a drag with Shift selects a passage.
pub fn matrix_ui(ui: &mut Ui, view: &mut MatrixView, rect: Rect, picker: Option<&mut PassagePicker>) -> Rect {
    let (theme, settings, tracks) = (Theme::of(ui), view.settings, view.tracks);
    let side = (rect.width() - LEFT_MARGIN).max(rect.height()) * ui.pixels_per_point();
    view.pane.want(view.structures, settings, side.min(MOST_CELLS) as usize);
    let [x, y] = Similarity { tracks: view.structures.map(|track| &**track), settings }.scales(view.pane.zoom.spans());
    if y.unit != Unit::Clock {
        ui.painter().text(
            rect.left_top(),
            Align2::LEFT_TOP,
            y.label.replace(' ', "\n"),
            regular(SMALL_TEXT - 0.5),
            theme.ink.faint,
        );
    }
    let is_selecting =
        picker.as_ref().is_some_and(|picker| picker.draft_s.is_some() || ui.input(|input| input.modifiers.shift));
    let (layers, painter) = (view.pane.layers(), ui.painter().clone());
    let plot = Plot {
        name: if tracks[0].id == tracks[1].id { "Self-similarity matrix" } else { "Cross-similarity matrix" },
        scales: [&x, &y],
        zoom: &mut view.pane.zoom,
        wheel: Wheel::BothAxes,
        axes: Axes::Ticks { left_margin: LEFT_MARGIN, has_grid: false },
        pans: !is_selecting,
        has_legend: false,
    };
    let plotted = plot.show(ui, rect.with_max_x(rect.right() - 4.0), |contents| {
        contents.fill(&painter, theme.ground);
        layers.iter().for_each(|layer| layer.texture.iter().for_each(|texture| contents.image(&layer.figure, texture)));
    });
    let (response, rect) = (&plotted.response, plotted.response.rect);
    if let Some(reason) = view.pane.failure() {
        message(ui, rect, reason);
    }
    let canvas = plotted.canvas(ui);
    if let Some(path) = view.path {
        canvas.paint_line(path, true);
    }
    paint_rulers(&canvas, view);
    paint_cursors(&canvas, theme, view, picker.as_ref().and_then(|picker| picker.shown_s()));
    if let Some(picker) = picker.filter(|_| is_selecting) {
        picker.follow_drag(response, &canvas);
    }

    let Some(point) = plotted.pointed() else { return rect };
    let (other, up) =
        (view.structures[1].axis(settings.measure), point[1] + if settings.is_time_lag { point[0] } else { 0.0 });
    let times_s = [x.time_s(point[0]), other.time_s(up)];
    let Some(value) = layers.iter().rev().find_map(|layer| layer.figure.value_at(point)) else { return rect };
    let [across, up] = [x.read(point[0]), Scale::along(other, 0.0..1.0).read(up)];
    let lag = Scale { unit: Unit::Lag, ..x.clone() }.read((times_s[1] - times_s[0]).abs());
    read_out(response, &format!("{across} against {up}\nlag {lag}\ndistance {}", significant(value)));
    for (side, is_clicked) in [response.clicked(), response.secondary_clicked()].into_iter().enumerate() {
        if is_clicked {
            view.pane.pinned_s = Some(times_s);
            view.outbox.play_from(tracks[side], times_s[side]);
        }
    }
    rect
}

fn paint_rulers(canvas: &Canvas, view: &MatrixView) {
    let has_rulers = view.pane.zoom.is_zoomed() && view.settings.measure != Measure::Bars;
    let [across, up] = view.structures.map(|track| has_rulers.then_some(&*track.grid));
    let Canvas { painter, ink, rect, x, y } = *canvas;
    if let Some(grid) = up.filter(|_| !view.settings.is_time_lag) {
        Ruler::new(grid, y, rect.height()).paint_upright(painter, ink, rect);
    }
    if let Some(grid) = across {
        Ruler::new(grid, x, rect.width()).paint_across(painter, ink, rect);
    }
}

fn paint_cursors(canvas: &Canvas, theme: &Theme, view: &MatrixView, passage_s: Option<Span>) {
    let (painter, is_time_lag) = (canvas.clipped(), view.settings.is_time_lag);
    // A dark edge keeps a light line visible on every colour of the matrix.
    let strokes = [Stroke::new(3.5, theme.cursor_edge), Stroke::new(1.2, theme.cursor)];
    let [across, up] = view.tracks.map(|track| view.transport.position_in(track));
    let other = view.structures[1].axis(view.settings.measure);
    for stroke in strokes {
        if let Some(span_s) = &passage_s {
            let places = &canvas.x.places(span_s);
            let area = canvas.area(places, if is_time_lag { &canvas.y.span } else { places });
            let stroke = if stroke == strokes[1] { Stroke::new(1.5, theme.ink.own) } else { stroke };
            painter.rect_stroke(area, 0.0, stroke, egui::StrokeKind::Middle);
        }
        if let Some(time_s) = across {
            painter.vline(canvas.x_of(time_s), canvas.rect.y_range(), stroke);
        }
        if let Some(time_s) = up.filter(|_| !is_time_lag) {
            painter.hline(canvas.rect.x_range(), canvas.to_screen([0.0, other.place(time_s)]).y, stroke);
        }
        if let Some([x, y]) = view.pane.pinned_s.map(|[x_s, y_s]| [canvas.x.place(x_s), other.place(y_s)]) {
            painter.circle_stroke(canvas.to_screen([x, if is_time_lag { y - x } else { y }]), 5.0, stroke);
        }
    }
}

/// The clicked cell's two times, and the colour bar.
pub fn footer_ui(ui: &mut Ui, view: &mut MatrixView) {
    let is_wide = ui.available_width() > 400.0;
    let cell = |ui: &mut Ui, view: &mut MatrixView| {
        let Some(times_s) = view.pane.pinned_s else {
            hint_ui(ui, "Click to hear, scroll to zoom");
            return;
        };
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 6.0);
        for (track, time_s) in view.tracks.into_iter().zip(times_s) {
            let time = precise_clock(time_s, usize::from(is_wide));
            if labelled_icon(ui, Icon::Play, &time, &format!("Hear {time}")).clicked() {
                view.outbox.play_from(track, time_s);
            }
        }
        if ui.button("Both").on_hover_text("Hear three seconds of each in turn").clicked() {
            let moments =
                view.tracks.into_iter().zip(times_s).flat_map(|(track, time_s)| PlayItem::moment(track, time_s));
            view.outbox.send(Listen::Items(moments.collect()));
        }
    };
    split_bar(ui, view, cell, |ui, view| {
        ui.spacing_mut().item_spacing.x = 5.0;
        let levels = view.pane.layers().last().and_then(|layer| Some(layer.figure.image.as_ref()?.levels));
        let ends = match levels {
            Some(Levels::Between { faintest, strongest }) => {
                format!("Distances from {} to {}", significant(faintest), significant(strongest))
            }
            _ => "Distances".into(),
        };
        ui.label(faint("alike"));
        let (rect, bar) = ui.allocate_exact_size(vec2(if is_wide { 70.0 } else { 44.0 }, 8.0), Sense::hover());
        paint_colour_bar(ui.painter(), rect, view.settings.palette);
        named(bar, Role::Image, "Colour bar").on_hover_text(ends);
        if is_wide {
            ui.label(faint("unlike"));
        }
        zoom_out_button(ui, &mut view.pane.zoom, "Whole track");
    });
}
