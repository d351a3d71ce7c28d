//! Adding, excluding and removing folders.

use egui::{Button, Key, Label, RichText, ScrollArea, Ui};

use crate::library::Folder;
use crate::ui::state::{Dialog, State, typed_path};
use crate::ui::theme::Theme;
use crate::ui::widgets::{faint, split_bar, text_field};
use crate::units::counted;

pub fn folders_ui(ui: &mut Ui, state: &mut State) {
    ui.label(faint("Tactus watches these folders and only reads them. You can also drop a folder on the window."));
    entry_ui(ui, state);
    let snapshot = state.snapshot();
    if state.is_demo {
        return;
    }
    ui.separator();
    ScrollArea::vertical().max_height(super::list_height(ui)).show(ui, |ui| {
        snapshot.folders.iter().for_each(|folder| folder_ui(ui, state, folder));
    });
    if snapshot.offline_count > 0 {
        ui.separator();
        let text = format!("{} offline, with their analysis kept", counted(snapshot.offline_count, "track"));
        split_bar(
            ui,
            state,
            |ui, _| _ = ui.label(faint(text)),
            |ui, state| {
                ui.menu_button("Forget them…", |ui| {
                    if ui.button("Discard their analysis and tempo corrections").clicked() {
                        state.library.edit(|store| store.forget_offline());
                    }
                });
            },
        );
    }
}

fn entry_ui(ui: &mut Ui, state: &mut State) {
    let is_demo = state.is_demo;
    let Some(Dialog::Folders { typed, error }) = &mut state.dialog else { return };
    let (mut is_excluded, mut browses) = (None, false);
    ui.horizontal(|ui| {
        let field = text_field(
            ui,
            typed,
            "Path of a folder",
            "Type a path, such as ~/Music",
            ui.available_width() - if is_demo { 146.0 } else { 220.0 },
        );
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        let is_typed = !typed.trim().is_empty();
        if ui.add_enabled(is_typed, Button::new("Add")).clicked() || (is_entered && is_typed) {
            is_excluded = Some(false);
        }
        if !is_demo
            && ui
                .add_enabled(is_typed, Button::new("Exclude"))
                .on_hover_text("Leave this folder out of the library")
                .clicked()
        {
            is_excluded = Some(true);
        }
        browses = ui.button("Browse…").clicked();
    });
    error.iter().for_each(|error| _ = ui.label(RichText::new(error).color(Theme::of(ui).danger)));
    match is_excluded.map(|is_excluded| Folder::new(&typed_path(typed), is_excluded)) {
        Some(Err(cause)) => *error = Some(cause.to_string()),
        Some(Ok(folder)) => {
            state.dialog = folder.is_excluded.then(|| Dialog::Folders { typed: String::new(), error: None });
            state.add_folder(folder);
        }
        None if browses => {
            let pick = || {
                rfd::FileDialog::new()
                    .set_title("Add a folder")
                    .pick_folder()
                    .map(|path| Folder::new(&path, false))
                    .transpose()
            };
            state.in_background(pick, |state, folder| match folder {
                Some(folder) => {
                    state.dialog = None;
                    state.add_folder(folder);
                }
                None => state.tell("No folder was chosen. If no chooser appeared, type the path instead."),
            });
        }
        None => {}
    }
}

fn folder_ui(ui: &mut Ui, state: &mut State, folder: &Folder) {
    let name = |ui: &mut Ui, _: &mut State| {
        if folder.is_excluded {
            ui.label(faint("Excluded"));
        }
        ui.add(Label::new(folder.path.to_string_lossy()).truncate());
    };
    split_bar(ui, state, name, |ui, state| {
        let text = if folder.is_excluded { "Include again" } else { "Remove" };
        if ui.button(text).on_hover_text("No file is touched, and the analysis is kept").clicked() {
            let path = folder.path.clone();
            state.library.edit_and_scan(move |store| store.remove_folder(&path));
        }
    });
}
