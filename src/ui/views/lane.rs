//! The pieces of anything that shares the matrix's time axis.

use egui::{Align2, Color32, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, vec2};

use crate::chart::{Canvas, drawable, regular, strong};
use crate::inspect::{Scale, Span};
use crate::ui::state::Pane;
use crate::ui::theme::Theme;
use crate::ui::widgets::{Axes, Contents, Plot, Plotted, Wheel, named, split_top};
use crate::ui::zoom::{Limits, Zoom, length};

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

/// A plot that zooms and pans the matrix with it.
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

    pub fn show(self, ui: &mut Ui, pane: &mut Pane, rect: Rect, add: impl FnOnce(&mut Contents)) -> Plotted {
        let (Self { name, y, axes, pans }, x, mut zoom) = (self, pane.scale(), Zoom::default());
        let Limits { whole: [whole, _], least_lengths: [least, _], .. } = pane.zoom.limits().clone();
        zoom.set_limits(Limits {
            whole: [whole, y.span.clone()],
            least_lengths: [least, length(&y.span)],
            keeps_shape: false,
        });
        zoom.show([x.span.clone(), y.span.clone()]);
        let before = zoom.spans();
        let plotted =
            Plot { name, scales: [&x, &y], zoom: &mut zoom, wheel: Wheel::Across, axes, pans, has_legend: false }
                .show(ui, rect, add);
        let [places, _] = zoom.spans();
        if places != before[0] {
            pane.follow(places);
        }
        if pans && plotted.response.double_clicked() {
            pane.zoom.reset();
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
    pub colour: Color32,
    /// A guess is drawn in outline, and the user's own is solid.
    pub is_guess: bool,
}

impl Band<'_> {
    /// None while it is out of view.
    pub fn ui(&self, ui: &Ui, canvas: &Canvas) -> Option<Response> {
        let rect = Some(canvas.column_of(self.span_s).shrink2(vec2(0.5, 0.0)).intersect(canvas.rect))
            .filter(Rect::is_positive)?;
        let id = ui.scope_id().with((self.name, self.span_s.start.to_bits()));
        let response = named(ui.interact(rect, id, Sense::click()), Role::Button, self.name);
        let strength =
            if self.is_guess { 0.12 } else { 0.5 } + if response.hovered() || response.has_focus() { 0.2 } else { 0.0 };
        let [fill, edge] = [strength, 0.7].map(|strength| canvas.ink.paper.lerp_to_gamma(self.colour, strength));
        canvas.painter.rect(rect, 3.0, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
        let mut texts = [self.text].into_iter().chain(self.text.split_once(" · ").map(|(head, _)| head));
        let fitting = |text: &str| {
            let text = canvas.painter.layout_no_wrap(drawable(text), strong(9.5), canvas.ink.text);
            (text.size().x + 3.0 < rect.width()).then_some(text)
        };
        if let Some(text) = texts.find_map(fitting) {
            canvas.painter.galley(rect.center() - text.size() / 2.0, text, canvas.ink.text);
        }
        Some(response.on_hover_text(drawable(self.name)))
    }
}
