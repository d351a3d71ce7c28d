//! Adding, excluding and removing folders.

use egui::{Button, Label, RichText, Ui};

use super::entry::entry_ui;
use crate::library::{Folder, Track};
use crate::ui::action::{Change, Show};
use crate::ui::dialog::FolderEntry;
use crate::ui::export::typed_path;
use crate::ui::outbox::Outbox;
use crate::ui::state::OpenLibrary;
use crate::ui::theme::Theme;
use crate::ui::widgets::{faint, scrolled_list, split_bar};
use crate::units::counted;
use crate::work::Lost;

const MOST_NAMED: usize = 5;

pub fn folders_ui(
    ui: &mut Ui,
    library: &OpenLibrary,
    lost: &[Lost],
    outbox: &Outbox,
    entry: &mut FolderEntry,
    list_height: f32,
) {
    ui.label(faint("Tactus watches these folders and only reads them. You can also drop a folder on the window."));
    adding_ui(ui, outbox, entry, library.is_demo);
    if library.is_demo {
        return;
    }
    let snapshot = &library.snapshot;
    ui.separator();
    scrolled_list(list_height).show(ui, |ui| {
        snapshot.folders.iter().for_each(|folder| folder_ui(ui, outbox, folder));
    });
    if snapshot.offline_count > 0 {
        ui.separator();
        let text = format!("{} offline, with their analysis kept", counted(snapshot.offline_count, "track"));
        split_bar(
            ui,
            &mut (),
            |ui, ()| _ = ui.label(faint(text)),
            |ui, ()| {
                ui.menu_button("Forget them…", |ui| forget_ui(ui, outbox, lost));
            },
        );
    }
}

fn forget_ui(ui: &mut Ui, outbox: &Outbox, lost: &[Lost]) {
    let edited: Vec<&Track> = lost.iter().filter_map(|lost| lost.offline.as_ref()).collect();
    let choice = |ui: &mut Ui, text: RichText, discards_work| {
        if ui.button(text).clicked() {
            outbox.send(Change::ForgetOffline { discards_work });
        }
    };
    if edited.is_empty() {
        return choice(ui, "Forget them and discard their analysis".into(), false);
    }
    ui.set_width(340.0);
    ui.label(format!("You have work on {}:", counted(edited.len(), "offline track")));
    edited.iter().take(MOST_NAMED).for_each(|track| _ = ui.add(Label::new(faint(track.credit())).truncate()));
    if edited.len() > MOST_NAMED {
        ui.label(faint(format!("and {} more", edited.len() - MOST_NAMED)));
    }
    ui.separator();
    choice(ui, "Forget them, but keep my work".into(), false);
    choice(ui, RichText::new("Forget them and discard my work").color(Theme::of(ui).danger), true);
}

fn adding_ui(ui: &mut Ui, outbox: &Outbox, FolderEntry { typed, error }: &mut FolderEntry, is_demo: bool) {
    let (mut is_excluded, mut browses) = (None, false);
    ui.horizontal(|ui| {
        let words = ["Path of a folder", "Type a path, such as ~/Music", "Add"];
        if entry_ui(ui, typed, words, if is_demo { 146.0 } else { 220.0 }) {
            is_excluded = Some(false);
        }
        let is_typed = !typed.trim().is_empty();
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
    if let Some(error) = &error {
        ui.label(RichText::new(error).color(Theme::of(ui).danger));
    }
    match is_excluded.map(|is_excluded| Folder::new(&typed_path(typed), is_excluded)) {
        Some(Err(cause)) => *error = Some(cause.to_string()),
        Some(Ok(folder)) => {
            (*typed, *error) = (String::new(), None);
            outbox.send(Change::AddFolder(folder));
        }
        None if browses => outbox.send(Show::FolderChooser),
        None => {}
    }
}

fn folder_ui(ui: &mut Ui, outbox: &Outbox, folder: &Folder) {
    let name = |ui: &mut Ui, _: &mut ()| {
        if folder.is_excluded {
            ui.label(faint("Excluded"));
        }
        ui.add(Label::new(folder.path.to_string_lossy()).truncate());
    };
    split_bar(ui, &mut (), name, |ui, ()| {
        let text = if folder.is_excluded { "Include again" } else { "Remove" };
        if ui.button(text).on_hover_text("No file is touched, and the analysis is kept").clicked() {
            outbox.send(Change::RemoveFolder(folder.path.clone()));
        }
    });
}
