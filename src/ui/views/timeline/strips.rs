//! The strips under a matrix: the track's waveform, its sections with their novelty, its grooves, and its closest
//! repeat or the places that are like a passage.

use egui::{Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, vec2};

use super::sections::{SECTIONS_HEIGHT, sections_ui};
use super::view::TimelineView;
use crate::analysis::{Grid, Groove};
use crate::annotations::{Marked, Tier};
use crate::chart::Canvas;
use crate::inspect::{self, Figure, Scale, Span, View};
use crate::ui::action::Browse;
use crate::ui::theme::Theme;
use crate::ui::views::lane::{Band, GAP, Lane, split_named};
use crate::ui::widgets::{Plotted, Ruler, named, paint_playhead, paint_waveform, read_out};
use crate::units::{clock, clock_span, precise_clock};
use crate::work::Own;

const WAVE_HEIGHT: f32 = 22.0;
const NOVELTY_HEIGHT: f32 = 30.0;
const BAND_HEIGHT: f32 = 14.0;
const HATCH_PITCH: f32 = 5.0;

/// The parts of sections have a strip once there are any.
pub fn strips_height(own: &Own) -> f32 {
    let tiers = if own.annotations.subsections.is_empty() { 1.0 } else { 2.0 };
    WAVE_HEIGHT + NOVELTY_HEIGHT + 2.0 * BAND_HEIGHT + 4.0 * GAP + tiers * (SECTIONS_HEIGHT + GAP)
}

/// Hatching behind the waveform, wherever the beats are unsure.
fn paint_doubts(canvas: &Canvas, grid: &Grid) {
    let stroke = Stroke::new(1.0, canvas.ink.faint.gamma_multiply(0.7));
    for run in grid.doubtful() {
        let rect = canvas.column_of(&(run[0].time_s..run[run.len() - 1].time_s)).intersect(canvas.rect);
        let (painter, height) = (canvas.painter.with_clip_rect(rect), rect.height());
        for line in 0..((rect.width() + height) / HATCH_PITCH) as usize {
            let top = rect.left_top() + vec2((line + 1) as f32 * HATCH_PITCH, 0.0);
            painter.line_segment([top, top + vec2(-height, height)], stroke);
        }
    }
}

/// A click plays, and a drag selects a passage.
fn wave_ui(ui: &Ui, view: &mut TimelineView, canvas: &Canvas, response: &Response) {
    let theme = Theme::of(ui);
    view.picker.follow_drag(response, canvas);
    let passage_s = view.picker.shown_s();
    if let Some(span_s) = &passage_s {
        canvas.clipped().rect_filled(canvas.column_of(span_s), 0.0, theme.wash(theme.ink.own));
    }
    paint_doubts(canvas, &view.structure.grid);
    let is_selected = |time_s: f64| passage_s.as_ref().is_some_and(|span_s| span_s.contains(&time_s));
    let colour = |time_s: f64| if is_selected(time_s) { theme.ink.own } else { theme.idle };
    paint_waveform(canvas.painter, canvas.rect, view.structure.waveform(), canvas.x, colour);
    if let Some(position_s) = view.position_s {
        paint_playhead(canvas.painter, canvas.rect, canvas.x_of(position_s), theme.ink.text);
    }
    if let Some(time_s) = response.hover_pos().map(|pointer| canvas.time_at(pointer)) {
        let grid = &view.structure.grid;
        let place = match grid.numbered(&(0.0..time_s)).last() {
            Some((beat, _)) if !beat.is_sure() => "\nThe beats here may well be wrong".into(),
            Some((beat, bar)) if grid.pulse.metre.is_some() => format!("\nbar {bar}, beat {}", beat.position),
            _ => String::new(),
        };
        read_out(response, &(precise_clock(time_s, 2) + &place));
        if response.clicked() {
            view.outbox.play_from(view.track, time_s);
        }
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

/// The waveform of what is shown, with the bars once there is room for them.
pub fn level_ui(ui: &mut Ui, view: &mut TimelineView, rect: Rect) -> Plotted {
    let wave = Lane::bare("Waveform", 0.0..1.0, false).show(ui, view.pane, rect, |_| ());
    wave_ui(ui, view, &wave.canvas(ui), &wave.response);
    if view.pane.zoom.is_zoomed() {
        Ruler::new(&view.structure.grid, &wave.scales[0], rect.width()).paint_over(
            ui.painter(),
            &Theme::of(ui).ink,
            rect,
        );
    }
    wave
}

/// What the strips show beside the track's structure, as far as it is ready.
pub struct Findings<'a> {
    pub novelty: Option<&'a Figure>,
    pub grooves: &'a [Groove],
    /// The other places that are like the passage which is the query.
    pub alike_s: &'a [Span],
}

/// `room` is as wide as the matrix above it, and the strips' names go to its left.
pub fn strips_ui(
    ui: &mut Ui,
    view: &mut TimelineView,
    mut room: Rect,
    Findings { novelty, grooves, alike_s }: Findings,
) {
    let [level_rect, novelty_rect] = [("Level", WAVE_HEIGHT), ("Novelty", NOVELTY_HEIGHT)]
        .map(|(name, height)| split_named(ui, &mut room, name, height));
    let wave = level_ui(ui, view, level_rect);
    if let Some(figure) = novelty {
        let plotted = Lane::bare("Novelty", novelty_span(figure), true).show(ui, view.pane, novelty_rect, |contents| {
            contents.rules(if view.own.annotations.sections.is_empty() { &figure.rules } else { &[] });
            contents.lines(&figure.lines);
        });
        if let Some(text) = plotted.pointed().and_then(|point| figure.read_out(point)) {
            read_out(&plotted.response, &format!("{text}\n{} ({})", View::Novelty.about(), View::Novelty.source()));
        }
    }
    sections_ui(ui, view, &wave.canvas(ui), &mut room, Tier::Section);
    if !view.own.annotations.subsections.is_empty() {
        sections_ui(ui, view, &wave.canvas(ui), &mut room, Tier::Subsection);
    }
    let [grooves_rect, repeat_rect] = ["Grooves", if alike_s.is_empty() { "Repeat" } else { "Alike" }]
        .map(|name| split_named(ui, &mut room, name, BAND_HEIGHT));
    grooves_ui(ui, view, &Canvas { rect: grooves_rect, ..wave.canvas(ui) }, grooves);
    let canvas = &Canvas { rect: repeat_rect, ..wave.canvas(ui) };
    if alike_s.is_empty() { repeat_ui(ui, view, canvas) } else { alike_ui(ui, view, canvas, alike_s) }
}

/// A click makes one the query. The spans of one groove have one colour.
fn grooves_ui(ui: &Ui, view: &TimelineView, canvas: &Canvas, grooves: &[Groove]) {
    for (place, groove) in grooves.iter().enumerate() {
        for Marked { span_s, text } in &view.own.groove_marks(view.track, groove) {
            let pulse = view.own.passage_pulse(span_s, groove.pulse, view.track.tagged()).stated();
            let role = inspect::Role::of_groove(place);
            let name =
                &format!("Groove at {}: {}", clock_span(span_s), pulse.in_words().unwrap_or("no steady pulse".into()));
            let band = Band { span_s, text, name, role, is_guess: view.picker.chosen_s != Some(span_s) };
            if band.ui(ui, canvas).is_some_and(|response| response.clicked()) {
                view.outbox.send(Browse::Groove(span_s.clone()));
            }
        }
    }
}

fn alike_ui(ui: &Ui, view: &TimelineView, canvas: &Canvas, places_s: &[Span]) {
    for span_s in places_s {
        let (text, name) = (&clock(span_s.start), &format!("Like the passage: {}", clock_span(span_s)));
        let band = Band { span_s, text, name, role: inspect::Role::Other, is_guess: false };
        if band.ui(ui, canvas).is_some_and(|response| response.clicked()) {
            view.outbox.play_from(view.track, span_s.start);
        }
    }
}

/// A closing fade is often the largest change by far, and would flatten the boundaries that matter.
fn novelty_span(figure: &Figure) -> Span {
    let points = figure.lines.iter().flat_map(|line| &line.points);
    let on_rules = points.filter(|[x, _]| figure.rules.iter().any(|rule| (rule - x).abs() < 0.5)).map(|[_, y]| 1.2 * y);
    let top = on_rules.reduce(f64::max).unwrap_or(f64::MAX).min(figure.y.span.end).max(1e-9);
    -0.04 * top..top
}

fn repeat_ui(ui: &Ui, view: &TimelineView, canvas: &Canvas) {
    for (Marked { span_s, text }, what) in
        view.structure.repeats().zip(["The most exactly repeated passage", "Its repeat"])
    {
        let name = &format!("{what} at {}", clock(span_s.start));
        let band = Band { span_s: &span_s, text: &text, name, role: inspect::Role::Own, is_guess: true };
        if band.ui(ui, canvas).is_some_and(|response| response.clicked()) {
            view.outbox.play_from(view.track, span_s.start);
        }
    }
}
