//! What runs along a track's time axis: its waveform, its sections with their novelty, and its closest repeat.

use std::sync::Arc;

use egui::{Align2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, vec2};

use super::passage::PassagePicker;
use crate::chart::{Canvas, regular, strong};
use crate::inspect::{Features, Figure, Scale, Span, Structure, View};
use crate::library::{Beats, Track};
use crate::ui::outbox::Outbox;
use crate::ui::state::Pane;
use crate::ui::theme::Theme;
use crate::ui::widgets::{
    Axes, Plot, Plotted, Ruler, Wheel, named, paint_playhead, paint_waveform, read_out, split_top,
};
use crate::ui::zoom::{Limits, Zoom, length};
use crate::units::{clock, precise_clock};

const WAVE_HEIGHT: f32 = 22.0;
const NOVELTY_HEIGHT: f32 = 30.0;
const BAND_HEIGHT: f32 = 14.0;
const GAP: f32 = 3.0;
pub const HEIGHT: f32 = WAVE_HEIGHT + NOVELTY_HEIGHT + 2.0 * BAND_HEIGHT + 4.0 * GAP;

pub struct TimelineView<'a> {
    pub track: &'a Track,
    pub structure: &'a Structure,
    pub beats: Option<Arc<Beats>>,
    pub features: Features,
    pub position_s: Option<f64>,
    pub outbox: &'a Outbox,
    pub picker: PassagePicker<'a>,
    /// The matrix, whose time axis the strips share.
    pub pane: &'a mut Pane,
}

/// A click plays, and a drag selects a passage.
fn wave_ui(ui: &Ui, view: &mut TimelineView, canvas: &Canvas, response: &Response) {
    let theme = Theme::of(ui);
    view.picker.follow_drag(response, canvas);
    let passage_s = view.picker.shown_s();
    if let Some(span_s) = &passage_s {
        canvas.clipped().rect_filled(canvas.area(span_s, &canvas.y.span), 0.0, theme.wash(theme.ink.own));
    }
    let is_selected = |time_s: f64| passage_s.as_ref().is_some_and(|span_s| span_s.contains(&time_s));
    let colour = |time_s: f64| if is_selected(time_s) { theme.ink.own } else { theme.idle };
    paint_waveform(canvas.painter, canvas.rect, view.structure.waveform(), &canvas.x.span, colour);
    if let Some(position_s) = view.position_s {
        paint_playhead(canvas.painter, canvas.rect, canvas.screen_x(position_s), theme.ink.text);
    }
    if let Some([time_s, _]) = response.hover_pos().map(|pointer| canvas.value_at(pointer)) {
        let place = view
            .beats
            .as_ref()
            .filter(|beats| beats.gait.metre.is_some())
            .and_then(|beats| beats.grid.numbered(&(0.0..time_s)).last());
        let place = place.map(|(beat, bar)| format!("\nbar {bar}, beat {}", beat.position)).unwrap_or_default();
        read_out(response, &(precise_clock(time_s, 2) + &place));
        response.clicked().then(|| view.outbox.play_from(view.track, time_s));
    }
}

/// The whole track, with a frame around the part that the matrix shows.
pub fn overview_ui(ui: &Ui, view: &mut TimelineView) {
    let (theme, x, y) = (Theme::of(ui), Scale::clock(view.structure.whole()), Scale::plain("", "", 0.0..1.0));
    let canvas = Canvas { painter: ui.painter(), ink: &theme.ink, rect: ui.max_rect(), x: &x, y: &y };
    let response = ui.interact(canvas.rect, ui.scope_id().with("overview"), Sense::click_and_drag());
    wave_ui(ui, view, &canvas, &named(response, Role::Image, "Waveform of the whole track"));
    if view.pane.zoom.is_zoomed() {
        let shown = canvas.area(&view.pane.time_span_s(), &y.span).expand(1.5);
        canvas.painter.rect_stroke(shown, 3.0, Stroke::new(1.0, theme.ink.faint), StrokeKind::Outside);
    }
}

/// `room` is as wide as the matrix above it, and the strips' names go to its left.
pub fn strips_ui(ui: &mut Ui, view: &mut TimelineView, mut room: Rect, novelty: Option<&Figure>) {
    let theme = Theme::of(ui);
    let strips = [("Level", WAVE_HEIGHT), ("Novelty", NOVELTY_HEIGHT), ("Form", BAND_HEIGHT), ("Repeat", BAND_HEIGHT)];
    let [level_rect, novelty_rect, form_rect, repeat_rect] = strips.map(|(name, height)| {
        let rect = split_top(&mut room, height, GAP);
        let end = rect.left_center() - vec2(6.0, 0.0);
        ui.painter().text(end, Align2::RIGHT_CENTER, name, regular(10.5), theme.ink.faint);
        rect
    });
    let wave = strip_ui(ui, view.pane, level_rect, "Waveform", None);
    wave_ui(ui, view, &wave.canvas(ui), &wave.response);
    if let Some(beats) = view.beats.as_ref().filter(|_| view.pane.zoom.is_zoomed()) {
        Ruler::new(beats, &view.pane.time_span_s(), level_rect.width()).paint_over(
            ui.painter(),
            &theme.ink,
            level_rect,
        );
    }
    if let Some(figure) = novelty {
        let plotted = strip_ui(ui, view.pane, novelty_rect, "Novelty", Some(figure));
        plotted.response.double_clicked().then(|| view.pane.zoom.reset());
        if let Some(text) = plotted.pointed().and_then(|point| figure.read_out(point)) {
            read_out(&plotted.response, &format!("{text}\n{} ({})", View::Novelty.about(), View::Novelty.source()));
        }
    }
    sections_ui(ui, view, &Canvas { rect: form_rect, ..wave.canvas(ui) });
    repeat_ui(ui, view, &Canvas { rect: repeat_rect, ..wave.canvas(ui) });
}

/// Zooming a strip zooms the matrix. Only one with a curve pans, since a drag on the waveform selects.
fn strip_ui(ui: &mut Ui, pane: &mut Pane, rect: Rect, name: &str, curve: Option<&Figure>) -> Plotted {
    let (x, y) = (Scale::clock(pane.time_span_s()), Scale::plain("", "", curve.map_or(0.0..1.0, novelty_span)));
    let Limits { whole: [whole_s, _], least_lengths: [least_s, _], .. } = pane.zoom.limits().clone();
    let mut zoom = Zoom::default();
    zoom.set_limits(Limits {
        whole: [whole_s, y.span.clone()],
        least_lengths: [least_s, length(&y.span)],
        keeps_shape: false,
    });
    zoom.show([x.span.clone(), y.span.clone()]);
    let before = zoom.spans();
    let plot = Plot {
        name,
        scales: [&x, &y],
        zoom: &mut zoom,
        wheel: Wheel::Across,
        axes: Axes::None,
        pans: curve.is_some(),
        has_legend: false,
    };
    let plotted = plot.show(ui, rect, |contents| {
        if let Some(figure) = curve {
            contents.rules(&figure.rules);
            contents.lines(&figure.lines);
        }
    });
    let [span_s, _] = zoom.spans();
    if span_s != before[0] {
        pane.follow(span_s);
    }
    plotted
}

/// A closing fade is often the largest change by far, and would flatten the boundaries that matter.
fn novelty_span(figure: &Figure) -> Span {
    let points = figure.lines.iter().flat_map(|line| &line.points);
    let on_rules = points.filter(|[x, _]| figure.rules.iter().any(|rule| (rule - x).abs() < 0.5)).map(|[_, y]| 1.2 * y);
    let top = on_rules.reduce(f64::max).unwrap_or(f64::MAX).min(figure.y.span.end).max(1e-9);
    -0.04 * top..top
}

fn sections_ui(ui: &Ui, view: &TimelineView, canvas: &Canvas) {
    let colours = &Theme::of(ui).classes;
    for section in view.structure.sections(view.features) {
        let kind = section.letter.bytes().next().map_or(0, |letter| usize::from(letter - b'A'));
        let name = format!("Section {} at {}", section.letter, clock(section.span_s.start));
        let band = Band {
            span_s: section.span_s.clone(),
            text: &section.letter,
            name: &name,
            colour: colours[kind % colours.len()],
        };
        band.ui(ui, canvas).then(|| view.outbox.play_from(view.track, section.span_s.start));
    }
}

fn repeat_ui(ui: &Ui, view: &TimelineView, canvas: &Canvas) {
    let Some(repeat) = &view.structure.closest_repeat else { return };
    let occurrences =
        [(repeat.start_s, "Passage", "The most exactly repeated passage"), (repeat.repeat_s, "Repeat", "Its repeat")];
    for (start_s, text, what) in occurrences {
        let (span_s, name) =
            (start_s.into()..(start_s + repeat.length_s).into(), format!("{what} at {}", clock(start_s.into())));
        let band = Band { span_s, text, name: &name, colour: canvas.ink.own };
        band.ui(ui, canvas).then(|| view.outbox.play_from(view.track, start_s.into()));
    }
}

/// A stretch of time that plays from its start when clicked.
struct Band<'a> {
    span_s: Span,
    text: &'a str,
    name: &'a str,
    colour: egui::Color32,
}

impl Band<'_> {
    fn ui(&self, ui: &Ui, canvas: &Canvas) -> bool {
        let rect = canvas.area(&self.span_s, &canvas.y.span).shrink2(vec2(0.5, 0.0)).intersect(canvas.rect);
        if !rect.is_positive() {
            return false;
        }
        let response = named(ui.interact(rect, ui.scope_id().with(self.name), Sense::click()), Role::Button, self.name);
        let strength = if response.hovered() || response.has_focus() { 0.65 } else { 0.4 };
        canvas.painter.rect_filled(rect, 3.0, canvas.ink.paper.lerp_to_gamma(self.colour, strength));
        let text = canvas.painter.layout_no_wrap(self.text.into(), strong(9.5), canvas.ink.text);
        if text.size().x + 3.0 < rect.width() {
            canvas.painter.galley(rect.center() - text.size() / 2.0, text, canvas.ink.text);
        }
        response.on_hover_text(self.name).clicked()
    }
}
