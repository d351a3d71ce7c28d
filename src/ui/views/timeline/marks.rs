//! A lane whose marks can be taken hold of.

use egui::{Align2, CursorIcon, Rect, Response, Role, Sense, Stroke, Ui, vec2};

use super::view::TimelineView;
use crate::chart::{Canvas, regular};
use crate::ui::action::Annotate;
use crate::ui::settings::Snap;
use crate::ui::theme::Theme;
use crate::ui::widgets::{named, read_out};
use crate::units::precise_clock;

/// Marks must be this far apart on screen to be taken hold of.
pub const GRIP_WIDTH: f32 = 7.0;
pub const WORDS_SIZE: f32 = 10.5;

pub struct Marks<'a> {
    pub ui: &'a Ui,
    pub view: &'a TimelineView<'a>,
    pub canvas: Canvas<'a>,
    pub snap: Snap,
}

impl Marks<'_> {
    pub fn time_at(&self, pointer: egui::Pos2) -> f64 {
        let time_s = self.canvas.time_at(self.canvas.rect.clamp(pointer));
        self.snap.apply(&self.view.structure.grid, time_s).min(self.view.structure.whole().end)
    }

    pub fn pointed_s(&self, response: &Response) -> Option<f64> {
        response.interact_pointer_pos().map(|pointer| self.time_at(pointer))
    }

    /// The empty lane, with these words on it.
    pub fn ground(&self, name: &str, hint: &str) -> Response {
        let Canvas { painter, rect, ink, .. } = self.canvas;
        painter.rect_filled(rect, 3.0, Theme::of(self.ui).ground);
        let place = rect.left_center() + vec2(6.0, 0.0);
        self.canvas.clipped().text(place, Align2::LEFT_CENTER, hint, regular(WORDS_SIZE), ink.faint);
        named(self.ui.interact(rect, self.ui.scope_id().with(name), Sense::click()), Role::Image, name)
    }

    /// Something to drag, while it is in view. `moved` makes the edit for where it is let go.
    pub fn grip(&self, name: &str, time_s: f64, width: f32, moved: impl FnOnce(f64) -> Annotate) -> Option<Response> {
        let (x, lane) = (self.canvas.x_of(time_s) - GRIP_WIDTH / 2.0, self.canvas.rect);
        let rect =
            Some(Rect::from_x_y_ranges(x..=x + width, lane.y_range()).intersect(lane)).filter(Rect::is_positive)?;
        let name = format!("{name} at {}", precise_clock(time_s, 2));
        let response =
            named(self.ui.interact(rect, self.ui.scope_id().with(&name), Sense::click_and_drag()), Role::Button, &name);
        match self.pointed_s(&response) {
            Some(to_s) if response.drag_stopped() => self.view.outbox.send(moved(to_s)),
            Some(to_s) if response.dragged() => {
                let stroke = Stroke::new(1.5, self.canvas.ink.own);
                self.canvas.painter.vline(self.canvas.x_of(to_s), self.ui.max_rect().y_range(), stroke);
                read_out(&response, &precise_clock(to_s, 3));
            }
            _ if response.hovered() && !response.context_menu_opened() => read_out(&response, &name),
            _ => {}
        }
        Some(response.on_hover_cursor(CursorIcon::ResizeHorizontal))
    }
}
