//! What runs along a track's time axis: its waveform, its sections with their novelty, and its thumbnail.

use std::sync::Arc;

use egui::{Align2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, vec2};

use super::matrix;
use crate::chart::{Plot, regular, strong};
use crate::inspect::{Scale, Structure, View};
use crate::library::Track;
use crate::ui::state::State;
use crate::ui::theme::Theme;
use crate::ui::widgets::{named, paint_playhead, paint_waveform, read_out, split_top};
use crate::units::{clock, precise_clock};

const WAVE_HEIGHT: f32 = 22.0;
const NOVELTY_HEIGHT: f32 = 30.0;
const BAND_HEIGHT: f32 = 14.0;
const GAP: f32 = 3.0;
pub const HEIGHT: f32 = WAVE_HEIGHT + NOVELTY_HEIGHT + 2.0 * BAND_HEIGHT + 4.0 * GAP;
const LEAST_PASSAGE_S: f64 = 0.1;

pub fn select_by_drag(ui: &Ui, state: &mut State, response: &Response, plot: &Plot) {
    let ends = ui.input(|input| input.pointer.press_origin()).zip(response.interact_pointer_pos());
    if let Some((from, to)) = ends.filter(|_| response.dragged()) {
        let [from, to] = [from, to].map(|end| plot.value_at(plot.rect.clamp(end))[0]);
        state.bench.draft_s = Some(from.min(to)..from.max(to));
    } else if response.drag_stopped() {
        state.selection.passage_s =
            state.bench.draft_s.take().filter(|span_s| span_s.end - span_s.start > LEAST_PASSAGE_S);
    }
}

/// A click plays, and a drag selects a passage.
fn wave_ui(ui: &Ui, state: &mut State, plot: &Plot, track: &Track, structure: &Structure, name: &str) -> Response {
    let theme = Theme::of(ui);
    let response = named(ui.interact(plot.rect, ui.scope_id().with(name), Sense::click_and_drag()), Role::Image, name);
    select_by_drag(ui, state, &response, plot);
    let passage_s = state.bench.draft_s.clone().or(state.selection.passage_s.clone());
    if let Some(span_s) = &passage_s {
        plot.clipped().rect_filled(plot.area(span_s, &plot.y.span), 0.0, theme.wash(theme.ink.own));
    }
    let is_selected = |time_s: f64| passage_s.as_ref().is_some_and(|span_s| span_s.contains(&time_s));
    let colour = |time_s: f64| if is_selected(time_s) { theme.ink.own } else { theme.idle };
    paint_waveform(plot.painter, plot.rect, structure.waveform(), &plot.x.span, colour);
    if let Some(position_s) = state.transport.position_in(track) {
        paint_playhead(plot.painter, plot.rect, plot.screen_x(position_s), theme.ink.text);
    }
    if let Some([time_s, _]) = response.hover_pos().map(|pointer| plot.value_at(pointer)) {
        read_out(&response, &precise_clock(time_s, 2));
        response.clicked().then(|| state.play_from(track, time_s));
    }
    response
}

/// The whole track, with a frame around the part that the matrix shows.
pub fn overview_ui(ui: &mut Ui, state: &mut State, track: &Track, structure: &Structure) {
    let (theme, x, y) = (Theme::of(ui), Scale::clock(structure.whole()), Scale::plain("", "", 0.0..1.0));
    let plot = Plot { painter: ui.painter(), ink: &theme.ink, rect: ui.max_rect(), x: &x, y: &y };
    wave_ui(ui, state, &plot, track, structure, "Waveform of the whole track");
    if state.bench.pane.is_zoomed() {
        let shown = plot.area(&state.bench.pane.spans_s[0], &y.span).expand(1.5);
        plot.painter.rect_stroke(shown, 3.0, Stroke::new(1.0, theme.ink.faint), StrokeKind::Outside);
    }
}

/// `room` is as wide as the matrix above it, and the strips' names go to its left.
pub fn strips_ui(ui: &Ui, state: &mut State, mut room: Rect, track: &Track, structure: &Arc<Structure>) {
    let (theme, features) = (Theme::of(ui), state.settings.matrix.features);
    let (x, y) = (Scale::clock(state.bench.pane.spans_s[0].clone()), Scale::plain("", "", 0.0..1.0));
    let mut strip = |name: &str, height: f32| {
        let rect = split_top(&mut room, height, GAP);
        ui.painter().text(
            rect.left_center() - vec2(6.0, 0.0),
            Align2::RIGHT_CENTER,
            name,
            regular(10.5),
            theme.ink.faint,
        );
        Plot { painter: ui.painter(), ink: &theme.ink, rect, x: &x, y: &y }
    };
    let wave = strip("Level", WAVE_HEIGHT);
    let response = wave_ui(ui, state, &wave, track, structure, "Waveform");
    matrix::steer(
        ui,
        &response,
        &Plot {
            y: &Scale::clock(state.bench.pane.spans_s[1].clone()),
            rect: wave.rect.expand2(vec2(0.0, 1e4)),
            ..wave
        },
        &mut state.bench.pane,
        false,
    );

    let novelty = strip("Novelty", NOVELTY_HEIGHT);
    if let Some(figure) = state.bench.novelty(structure, features) {
        // A closing fade is often the largest change by far, and would flatten the boundaries that matter.
        let points = figure.lines.iter().flat_map(|line| &line.points);
        let on_rules =
            points.filter(|[x, _]| figure.rules.iter().any(|rule| (rule - x).abs() < 0.5)).map(|[_, y]| 1.2 * y);
        let top = on_rules.reduce(f64::max).unwrap_or(f64::MAX).min(figure.y.span.end);
        let plot = Plot { y: &Scale::plain("", "", -0.04 * top..top), ..novelty };
        plot.paint_rules(&figure.rules);
        plot.paint_lines(&figure.lines);
        let response =
            named(ui.interact(plot.rect, ui.scope_id().with("novelty"), Sense::hover()), Role::Image, "Novelty");
        if let Some(text) = response.hover_pos().and_then(|pointer| figure.read_out(plot.value_at(pointer))) {
            read_out(&response, &format!("{text}\n{} ({})", View::Novelty.about(), View::Novelty.source()));
        }
    }

    let sections = strip("Form", BAND_HEIGHT);
    for section in structure.sections(features) {
        let kind = section.letter.bytes().next().map_or(0, |letter| usize::from(letter - b'A'));
        let name = format!("Section {} at {}", section.letter, clock(section.span_s.start));
        let band = Band {
            span_s: section.span_s.clone(),
            text: &section.letter,
            name: &name,
            colour: theme.classes[kind % theme.classes.len()],
        };
        band.ui(ui, &sections).then(|| state.play_from(track, section.span_s.start));
    }
    let repeats = strip("Repeat", BAND_HEIGHT);
    if let Some(thumbnail) = &structure.thumbnail {
        for (start_s, text, what) in
            [(thumbnail.start_s, "Thumbnail", "The thumbnail"), (thumbnail.repeat_s, "Repeat", "Its repeat")]
        {
            let (span_s, name) =
                (start_s.into()..(start_s + thumbnail.length_s).into(), format!("{what} at {}", clock(start_s.into())));
            Band { span_s, text, name: &name, colour: theme.ink.own }
                .ui(ui, &repeats)
                .then(|| state.play_from(track, start_s.into()));
        }
    }
}

/// A stretch of time that plays from its start when clicked.
struct Band<'a> {
    span_s: crate::inspect::Span,
    text: &'a str,
    name: &'a str,
    colour: egui::Color32,
}

impl Band<'_> {
    fn ui(&self, ui: &Ui, plot: &Plot) -> bool {
        let rect = plot.area(&self.span_s, &plot.y.span).shrink2(vec2(0.5, 0.0)).intersect(plot.rect);
        if !rect.is_positive() {
            return false;
        }
        let response = named(ui.interact(rect, ui.scope_id().with(self.name), Sense::click()), Role::Button, self.name);
        let strength = if response.hovered() || response.has_focus() { 0.65 } else { 0.4 };
        plot.painter.rect_filled(rect, 3.0, plot.ink.paper.lerp_to_gamma(self.colour, strength));
        let text = plot.painter.layout_no_wrap(self.text.into(), strong(9.5), plot.ink.text);
        if text.size().x + 3.0 < rect.width() {
            plot.painter.galley(rect.center() - text.size() / 2.0, text, plot.ink.text);
        }
        response.on_hover_text(self.name).clicked()
    }
}
