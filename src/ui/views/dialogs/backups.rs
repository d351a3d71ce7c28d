//! Backing the library up, and restoring a backup or one of the copies that Tactus keeps.

use egui::{Button, Label, Ui};
use lucide_icons::Icon;

use crate::library::{DatedCopy, Occasion};
use crate::ui::action::{Change, Show};
use crate::ui::dialog::{Dialog, Imported};
use crate::ui::export::{Content, Export};
use crate::ui::outbox::Outbox;
use crate::ui::state::OpenLibrary;
use crate::ui::widgets::{faint, icon_button, named, scrolled_list, split_bar};
use crate::units::time_ago;

pub fn backups_ui(ui: &mut Ui, library: &OpenLibrary, outbox: &Outbox, copies: &[DatedCopy], list_height: f32) {
    ui.label(faint("Tactus keeps dated copies of your work beside the library. Keep a backup on another disk too."));
    ui.horizontal(|ui| {
        let button = ui.add_enabled(!library.is_demo, Button::new("Back up…"));
        if button.on_disabled_hover_text("This is the demo library").clicked() {
            outbox.offer_export(Export::new("Tactus backup", Content::Library(library.own_path().into())));
        }
        if ui.button("Restore from a file…").clicked() {
            outbox.send(Show::Dialog(Dialog::import(Imported::Backup)));
        }
    });
    ui.separator();
    if copies.is_empty() {
        ui.label(faint("The first copy is made once you have corrected, annotated, labelled or listed a track."));
    }
    scrolled_list(list_height).show(ui, |ui| copies.iter().for_each(|copy| copy_ui(ui, outbox, copy)));
}

fn copy_ui(ui: &mut Ui, outbox: &Outbox, DatedCopy { path, written, occasion }: &DatedCopy) {
    let what = match occasion {
        Occasion::Daily => "Your work",
        Occasion::BeforeMigration => "Your work before an upgrade",
        Occasion::BeforeRestore => "The library before a restore",
    };
    let words = |ui: &mut Ui, _: &mut ()| {
        ui.label(what);
        ui.add(Label::new(faint(time_ago(written.elapsed().unwrap_or_default()))).truncate());
    };
    split_bar(ui, &mut (), words, |ui, ()| {
        let button = ui.button("Restore").on_hover_text("What it replaces is kept, and is listed here");
        if named(button, egui::Role::Button, &format!("Restore: {what}")).clicked() {
            outbox.send(Change::Restore(path.clone()));
        }
        if icon_button(ui, Icon::FolderOpen, "Show in folder").clicked() {
            outbox.send(Show::InFolder(path.clone()));
        }
    });
}
