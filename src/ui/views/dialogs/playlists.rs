//! Naming a playlist or a label, and choosing one to add to.

use egui::{Button, Ui};

use super::entry::entry_ui;
use crate::chart::drawable;
use crate::ui::dialog::{Named, Naming};
use crate::ui::outbox::Outbox;
use crate::ui::widgets::{self, faint, scrolled_list};
use crate::units::counted;
use crate::work::{Edit, Label, LabelEdit, PlaylistEdit, Work};

pub fn naming_title(named: &Named) -> String {
    match named {
        Named::Entries(entries) if entries.is_empty() => "New playlist".into(),
        Named::Entries(entries) => format!("Add {} to a playlist", counted(entries.len(), "track")),
        Named::Search(_) => "Keep this search".into(),
        Named::Existing(_) => "Rename the playlist".into(),
        Named::Label(_) => "Rename the label".into(),
    }
}

pub fn naming_ui(ui: &mut Ui, outbox: &Outbox, work: &Work, Naming { named, typed }: &mut Naming, list_height: f32) {
    match named {
        Named::Search(search) => {
            _ = ui.label(faint(format!("The playlist will hold whatever matches {search}, as the library changes")))
        }
        Named::Entries(entries) if !entries.is_empty() => {
            scrolled_list(list_height).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                for playlist in work.playlists().into_iter().filter(|playlist| playlist.search.is_none()) {
                    let button =
                        Button::new(drawable(&playlist.name)).right_text(faint(playlist.entries.len().to_string()));
                    let response = ui.add_sized([ui.available_width(), 0.0], button.truncate());
                    if widgets::named(response, egui::Role::Button, &format!("Add to {}", playlist.name)).clicked() {
                        outbox.send_and_close(Edit::Playlist(playlist.id, PlaylistEdit::add(entries.clone())));
                    }
                }
            });
        }
        Named::Label(_) => _ = ui.label(faint("The name of another label merges the two")),
        Named::Entries(_) | Named::Existing(_) => {}
    }
    let [name, verb] = if matches!(named, Named::Existing(_) | Named::Label(_)) {
        ["Name", "Rename"]
    } else {
        ["Name of a new playlist", "Create"]
    };
    if ui.horizontal(|ui| entry_ui(ui, typed, [name, name, verb], 84.0)).inner {
        let name = typed.trim().to_owned();
        outbox.send_and_close(match named {
            Named::Label(from) => {
                // Its own name may be written in another case.
                let to = work.labels.named(&name).filter(|to| to != from).or_else(|| Label::typed(&name));
                Edit::Label(LabelEdit::Rename { to: to.unwrap_or_else(|| from.clone()), from: from.clone() })
            }
            Named::Entries(entries) => Edit::NewPlaylist { name, search: None, entries: entries.clone() },
            Named::Search(search) => Edit::NewPlaylist { name, search: Some(search.clone()), entries: Vec::new() },
            Named::Existing(id) => Edit::Playlist(*id, PlaylistEdit::Rename(name)),
        });
    }
}
