//! A similarity matrix that can be zoomed, panned and heard, for one track or two.

use std::sync::Arc;

use egui::{Align2, Label, Popup, Rect, Role, Sense, Stroke, Ui, vec2};
use lucide_icons::Icon;

use super::buttons;
use super::passage::PassagePicker;
use crate::analysis::Beats;
use crate::chart::{Canvas, paint_colour_bar, regular};
use crate::inspect::{
    Distance, Features, Levels, Line, Measure, Palette, Scale, Settings, Similarity, Span, Structure, Unit, View,
};
use crate::library::Track;
use crate::listening::{PlayItem, Transport};
use crate::ui::action::Listen;
use crate::ui::command::Command;
use crate::ui::export::{Content, Export};
use crate::ui::outbox::Outbox;
use crate::ui::state::Pane;
use crate::ui::theme::{SMALL_TEXT, Theme};
use crate::ui::widgets::{
    Axes, Plot, Ruler, Wheel, faint, heading, icon_button, icon_menu, labelled_icon, menu, menu_choice, message, named,
};
use crate::ui::widgets::{read_out, slider, split_bar, tabs, zoom_out_button};
use crate::units::{precise_clock, significant};

const FEATURES: [(Features, &str); 3] =
    [(Features::Timbre, "Timbre"), (Features::Harmony, "Harmony"), (Features::Rhythm, "Rhythm")];
pub const MEASURES: [(Measure, &str); 3] =
    [(Measure::Seconds, "Seconds"), (Measure::Beats, "Beats"), (Measure::Bars, "Bars")];
pub const LEFT_MARGIN: f32 = 48.0;
/// More cells than this along a side would slow zooming more than they sharpen it.
const MOST_CELLS: f32 = 1400.0;

pub struct MatrixView<'a> {
    /// The one that runs across, and the one that runs up.
    pub tracks: [&'a Track; 2],
    pub structures: [&'a Arc<Structure>; 2],
    pub beats: [Option<Arc<Beats>>; 2],
    pub settings: Settings,
    /// That aligns the two as performances of one piece.
    pub path: Option<&'a Line>,
    pub transport: &'a Transport,
    pub outbox: &'a Outbox,
    pub pane: &'a mut Pane,
}

pub fn export(
    pane: &Pane,
    settings: Settings,
    view: View,
    structures: [&Arc<Structure>; 2],
    path: Option<&Line>,
) -> Export {
    let content =
        Content::Matrix { tracks: structures.map(Arc::clone), settings, region: pane.region(0), path: path.cloned() };
    Export::new(&format!("{}, {}", view.title(), structures[0].name), content)
}

pub fn header_ui(
    ui: &mut Ui,
    outbox: &Outbox,
    settings: &mut Settings,
    view: View,
    is_full: bool,
    exports: impl FnOnce(&mut Ui),
) {
    let is_wide = ui.available_width() > 420.0;
    let title = |ui: &mut Ui, _: &mut Settings| {
        ui.add(Label::new(heading(view.title())).truncate()).on_hover_text(format!(
            "{} ({})",
            view.about(),
            view.source()
        ));
    };
    split_bar(ui, settings, title, |ui, settings| {
        ui.spacing_mut().item_spacing.x = 0.0;
        buttons::toggle(ui, outbox, Command::FillWindow, Icon::Maximize2, is_full);
        Popup::menu(&icon_button(ui, Icon::Download, &format!("Export {}", view.title()))).show(exports);
        icon_menu(ui, Icon::SlidersHorizontal, "Matrix options", |ui| options_ui(ui, settings));
        let chosen = &mut settings.features;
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
        ui.label(faint("Count in"));
        ui.horizontal(|ui| MEASURES.map(|(measure, name)| ui.selectable_value(&mut settings.measure, measure, name)));
        ui.end_row();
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
    ui.add_enabled(settings.features == Features::Harmony, egui::Checkbox::new(&mut settings.transposes, "In any key"))
        .on_hover_text("Finds repeats under any transposition")
        .on_disabled_hover_text("Only harmony has a key");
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
    view.pane.failure().into_iter().for_each(|reason| message(ui, rect, reason));
    let canvas = plotted.canvas(ui);
    view.path.into_iter().for_each(|path| canvas.paint_line(path, true));
    paint_rulers(&canvas, view);
    paint_cursors(&canvas, theme, view, picker.as_ref().and_then(|picker| picker.shown_s()));
    picker.filter(|_| is_selecting).into_iter().for_each(|picker| picker.follow_drag(response, &canvas));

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
    let [across, up] = view
        .beats
        .each_ref()
        .map(|beats| beats.as_deref().filter(|_| view.pane.zoom.is_zoomed() && view.settings.measure != Measure::Bars));
    let Canvas { painter, ink, rect, x, y } = *canvas;
    if let Some(beats) = up.filter(|_| !view.settings.is_time_lag) {
        Ruler::new(beats, y, rect.height()).paint_upright(painter, ink, rect);
    }
    if let Some(beats) = across {
        Ruler::new(beats, x, rect.width()).paint_across(painter, ink, rect);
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
        across.map(|time_s| painter.vline(canvas.x_of(time_s), canvas.rect.y_range(), stroke));
        up.filter(|_| !is_time_lag)
            .map(|time_s| painter.hline(canvas.rect.x_range(), canvas.to_screen([0.0, other.place(time_s)]).y, stroke));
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
            ui.add(Label::new(faint("Click to hear, scroll to zoom")).truncate());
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
