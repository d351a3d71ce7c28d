//! The pieces of anything that shares the matrix's time axis.

use egui::{Align2, Rect, Response, Role, Sense, Ui, vec2};

use crate::chart::{Canvas, drawable, regular};
use crate::inspect::{self, Scale, Span};
use crate::span::length;
use crate::ui::state::Pane;
use crate::ui::theme::{SMALL_TEXT, Theme};
use crate::ui::widgets::{Axes, Contents, Plot, Plotted, Wheel, named, split_top};
use crate::ui::zoom::{Limits, Zoom};

pub const GAP: f32 = 3.0;

/// Cuts a lane off the top of `room`, and writes its name to the left.
pub fn split_named(ui: &Ui, room: &mut Rect, name: &str, height: f32) -> Rect {
    let rect = split_top(room, height, GAP);
    ui.painter().text(
        rect.left_center() - vec2(6.0, 0.0),
        Align2::RIGHT_CENTER,
        name,
        regular(10.5),
        Theme::of(ui).ink.faint,
    );
    rect
}

/// In the upper corner of a plot that has no room for the name of its upright axis.
pub fn paint_units(Canvas { painter, ink, rect, .. }: &Canvas, units: &str) {
    let label = painter.layout_no_wrap(units.into(), regular(SMALL_TEXT - 0.5), ink.faint);
    let place = Rect::from_min_size(rect.left_top() + vec2(6.0, 3.0), label.size());
    painter.rect_filled(place.expand2(vec2(3.0, 1.0)), 3.0, ink.paper.gamma_multiply(0.85));
    painter.galley(place.min, label, ink.faint);
}

/// A plot that shares its horizontal axis with others.
pub struct Lane<'a> {
    pub name: &'a str,
    pub y: Scale,
    pub axes: Axes,
    /// False while a drag selects.
    pub pans: bool,
}

impl<'a> Lane<'a> {
    pub fn bare(name: &'a str, y: Span, pans: bool) -> Self {
        Self { name, y: Scale::plain("", "", y), axes: Axes::None, pans }
    }

    /// It zooms and pans the matrix with it.
    pub fn show(self, ui: &mut Ui, pane: &mut Pane, rect: Rect, add: impl FnOnce(&mut Contents)) -> Plotted {
        let mut zoom = pane.zoom.clone();
        let plotted = self.show_along(ui, &mut zoom, &pane.scale(), rect, add);
        match zoom.spans() {
            [places, _] if places == pane.places() => {}
            _ if !zoom.is_zoomed() => pane.zoom.reset(),
            [places, _] => pane.follow(places),
        }
        plotted
    }

    /// Of `shared`, it takes and changes the horizontal axis alone.
    pub fn show_along(
        self,
        ui: &mut Ui,
        shared: &mut Zoom,
        x: &Scale,
        rect: Rect,
        add: impl FnOnce(&mut Contents),
    ) -> Plotted {
        let (Self { name, y, axes, pans }, mut zoom) = (self, Zoom::default());
        let Limits { whole: [whole, _], least_lengths: [least, _], .. } = shared.limits().clone();
        zoom.set_limits(Limits {
            whole: [whole, y.span.clone()],
            least_lengths: [least, length(&y.span)],
            keeps_shape: false,
        });
        zoom.show([x.span.clone(), y.span.clone()]);
        let before = zoom.spans();
        let plotted =
            Plot { name, scales: [x, &y], zoom: &mut zoom, wheel: Wheel::Across, axes, pans, has_legend: false }
                .show(ui, rect, add);
        let [places, _] = zoom.spans();
        if places != before[0] {
            shared.show([places, shared.spans()[1].clone()]);
        }
        if pans && plotted.response.double_clicked() {
            shared.reset();
        }
        plotted
    }
}

/// A named stretch of time.
pub struct Band<'a> {
    pub span_s: &'a Span,
    /// What follows a ` · ` is left out where there is no room for it.
    pub text: &'a str,
    pub name: &'a str,
    pub role: inspect::Role,
    /// A guess is drawn in outline, and the user's own is solid.
    pub is_guess: bool,
}

impl Band<'_> {
    /// None while it is out of view.
    pub fn ui(&self, ui: &Ui, canvas: &Canvas) -> Option<Response> {
        let Self { span_s, text, role, is_guess, .. } = *self;
        let band = inspect::Band { places: canvas.x.places(span_s), text: text.into(), role, is_guess };
        let id = ui.scope_id().with((self.name, span_s.start.to_bits()));
        let response = named(ui.interact(canvas.rect_of(&band)?, id, Sense::click()), Role::Button, self.name);
        canvas.paint_band(&band, response.hovered() || response.has_focus());
        Some(response.on_hover_text(drawable(self.name)))
    }
}
