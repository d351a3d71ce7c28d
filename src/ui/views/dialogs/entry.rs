//! The dialogs that ask for one line: a file to import, a metre, or the words of a note.

use egui::{Button, Label, Ui};

use crate::annotations::{Edit, Marked};
use crate::chart::drawable;
use crate::ui::action::{Action, Annotate, Show};
use crate::ui::dialog::{Imported, Worded};
use crate::ui::export::typed_path;
use crate::ui::outbox::Outbox;
use crate::ui::widgets::{faint, is_entered, scrolled_list, select_all, text_field};
use crate::units::counted;

/// A field that keeps the focus, and its button. Returns whether either was used, with something typed.
pub fn entry_ui(ui: &mut Ui, typed: &mut String, [name, hint, verb]: [&str; 3], spare_width: f32) -> bool {
    let field = text_field(ui, typed, name, hint, ui.available_width() - spare_width);
    let is_entered = is_entered(&field);
    if ui.memory(|memory| memory.focused().is_none()) {
        select_all(&field, typed);
    }
    let is_typed = !typed.trim().is_empty();
    ui.add_enabled(is_typed, Button::new(verb)).clicked() || (is_entered && is_typed)
}

pub fn import_title(imported: Imported) -> &'static str {
    ["Open a file", "Import a playlist", "Import annotations", "Restore a backup"][imported as usize]
}

pub fn import_ui(ui: &mut Ui, outbox: &Outbox, imported: Imported, typed: &mut String) {
    const DROPPING: &str = "You can also drop one on the window.";
    let (kinds, more, field, verb) = match imported {
        Imported::Anything => {
            let kinds = "A song shows its neighbours without joining the library";
            (kinds, "Playlists and annotations are imported.", "Path of a file", "Open")
        }
        Imported::Playlist => ("An M3U, PLS or XSPF file from any player", DROPPING, "Path of a playlist", "Import"),
        Imported::Annotations => {
            let kinds = "A .txt, .csv, .jams, .beats or .lab file, for the selected track";
            (kinds, "Or a folder of them, each for the track that has its name.", "Path of the annotations", "Import")
        }
        Imported::Backup => {
            ("It takes the library's place", "What it replaces is kept.", "Path of a backup", "Restore")
        }
    };
    ui.label(faint(format!("{kinds}. {more}")));
    let takes_folders = matches!(imported, Imported::Annotations);
    ui.horizontal(|ui| {
        if entry_ui(ui, typed, [field, field, verb], if takes_folders { 248.0 } else { 168.0 }) {
            outbox.send(Action::import(imported, typed_path(typed)));
        }
        if ui.button("Browse…").clicked() {
            outbox.send(Show::ImportChooser(imported));
        }
        if takes_folders && ui.button("Folder…").clicked() {
            outbox.send(Show::CorpusChooser);
        }
    });
}

pub fn not_imported_ui(ui: &mut Ui, remarks: &[String], list_height: f32) {
    ui.label(faint(format!("{} gave nothing, or not all that they have.", counted(remarks.len(), "file"))));
    scrolled_list(list_height).show_rows(
        ui,
        ui.text_style_height(&egui::TextStyle::Body),
        remarks.len(),
        |ui, shown| {
            remarks[shown].iter().for_each(|remark| _ = ui.add(Label::new(drawable(remark)).truncate()));
        },
    );
}

pub fn wording_title(worded: &Worded) -> &'static str {
    if matches!(worded, Worded::Metre { .. }) { "Metre from here on" } else { "Note" }
}

pub fn wording_ui(ui: &mut Ui, outbox: &Outbox, worded: &Worded, typed: &mut String) {
    let [name, hint] =
        if matches!(worded, Worded::Metre { .. }) { ["Metre", "Such as 3/4 or 6/8"] } else { ["Your words"; 2] };
    if ui.horizontal(|ui| entry_ui(ui, typed, [name, hint, "Keep"], 72.0)).inner {
        outbox.send_and_close(match *worded {
            Worded::Metre { time_s } => match typed.parse() {
                Ok(metre) => Annotate::Metre { time_s, metre },
                Err(fault) => return outbox.send(Show::Notice(format!("Not understood: {fault}"))),
            },
            Worded::NewNote { time_s } => Annotate::Edit(Edit::AddNote(Marked::new(time_s..time_s, typed))),
            Worded::Note { place } => Annotate::Edit(Edit::WordNote { place, text: typed.clone() }),
        });
    }
}
