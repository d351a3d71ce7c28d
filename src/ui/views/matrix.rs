//! A similarity matrix that can be zoomed, panned and heard, for one track or two.

use std::sync::Arc;

use egui::{Align2, Label, Popup, Rect, Response, Role, Sense, Stroke, Ui, vec2};
use lucide_icons::Icon;

use super::{actions, timeline};
use crate::chart::{Plot, paint_colour_bar, regular};
use crate::inspect::{Distance, Features, Levels, Palette, Scale, Settings, Structure, Unit, View};
use crate::library::Track;
use crate::ui::command::Command;
use crate::ui::settings::Tab;
use crate::ui::state::{Export, Pane, Source, State};
use crate::ui::theme::{SMALL_TEXT, Theme};
use crate::ui::widgets::{faint, heading, icon_button, icon_menu, labelled_icon, menu, menu_choice, message, named};
use crate::ui::widgets::{read_out, slider, split_bar, tabs};
use crate::units::{precise_clock, significant};

const FEATURES: [(Features, &str); 3] =
    [(Features::Timbre, "Timbre"), (Features::Harmony, "Harmony"), (Features::Rhythm, "Rhythm")];
const LEFT_MARGIN: f32 = 48.0;
const TICKS_HEIGHT: f32 = 21.0;
/// More cells than this along a side would slow zooming more than they sharpen it.
const MOST_CELLS: f32 = 1400.0;
const ZOOM_PER_POINT: f32 = 1.0 / 160.0;

fn pane(state: &mut State) -> &mut Pane {
    if state.settings.tab == Tab::Compare { &mut state.comparison.pane } else { &mut state.bench.pane }
}

pub fn export(state: &State, pane: &Pane, view: View, structures: [&Arc<Structure>; 2]) -> Export {
    let source =
        Source::Matrix { tracks: structures.map(Arc::clone), settings: state.settings.matrix, region: pane.region(0) };
    Export::new(&format!("{}, {}", view.title(), structures[0].name), source)
}

pub fn header_ui(ui: &mut Ui, state: &mut State, view: View, exports: impl FnOnce(&mut Ui, &mut State)) {
    let is_wide = ui.available_width() > 400.0;
    let title = |ui: &mut Ui, _: &mut State| {
        ui.add(Label::new(heading(view.title())).truncate()).on_hover_text(format!(
            "{} ({})",
            view.about(),
            view.source()
        ));
    };
    split_bar(ui, state, title, |ui, state| {
        ui.spacing_mut().item_spacing.x = 0.0;
        Popup::menu(&icon_button(ui, Icon::Download, &format!("Export {}", view.title())))
            .show(|ui| exports(ui, state));
        icon_menu(ui, Icon::SlidersHorizontal, "Matrix options", |ui| options_ui(ui, &mut state.settings.matrix));
        let chosen = &mut state.settings.matrix.features;
        if is_wide {
            ui.add_space(4.0);
            ui.spacing_mut().button_padding.x = 8.0;
            return tabs(ui, chosen, &FEATURES);
        }
        menu(ui, faint(FEATURES[*chosen as usize].1), "Features", |ui| {
            for (features, name) in FEATURES {
                menu_choice(ui, *chosen == features, name).clicked().then(|| *chosen = features);
            }
        });
    });
}

fn options_ui(ui: &mut Ui, settings: &mut Settings) {
    egui::Grid::new("options").spacing([14.0, 6.0]).show(ui, |ui| {
        ui.label(faint("Distance"));
        ui.horizontal(|ui| {
            ui.selectable_value(&mut settings.distance, Distance::Euclidean, "Euclidean");
            ui.selectable_value(&mut settings.distance, Distance::Cosine, "Cosine");
        });
        ui.end_row();
        ui.label(faint("Colours"));
        ui.horizontal(|ui| {
            Palette::ALL.map(|palette| ui.selectable_value(&mut settings.palette, palette, format!("{palette:?}")))
        });
        ui.end_row();
        ui.label(faint("Contrast"));
        slider(ui, &mut settings.contrast, "Contrast", 170.0);
        ui.end_row();
    });
    ui.checkbox(&mut settings.enhances_paths, "Enhance paths")
        .on_hover_text("Smooths along the diagonals, which brings out repeats");
    ui.checkbox(&mut settings.is_time_lag, "Time against lag")
        .on_hover_text("Turns the stripes of repeats into level lines");
}

/// Scrolling zooms about the pointer, and dragging pans.
pub fn steer(ui: &Ui, response: &Response, plot: &Plot, pane: &mut Pane, is_panning: bool) {
    let Some(pointer) = response.hover_pos().or(response.interact_pointer_pos()) else { return };
    let (scroll, pinch) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
    let shift = vec2(scroll.x, 0.0) + if is_panning { response.drag_delta() } else { egui::Vec2::ZERO };
    let ([x, y], [from_x, from_y]) = (plot.value_at(pointer), plot.value_at(pointer + shift));
    let magnification = pinch * (scroll.y * ZOOM_PER_POINT).exp();
    if magnification != 1.0 || shift != egui::Vec2::ZERO {
        pane.move_by(magnification.into(), [x, y], [x - from_x, y - from_y]);
    }
}

/// Returns the rectangle within the axes.
pub fn matrix_ui(
    ui: &mut Ui,
    state: &mut State,
    mut rect: Rect,
    tracks: [&Track; 2],
    structures: [&Arc<Structure>; 2],
) -> Rect {
    let (theme, settings) = (Theme::of(ui), state.settings.matrix);
    rect.min.x += LEFT_MARGIN;
    rect.max -= vec2(4.0, TICKS_HEIGHT);
    pane(state).want(structures, settings, (rect.size().max_elem() * ui.pixels_per_point()).min(MOST_CELLS) as usize);
    let [x, mut y] = pane(state).spans_s.clone().map(Scale::clock);
    if settings.is_time_lag {
        y.unit = Unit::Lag;
        let at = rect.left_top() - vec2(LEFT_MARGIN, 0.0);
        ui.painter().text(at, Align2::LEFT_TOP, "lag,\ns", regular(SMALL_TEXT - 0.5), theme.ink.faint);
    }
    let painter = ui.painter().clone();
    let (plot, layers) = (Plot { painter: &painter, ink: &theme.ink, rect, x: &x, y: &y }, pane(state).layers());
    painter.rect_filled(rect, 0.0, theme.ground);
    plot.paint_x_ticks(false);
    plot.paint_y_ticks();
    layers.iter().for_each(|layer| layer.texture.iter().for_each(|texture| plot.paint_image(&layer.figure, texture)));
    pane(state).failure().into_iter().for_each(|reason| message(ui, rect, reason));
    paint_cursors(&plot, theme, state, tracks);

    let name = if tracks[0].id == tracks[1].id { "Self-similarity matrix" } else { "Cross-similarity matrix" };
    let response = named(ui.interact(rect, ui.scope_id().with(name), Sense::click_and_drag()), Role::Image, name);
    let is_selecting = state.settings.tab == Tab::Explore
        && (ui.input(|input| input.modifiers.shift) || state.bench.draft_s.is_some());
    if is_selecting {
        timeline::select_by_drag(ui, state, &response, &plot);
    }
    steer(ui, &response, &plot, pane(state), !is_selecting);
    let Some(point) = response.hover_pos().filter(|_| !response.dragged()).map(|pointer| plot.value_at(pointer)) else {
        return rect;
    };
    let times_s = [point[0], point[1] + if settings.is_time_lag { point[0] } else { 0.0 }];
    let Some(value) = layers.iter().rev().find_map(|layer| layer.figure.value_at(point)) else { return rect };
    let [across, up] = times_s.map(|time_s| precise_clock(time_s, 2));
    let lag = Scale { unit: Unit::Lag, ..x.clone() }.read((times_s[1] - times_s[0]).abs());
    read_out(&response, &format!("{across} against {up}\nlag {lag}\ndistance {}", significant(value)));
    for (side, is_clicked) in [response.clicked(), response.secondary_clicked()].into_iter().enumerate() {
        if is_clicked {
            pane(state).pinned_s = Some(times_s);
            state.play_from(tracks[side], times_s[side]);
        }
    }
    rect
}

fn paint_cursors(plot: &Plot, theme: &Theme, state: &mut State, tracks: [&Track; 2]) {
    let (painter, is_time_lag) = (plot.clipped(), state.settings.matrix.is_time_lag);
    // A dark edge keeps a light line visible on every colour of the matrix.
    let strokes = [Stroke::new(3.5, theme.cursor_edge), Stroke::new(1.2, theme.cursor)];
    let passage_s = state
        .bench
        .draft_s
        .clone()
        .or(state.selection.passage_s.clone())
        .filter(|_| state.settings.tab == Tab::Explore);
    let [across, up] = tracks.map(|track| state.transport.position_in(track));
    for stroke in strokes {
        if let Some(span_s) = &passage_s {
            let area = plot.area(span_s, if is_time_lag { &plot.y.span } else { span_s });
            let stroke = if stroke == strokes[1] { Stroke::new(1.5, theme.ink.own) } else { stroke };
            painter.rect_stroke(area, 0.0, stroke, egui::StrokeKind::Middle);
        }
        across.map(|time_s| painter.vline(plot.screen_x(time_s), plot.rect.y_range(), stroke));
        up.filter(|_| !is_time_lag)
            .map(|time_s| painter.hline(plot.rect.x_range(), plot.to_screen([0.0, time_s]).y, stroke));
        if let Some([x, y]) = pane(state).pinned_s {
            painter.circle_stroke(plot.to_screen([x, if is_time_lag { y - x } else { y }]), 5.0, stroke);
        }
    }
}

/// The clicked cell's two times, and the colour bar.
pub fn footer_ui(ui: &mut Ui, state: &mut State, tracks: [&Track; 2]) {
    let is_wide = ui.available_width() > 400.0;
    let cell = |ui: &mut Ui, state: &mut State| {
        let Some(times_s) = pane(state).pinned_s else {
            ui.add(Label::new(faint("Click to hear, scroll to zoom")).truncate());
            return;
        };
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 6.0);
        for (track, time_s) in tracks.into_iter().zip(times_s) {
            let time = precise_clock(time_s, usize::from(is_wide));
            if labelled_icon(ui, Icon::Play, &time, &format!("Hear {time}")).clicked() {
                state.play_from(track, time_s);
            }
        }
        if ui.button("Both").on_hover_text("Hear three seconds of each in turn").clicked() {
            state.hear_in_turn([(tracks[0], times_s[0]), (tracks[1], times_s[1])]);
        }
    };
    split_bar(ui, state, cell, |ui, state| {
        ui.spacing_mut().item_spacing.x = 5.0;
        let levels = pane(state).layers().last().and_then(|layer| Some(layer.figure.image.as_ref()?.levels));
        let ends = match levels {
            Some(Levels::Between { faintest, strongest }) => {
                format!("Distances from {} to {}", significant(faintest), significant(strongest))
            }
            _ => "Distances".into(),
        };
        ui.label(faint("alike"));
        let (rect, bar) = ui.allocate_exact_size(vec2(if is_wide { 70.0 } else { 44.0 }, 8.0), Sense::hover());
        paint_colour_bar(ui.painter(), rect, state.settings.matrix.palette);
        named(bar, Role::Image, "Colour bar").on_hover_text(ends);
        if is_wide {
            ui.label(faint("unlike"));
        }
        if pane(state).is_zoomed() {
            actions::icon(ui, state, Command::ZoomOut, Icon::ZoomOut);
        }
    });
}
