//! The dialogs that ask for one line: a file to import, or the words of a section or a note.

use egui::{Button, Ui};

use crate::annotations::{Edit, Marked};
use crate::ui::action::{Action, Annotate, Show};
use crate::ui::dialog::{Imported, Worded};
use crate::ui::export::typed_path;
use crate::ui::outbox::Outbox;
use crate::ui::widgets::{faint, is_entered, text_field};

/// A field that keeps the focus, and its button. Returns whether either was used, with something typed.
pub fn entry_ui(ui: &mut Ui, typed: &mut String, [name, hint, verb]: [&str; 3], spare_width: f32) -> bool {
    let field = text_field(ui, typed, name, hint, ui.available_width() - spare_width);
    let is_entered = is_entered(&field);
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    let is_typed = !typed.trim().is_empty();
    ui.add_enabled(is_typed, Button::new(verb)).clicked() || (is_entered && is_typed)
}

pub fn import_title(imported: Imported) -> &'static str {
    ["Import a playlist", "Import annotations", "Restore a backup"][imported as usize]
}

pub fn import_ui(ui: &mut Ui, outbox: &Outbox, imported: Imported, typed: &mut String) {
    const DROPPING: &str = "You can also drop one on the window.";
    let (kinds, more, field, verb) = match imported {
        Imported::Playlist => ("An M3U or M3U8 file from any player", DROPPING, "Path of a playlist", "Import"),
        Imported::Annotations => {
            ("Audacity labels, Sonic Visualiser CSV or JAMS", DROPPING, "Path of the annotations", "Import")
        }
        Imported::Backup => {
            ("It takes the library's place", "What it replaces is kept.", "Path of a backup", "Restore")
        }
    };
    ui.label(faint(format!("{kinds}. {more}")));
    ui.horizontal(|ui| {
        entry_ui(ui, typed, [field, field, verb], 168.0)
            .then(|| outbox.send(Action::import(imported, typed_path(typed))));
        ui.button("Browse…").clicked().then(|| outbox.send(Show::ImportChooser(imported)));
    });
}

pub fn wording_title(worded: &Worded) -> &'static str {
    if matches!(worded, Worded::NewSection(_) | Worded::Section { .. }) { "Name the section" } else { "Note" }
}

pub fn wording_ui(ui: &mut Ui, outbox: &Outbox, worded: &Worded, typed: &mut String) {
    if ui.horizontal(|ui| entry_ui(ui, typed, ["Your words", "Your words", "Keep"], 72.0)).inner {
        outbox.send(Annotate::Edit(match *worded {
            Worded::NewSection(ref span_s) => Edit::AddSection(Marked::new(span_s.clone(), typed)),
            Worded::Section { place } => Edit::NameSection { place, text: typed.clone() },
            Worded::NewNote { time_s } => Edit::AddNote(Marked::new(time_s..time_s, typed)),
            Worded::Note { place } => Edit::WordNote { place, text: typed.clone() },
        }));
    }
}
