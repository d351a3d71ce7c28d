//! The files that could not be analysed, with their reasons.

use egui::{Label, RichText, ScrollArea, Ui};
use lucide_icons::Icon;

use crate::chart::drawable;
use crate::library::Problem;
use crate::ui::state::State;
use crate::ui::theme::{CONTROL_HEIGHT, Theme};
use crate::ui::widgets::{faint, icon_button, split_bar};

const REASON_HEIGHT: f32 = 20.0;

pub fn problems_ui(ui: &mut Ui, state: &mut State) {
    let snapshot = state.snapshot();
    if snapshot.problems.is_empty() {
        ui.label("Every file that was found could be analysed.");
        return;
    }
    let advice = |ui: &mut Ui, _: &mut State| _ = ui.label(faint("Each is tried again by itself when it changes."));
    split_bar(ui, state, advice, |ui, state| {
        ui.button("Retry all").clicked().then(|| state.library.edit_and_scan(|store| store.retry(None)));
    });
    ui.separator();
    let list = ScrollArea::vertical().max_height(super::list_height(ui));
    list.show_rows(ui, CONTROL_HEIGHT + REASON_HEIGHT, snapshot.problems.len(), |ui, shown| {
        for problem in &snapshot.problems[shown] {
            ui.vertical(|ui| problem_ui(ui, state, problem));
        }
    });
}

fn problem_ui(ui: &mut Ui, state: &mut State, Problem { path, reason }: &Problem) {
    ui.set_height(CONTROL_HEIGHT + REASON_HEIGHT);
    ui.spacing_mut().item_spacing.y = 0.0;

    let name = |ui: &mut Ui, _: &mut State| {
        ui.add(Label::new(drawable(&path.file_name().unwrap_or_default().to_string_lossy())).truncate());
        ui.add(Label::new(faint(path.parent().unwrap_or(path).to_string_lossy())).truncate());
    };
    split_bar(ui, state, name, |ui, state| {
        ui.add_space(8.0);
        if ui.button("Retry").clicked() {
            let path = path.clone();
            state.library.edit_and_scan(move |store| store.retry(Some(&path)));
        }
        icon_button(ui, Icon::FolderOpen, "Show in folder").clicked().then(|| state.show_in_folder(path.clone()));
    });
    ui.add(Label::new(RichText::new(drawable(reason)).size(12.0).color(Theme::of(ui).danger)).truncate());
}
