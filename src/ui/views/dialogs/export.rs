//! Choosing the form, the size and the file of an export.

use egui::{Button, DragValue, Key, Ui};

use crate::chart::PixelSize;
use crate::ui::state::{Dialog, Export, Form, Source, State};
use crate::ui::widgets::{faint, split_bar, tabs, text_field};
use crate::units::counted;

pub fn export_ui(ui: &mut Ui, state: &mut State) {
    let Some(Dialog::Export(export)) = &mut state.dialog else { return };
    form_ui(ui, export);
    let (mut saves, mut browses) = (false, false);
    ui.horizontal(|ui| {
        let field = text_field(ui, &mut export.typed_path, "File to write", "", ui.available_width() - 90.0);
        saves = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        browses = ui.button("Browse…").clicked();
    });
    let (path, is_named) = (export.path(), !export.typed_path.trim().is_empty());
    let exists = path.exists();
    let warning = |ui: &mut Ui, _: &mut bool| _ = exists.then(|| ui.label(faint("A file of this name exists")));
    split_bar(ui, &mut saves, warning, |ui, saves| {
        *saves |= ui.add_enabled(is_named, Button::new(if exists { "Replace" } else { "Save" })).clicked();
    });
    if browses {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        state.in_background(
            move || Ok(rfd::FileDialog::new().set_file_name(name).save_file()),
            |state, chosen| {
                if let (Some(Dialog::Export(export)), Some(path)) = (&mut state.dialog, chosen) {
                    export.typed_path = path.to_string_lossy().into();
                }
            },
        );
    } else if saves
        && is_named
        && let Some(Dialog::Export(export)) = state.dialog.take()
    {
        state.export(export);
    }
}

fn form_ui(ui: &mut Ui, export: &mut Export) {
    match &export.source {
        Source::Playlist(tracks) => {
            _ = ui.label(faint(format!(
                "A playlist of {}, for VLC, mpv and other players",
                counted(tracks.len(), "track")
            )))
        }
        Source::Labels(_) => _ = ui.label(faint("The sections as a label file, which Audacity imports")),
        Source::Figure(_) | Source::Matrix { .. } => {
            ui.label(faint("Both forms carry the axes, their units and the parameters"));
            let before = export.form;
            ui.horizontal(|ui| {
                tabs(ui, &mut export.form, &[(Form::Picture, "Picture (PNG)"), (Form::Table, "Numbers (CSV)")]);
                if export.form == Form::Picture {
                    ui.add_space(12.0);
                    ui.add(DragValue::new(&mut export.size.width).range(PixelSize::SIDES))
                        .accessible_name("Width in pixels");
                    ui.label(faint("×"));
                    ui.add(DragValue::new(&mut export.size.height).range(PixelSize::SIDES))
                        .accessible_name("Height in pixels");
                    ui.label(faint("pixels"));
                }
            });
            if export.form != before {
                export.typed_path = export.path().to_string_lossy().into();
            }
        }
    }
}
