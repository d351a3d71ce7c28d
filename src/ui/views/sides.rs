//! The widths of the side panels. They are the user's own, and a small window takes from them only while it is small.

use egui::{CursorIcon, Rect, Role, Sense, Stroke, Ui};

use crate::ui::theme::Theme;
use crate::ui::widgets::named;

const LEAST_WIDTH: f32 = 220.0;
const LEAST_CENTRE_WIDTH: f32 = 540.0;
const USUAL_SHARE: f32 = 0.205;
const WIDEST_USUAL: f32 = 400.0;
const EDGE_REACH: f32 = 4.0;

/// Of the left and the right.
pub fn widths(window_width: f32, dragged: [Option<f32>; 2]) -> [f32; 2] {
    let usual = (USUAL_SHARE * window_width).min(WIDEST_USUAL);
    let extras = dragged.map(|width| (width.unwrap_or(usual) - LEAST_WIDTH).max(0.0));
    let spare = (window_width - LEAST_CENTRE_WIDTH - 2.0 * LEAST_WIDTH).max(0.0);
    extras.map(|extra| LEAST_WIDTH + extra * (spare / (extras[0] + extras[1])).min(1.0))
}

/// Lets the inner edge of one of them be dragged. `room` has both, and what lies between.
pub fn edge_ui(ui: &Ui, room: Rect, side: usize, dragged: &mut [Option<f32>; 2]) {
    let shown = widths(room.width(), *dragged);
    let (name, x) =
        [("Edge of the left panel", room.left() + shown[0]), ("Edge of the right panel", room.right() - shown[1])]
            [side];
    let edge = Rect::from_x_y_ranges(x - EDGE_REACH..=x + EDGE_REACH, room.y_range());
    let response = named(ui.interact(edge, egui::Id::unique(name), Sense::DRAG), Role::Splitter, name);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        let widest = room.width() - LEAST_CENTRE_WIDTH - shown[1 - side];
        dragged[side] = Some([pointer.x - room.left(), room.right() - pointer.x][side].min(widest).max(LEAST_WIDTH));
    }
    if response.hovered() || response.dragged() {
        ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
        ui.painter().vline(x, room.y_range(), Stroke::new(2.0, Theme::of(ui).idle));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn panels_give_way_to_a_small_window_and_regain_their_width() {
        let dragged = [Some(440.0), Some(220.0)];
        assert_eq!(
            [1440.0, 1090.0, 900.0].map(|width| widths(width, dragged)),
            [[440.0, 220.0], [330.0, 220.0], [220.0; 2]]
        );
        assert_eq!(widths(980.0, [None; 2]), [220.0; 2]);
    }
}
