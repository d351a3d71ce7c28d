//! egui_plot in the window's own style. Every curve, matrix and map is drawn through this.

use egui::{Color32, PointerButton, Pos2, Rect, Response, Role, Sense, Stroke, TextStyle, Ui, Vec2, pos2, vec2};
use egui_plot::{
    AxisHints, GridInput, GridMark, ItemId, Legend, LegendGrouping, PlotBounds, PlotImage, PlotMemory, PlotPoint,
    PlotTransform, PlotUi, VLine,
};

use super::{child, named};
use crate::chart::{Canvas, Ink, LONGEST_NAME, TICK_SIZE, Texture, Ticks, drawable, regular, shortened};
use crate::inspect::{Figure, Line, Scale, Span};
use crate::span::length;
use crate::ui::theme::Theme;
use crate::ui::zoom::Zoom;

const ZOOM_PER_POINT: f32 = 1.0 / 160.0;
const TICKS_GAP: f32 = 4.0;
const TICKS_HEIGHT: f32 = 16.0;

/// Which way the wheel magnifies. Zooming out always works on both axes.
#[derive(Clone, Copy, PartialEq)]
pub enum Wheel {
    Across,
    BothAxes,
}

#[derive(Clone, Copy)]
pub enum Axes {
    None,
    /// With at least this much room for the vertical one's ticks.
    Ticks {
        left_margin: f32,
        has_grid: bool,
    },
}

pub struct Plot<'a> {
    /// For screen readers.
    pub name: &'a str,
    /// Their units. What is shown of them is up to the zoom.
    pub scales: [&'a Scale; 2],
    pub zoom: &'a mut Zoom,
    pub wheel: Wheel,
    pub axes: Axes,
    /// False while a plain drag has another use.
    pub pans: bool,
    pub has_legend: bool,
}

/// A plot that has been drawn.
pub struct Plotted {
    pub response: Response,
    pub transform: PlotTransform,
    /// With the spans that are shown.
    pub scales: [Scale; 2],
    /// Whether its legend has been used to hide the first line.
    pub hides_first_line: bool,
}

/// Takes what is to be drawn within the axes.
pub struct Contents<'ui, 'a> {
    plot: &'ui mut PlotUi<'a>,
    transform: PlotTransform,
    ink: &'a Ink,
}

fn bounds([x, y]: [Span; 2]) -> PlotBounds {
    PlotBounds::from_min_max([x.start, y.start], [x.end, y.end])
}

fn spans(bounds: &PlotBounds) -> [Span; 2] {
    [0, 1].map(|axis| bounds.min()[axis]..bounds.max()[axis])
}

/// The ticks are already as far apart as they should be, so each claims a step too long to be thinned or faded.
fn grid_marks(ticks: &Ticks, span: &Span) -> Vec<GridMark> {
    ticks.values().map(|value| GridMark { value, step_size: length(span) }).collect()
}

impl Plot<'_> {
    /// The wheel zooms about the pointer, a drag pans, and a drag with the other button zooms to a box.
    pub fn show(self, ui: &mut Ui, rect: Rect, add: impl FnOnce(&mut Contents)) -> Plotted {
        let Self { name, scales: [x, y], zoom, wheel, axes, pans, has_legend } = self;
        let (ink, painter, before) = (&Theme::of(ui).ink, ui.painter().clone(), zoom.spans());
        let (has_axes, left_margin, has_grid) = match axes {
            Axes::None => (false, 0.0, false),
            Axes::Ticks { left_margin, has_grid } => (true, left_margin, has_grid),
        };
        let size = rect.size() - vec2(left_margin, TICKS_GAP + TICKS_HEIGHT);
        let across = |span: &Span| {
            let [ticks, _] = Ticks::of_plot([x, y], [span, &before[1]], size);
            ticks
        };
        let upright = |span: &Span| {
            let [_, ticks] = Ticks::of_plot([x, y], [&before[0], span], size);
            ticks
        };
        let styled = |hints: AxisHints<'static>, thickness| {
            hints
                .min_thickness(thickness)
                .label_spacing(0.0..=1.0)
                .tick_label_color(ink.faint)
                .tick_label_font(regular(TICK_SIZE))
        };
        let gap = AxisHints::new_x().min_thickness(TICKS_GAP).formatter(|_, _| String::new());
        let x_axis = styled(AxisHints::new_x(), TICKS_HEIGHT)
            .formatter(|mark, range| across(&(*range.start()..*range.end())).text(mark.value));
        let y_axis = styled(AxisHints::new_y(), left_margin).formatter(|mark, range| {
            let text = upright(&(*range.start()..*range.end())).text(mark.value);
            shortened(&painter, &text, regular(TICK_SIZE), LONGEST_NAME)
        });

        let mut inside = child(ui, name, rect, egui::Layout::default());
        inside.set_clip_rect(ui.clip_rect());
        let id = inside.scope_id().with("plot");
        let mut plot = egui_plot::Plot::new(name)
            .id(id)
            .min_size(Vec2::ZERO)
            .sense(Sense::CLICK | Sense::DRAG)
            .show_background(false)
            .show_x(false)
            .show_y(false)
            .show_axes(has_axes)
            .custom_x_axes(vec![gap, x_axis])
            .custom_y_axes(vec![y_axis])
            .x_grid_spacer(|GridInput { bounds: (from, to), .. }| grid_marks(&across(&(from..to)), &(from..to)))
            .y_grid_spacer(|GridInput { bounds: (from, to), .. }| grid_marks(&upright(&(from..to)), &(from..to)))
            .show_grid([has_grid, false])
            .grid_spacing(0.0..=1.0)
            .grid_color(ink.grid)
            // egui_plot's own wheel and drag know no limits, and would draw a frame beyond the data. See `steer`.
            .allow_zoom(false)
            .allow_scroll(false)
            .allow_drag(false)
            .allow_axis_zoom_drag(false)
            .allow_double_click_reset(false);
        if has_legend {
            let legend = Legend::default().text_style(TextStyle::Small).grouping(LegendGrouping::ById);
            plot = plot.legend(legend.follow_insertion_order(true));
        }
        let shown = plot.show(&mut inside, |plot| {
            steer(zoom, plot.response(), wheel, pans);
            let transform = PlotTransform::new(plot.response().rect, bounds(zoom.spans()), false);
            plot.set_plot_bounds(*transform.bounds());
            add(&mut Contents { plot, transform, ink });
        });

        let shown_spans = spans(shown.transform.bounds());
        if shown.response.drag_stopped_by(PointerButton::Secondary) {
            zoom.show(shown_spans.clone());
        }
        if zoom.spans() != before {
            ui.ctx().request_repaint();
        }
        let [x_span, y_span] = shown_spans;
        if has_axes && !has_grid {
            let bottom = shown.response.rect.bottom();
            for x in across(&x_span).values().map(|value| shown.transform.position_from_point_x(value)) {
                painter.vline(x, bottom..=bottom + 3.0, Stroke::new(1.0, ink.faint));
            }
        }
        let memory = PlotMemory::load(ui.ctx(), id).filter(|_| has_legend);
        Plotted {
            response: named(shown.response, Role::Image, name),
            transform: shown.transform,
            scales: [Scale { span: x_span, ..x.clone() }, Scale { span: y_span, ..y.clone() }],
            hides_first_line: memory.is_some_and(|memory| memory.hidden_items.contains(&ItemId::new(0usize))),
        }
    }
}

/// Applies the wheel and the drag with egui_plot's transform, before the frame is drawn and within the zoom's limits.
fn steer(zoom: &mut Zoom, response: &Response, wheel: Wheel, pans: bool) {
    let Some(pointer) = response.hover_pos().or(response.interact_pointer_pos()) else { return };
    let (scroll, pinch) = response.ctx.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
    let drag = if pans && response.dragged_by(PointerButton::Primary) { response.drag_delta() } else { Vec2::ZERO };
    let (wanted, shift) = (pinch * (scroll.y * ZOOM_PER_POINT).exp(), drag + vec2(scroll.x, 0.0));
    if wanted == 1.0 && shift == Vec2::ZERO {
        return;
    }
    let shown = zoom.spans();
    let [most_x, most_y] =
        [0, 1].map(|axis| (length(&shown[axis]) / zoom.limits().least_lengths[axis]).max(1.0) as f32);
    let factors = match wheel {
        Wheel::Across => vec2(wanted.min(most_x), wanted.min(1.0)),
        Wheel::BothAxes => Vec2::splat(wanted.min(most_x).min(most_y)),
    };
    let mut transform = PlotTransform::new(response.rect, bounds(shown), false);
    transform.zoom(factors, pointer);
    transform.translate_bounds(((-shift.x).into(), (-shift.y).into()));
    zoom.show(spans(transform.bounds()));
}

impl Contents<'_, '_> {
    /// The figure may cover other spans than the plot, as it does while the user zooms.
    pub fn image(&mut self, figure: &Figure, texture: &Texture) {
        // Cropped here, since a corner that is far off screen would cost the graphics card its precision.
        let [x, y] = spans(self.transform.bounds());
        let crop = |shown: Span, whole: &Span| shown.start.max(whole.start)..shown.end.min(whole.end);
        let (x, y) = (crop(x, &figure.x.span), crop(y, &figure.y.span));
        if x.is_empty() || y.is_empty() {
            return;
        }
        let share = |scale: &Scale, value: f64| ((value - scale.span.start) / scale.length()) as f32;
        let uv = |x, y| pos2(share(&figure.x, x), 1.0 - share(&figure.y, y));
        let centre = PlotPoint::new(x.start.midpoint(x.end), y.start.midpoint(y.end));
        let image = PlotImage::new("", texture.id(), centre, vec2(length(&x) as f32, length(&y) as f32));
        self.plot.image(image.uv(Rect::from_min_max(uv(x.start, y.end), uv(x.end, y.start))));
    }

    pub fn fill(&mut self, painter: &egui::Painter, colour: Color32) {
        painter.rect_filled(*self.transform.frame(), 0.0, colour);
    }

    pub fn rules(&mut self, rules: &[f64]) {
        rules.iter().for_each(|&rule| self.plot.vline(VLine::new("", rule).stroke(self.ink.rule())));
    }

    /// The first lies on top, and heads the legend.
    pub fn lines(&mut self, lines: &[Line]) {
        // The legend follows the order of drawing, so single points that are then drawn over give it its own.
        for (place, line) in lines.iter().enumerate() {
            let entry =
                egui_plot::Line::new(drawable(&line.name), Vec::from_iter(line.pieces().next().map(|piece| piece[0])));
            self.plot.line(entry.id(place).color(self.ink.of(line.role)).width(0.0));
        }
        for (place, line) in lines.iter().enumerate().rev() {
            for piece in line.pieces() {
                let points = self.thinned(piece);
                self.plot.line(egui_plot::Line::new("", points).id(place).stroke(self.ink.line(line.role)));
            }
        }
    }

    /// Without the points that are out of view or would share a pixel.
    fn thinned(&self, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let [shown, _] = spans(self.transform.bounds());
        let first = points.partition_point(|[x, _]| *x < shown.start).saturating_sub(1);
        let end = (points.partition_point(|[x, _]| *x <= shown.end) + 1).min(points.len());
        let place = |point: [f64; 2]| -> Pos2 { self.transform.position_from_point(&point.into()) };
        let mut kept = points[first..end].to_vec();
        kept.dedup_by(|point, last| place(*point).distance(place(*last)) < 0.7);
        kept
    }
}

impl Plotted {
    /// For painting over it.
    pub fn canvas<'a>(&'a self, ui: &'a Ui) -> Canvas<'a> {
        let [x, y] = &self.scales;
        Canvas { painter: ui.painter(), ink: &Theme::of(ui).ink, rect: self.response.rect, x, y }
    }

    /// The values under a pointer that is not dragging.
    pub fn pointed(&self) -> Option<[f64; 2]> {
        let point = self.transform.value_from_position(self.response.hover_pos().filter(|_| !self.response.dragged())?);
        Some([point.x, point.y])
    }
}
