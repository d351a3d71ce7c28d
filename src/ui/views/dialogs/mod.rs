//! The dialogs, of which at most one is open.

mod export;
mod folders;
mod problems;
mod shortcuts;

use egui::{Frame, Id, Modal, Ui};
use lucide_icons::Icon;

use super::curves;
use crate::ui::state::{Dialog, State};
use crate::ui::widgets::{icon_button, split_bar};

pub fn dialog_ui(ui: &Ui, state: &mut State) {
    let Some(dialog) = &state.dialog else { return };
    let window = ui.ctx().content_rect().size();
    let modal = Modal::new(Id::unique(std::mem::discriminant(dialog))).frame(Frame::window(ui.style()));
    let shown = modal.show(ui.ctx(), |ui| match state.dialog {
        Some(Dialog::Folders { .. }) => titled(ui, state, "Folders", 560.0, folders::folders_ui),
        Some(Dialog::Problems) => titled(ui, state, "Problems", 680.0, problems::problems_ui),
        Some(Dialog::Shortcuts) => titled(ui, state, "Keyboard shortcuts", 760.0, |ui, _| shortcuts::shortcuts_ui(ui)),
        Some(Dialog::Export(_)) => titled(ui, state, "Export", 560.0, export::export_ui),
        Some(Dialog::Enlarged { slot }) => {
            ui.set_min_size(0.78 * window);
            ui.set_max_size(0.78 * window);
            curves::slot_ui(ui, state, slot, true);
        }
        None => {}
    });
    if shown.should_close() {
        state.dialog = None;
    }
}

fn titled(ui: &mut Ui, state: &mut State, title: &str, width: f32, content: impl FnOnce(&mut Ui, &mut State)) {
    ui.set_width(width);
    ui.spacing_mut().item_spacing.y = 8.0;
    split_bar(
        ui,
        state,
        |ui, _| _ = ui.heading(title),
        |ui, state| {
            icon_button(ui, Icon::X, "Close").clicked().then(|| state.dialog = None);
        },
    );
    content(ui, state);
}

/// How high a list in a dialog may grow.
fn list_height(ui: &Ui) -> f32 {
    ui.ctx().content_rect().height() - 340.0
}
