//! Rows that are dragged: where they would land, and the places that open for them.

use std::sync::Arc;

use egui::{Align2, Area, DragAndDrop, Frame, Id, Order, Rect, Response, Role, Sense, Stroke, Ui, vec2};

use crate::chart::{elided, regular};
use crate::ui::action::Rows;
use crate::ui::outbox::Outbox;
use crate::ui::state::{Dragged, DropTarget, Gesture};
use crate::ui::theme::{RADIUS, TEXT, Theme};
use crate::ui::widgets::{faint, named, scrolled_list};
use crate::units::counted;
use crate::work::Playlist;

const TRAY_WIDTH: f32 = 220.0;
/// A list scrolls while rows are held this near its end.
const EDGE: f32 = 24.0;
const SCROLL_PER_S: f32 = 600.0;

/// What a click on a row does to the marks.
pub fn gesture(ui: &Ui, place: usize) -> Gesture {
    match ui.input(|input| input.modifiers) {
        modifiers if modifiers.command => Gesture::Toggle(place),
        modifiers if modifiers.shift => Gesture::Extend(place),
        _ => Gesture::Only(place),
    }
}

pub fn drag_from(row: &Response, dragged: impl FnOnce() -> Dragged) {
    if row.drag_started_by(egui::PointerButton::Primary) {
        DragAndDrop::set_payload(&row.ctx, dragged());
    }
}

fn held_over(ui: &Ui, rect: Rect) -> Option<Arc<Dragged>> {
    DragAndDrop::payload(ui.ctx()).filter(|_| ui.rect_contains_pointer(rect))
}

fn send_on_release(ui: &Ui, outbox: &Outbox, dragged: Arc<Dragged>, target: DropTarget) {
    if ui.input(|input| input.pointer.any_released()) {
        DragAndDrop::clear_payload(ui.ctx());
        outbox.send(Rows::Drop(dragged, target));
    }
}

/// Takes rows above or below this one. `target` is given the place of the row that they come before.
pub fn drop_beside(ui: &Ui, outbox: &Outbox, row: Rect, place: usize, target: impl FnOnce(usize) -> DropTarget) {
    let Some(dragged) = held_over(ui, row) else { return };
    let is_below = ui.input(|input| input.pointer.latest_pos()).is_some_and(|pointer| pointer.y > row.center().y);
    let edge = if is_below { row.bottom() - 1.0 } else { row.top() + 1.0 };
    ui.painter().hline(row.x_range(), edge, Stroke::new(2.0, Theme::of(ui).ink.other));
    send_on_release(ui, outbox, dragged, target(place + usize::from(is_below)));
}

/// Within a list's scrolled area, after its rows: takes whatever is dropped below them, and scrolls at its ends.
pub fn drop_in_list(ui: &Ui, outbox: &Outbox, target: DropTarget) {
    let room = ui.clip_rect();
    let Some((dragged, pointer)) = held_over(ui, room).zip(ui.input(|input| input.pointer.latest_pos())) else {
        return;
    };
    let way = f32::from(pointer.y < room.top() + EDGE) - f32::from(pointer.y > room.bottom() - EDGE);
    if way != 0.0 {
        let step = way * SCROLL_PER_S * ui.input(|input| input.stable_dt).min(0.1);
        ui.scroll_with_delta_animation(vec2(0.0, step), egui::style::ScrollAnimation::none());
        ui.ctx().request_repaint();
    }
    send_on_release(ui, outbox, dragged, target);
}

fn place_ui(ui: &mut Ui, outbox: &Outbox, name: &str, target: DropTarget) {
    let (theme, (rect, response)) = (Theme::of(ui), ui.allocate_exact_size(vec2(TRAY_WIDTH, 30.0), Sense::hover()));
    named(response, Role::Label, &format!("Drop on {name}"));
    if let Some(dragged) = held_over(ui, rect) {
        ui.painter().rect_filled(rect, RADIUS, theme.wash(theme.ink.other));
        send_on_release(ui, outbox, dragged, target);
    }
    let text = elided(ui.painter(), name, regular(TEXT), theme.ink.text, TRAY_WIDTH - 16.0);
    ui.painter().galley(rect.left_center() + vec2(8.0, -text.size().y / 2.0), text, theme.ink.text);
}

/// The queue and the playlists, since those need not be on screen when a drag begins.
pub fn tray_ui(ui: &Ui, outbox: &Outbox, playlists: &[&Playlist]) {
    let Some(dragged) = DragAndDrop::payload::<Dragged>(ui.ctx()) else { return };
    let tray = Area::new(Id::unique("tray")).anchor(Align2::CENTER_TOP, [0.0, 70.0]).order(Order::Foreground);
    tray.show(ui.ctx(), |ui| {
        Frame::popup(ui.style()).show(ui, |ui| {
            ui.label(faint(format!("Add {} to", counted(dragged.tracks.len(), "track"))));
            ui.spacing_mut().item_spacing.y = 0.0;
            place_ui(ui, outbox, "The queue", DropTarget::Queue { before: None });
            place_ui(ui, outbox, "A new playlist…", DropTarget::NewPlaylist);
            scrolled_list(ui.ctx().content_rect().height() - 260.0).show(ui, |ui| {
                for playlist in playlists.iter().filter(|playlist| playlist.search.is_none()) {
                    place_ui(ui, outbox, &playlist.name, DropTarget::Playlist { id: playlist.id, before: None });
                }
            });
        });
    });
}
