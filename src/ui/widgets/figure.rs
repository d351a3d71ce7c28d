//! A figure with its axes, which reads out whatever is under the pointer.

use egui::{Rect, Response, RichText, Stroke, Tooltip, Ui};

use super::{Axes, Plot, Wheel};
use crate::chart::{Texture, Ticks, drawable};
use crate::inspect::Figure;
use crate::ui::theme::{SMALL_TEXT, Theme};
use crate::ui::zoom::{Limits, Zoom};

/// The closest view of a figure shows this many of its points or cells.
const LEAST_SHOWN: f64 = 4.0;
const MOST_CURVE_HEIGHT_ZOOM: f64 = 100.0;

/// At once, and beside the pointer.
pub fn read_out(response: &Response, text: &str) {
    let text = text.lines().map(drawable).collect::<Vec<_>>().join("\n");
    let tooltip =
        Tooltip::always_open(response.ctx.clone(), response.layer_id, response.id, egui::PopupAnchor::Pointer);
    tooltip.gap(14.0).show(|ui| ui.add(egui::Label::new(RichText::new(text).size(SMALL_TEXT + 0.5)).extend()));
}

fn limits(figure: &Figure) -> Limits {
    let most = match &figure.image {
        Some(image) => [image.values.ncols(), image.values.nrows()].map(|cells| cells as f64 / LEAST_SHOWN),
        None => [figure.lines.first().map_or(0, |line| line.points.len()) as f64 / LEAST_SHOWN, MOST_CURVE_HEIGHT_ZOOM],
    };
    let least_lengths = [figure.x.length() / most[0].max(1.0), figure.y.length() / most[1].max(1.0)];
    Limits { whole: [figure.x.span.clone(), figure.y.span.clone()], least_lengths, keeps_shape: false }
}

/// Returns where in the figure it was clicked, if it was. A double click shows all of it again.
pub fn figure_ui(
    ui: &mut Ui,
    rect: Rect,
    figure: &Figure,
    texture: Option<&Texture>,
    zoom: &mut Zoom,
    has_legend: bool,
) -> Option<[f64; 2]> {
    zoom.set_limits(limits(figure));
    let left_margin = Ticks::upright(&figure.y, &figure.y.span, rect.height()).margin(ui.painter());
    let plot = Plot {
        name: &format!("{} of {}", figure.title, figure.subject),
        scales: [&figure.x, &figure.y],
        zoom,
        wheel: if texture.is_some() { Wheel::BothAxes } else { Wheel::Across },
        axes: Axes::Ticks { left_margin, has_grid: texture.is_none() },
        pans: true,
        has_legend,
    };
    let plotted = plot.show(ui, rect.with_max_x(rect.right() - 4.0), |contents| {
        if let Some(texture) = texture {
            contents.image(figure, texture);
        }
        contents.rules(&figure.rules);
        contents.lines(&figure.lines);
    });
    let (canvas, response) = (plotted.canvas(ui), &plotted.response);
    canvas.paint_points(&figure.points);
    if !plotted.hides_first_line {
        canvas.paint_marks(&figure.marks, &figure.lines);
    }
    if response.double_clicked() {
        zoom.reset();
    }
    let point = plotted.pointed()?;
    if texture.is_none() {
        ui.painter().vline(canvas.screen_x(point[0]), canvas.rect.y_range(), Stroke::new(1.0, Theme::of(ui).ink.faint));
    }
    if let Some(text) = figure.read_out(point) {
        read_out(response, &text);
    }
    response.clicked().then_some(point)
}
