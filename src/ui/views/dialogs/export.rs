//! Choosing the form, the size and the file of an export.

use egui::{Button, DragValue, Ui};

use crate::annotations::Format;
use crate::chart::{self, PixelSize};
use crate::playlists::Dialect;
use crate::ui::action::Show;
use crate::ui::export::{Content, Export, Form};
use crate::ui::outbox::Outbox;
use crate::ui::widgets::{faint, is_entered, split_bar, tabs, text_field};
use crate::units::counted;

pub fn export_ui(ui: &mut Ui, outbox: &Outbox, export: &mut Export) {
    let before = export.form;
    form_ui(ui, export);
    if export.form != before {
        export.typed_path = export.path().to_string_lossy().into();
    }
    let (mut saves, mut browses) = (false, false);
    ui.horizontal(|ui| {
        let name = if export.form == Form::Folder { "Folder to copy to" } else { "File to write" };
        let field = text_field(ui, &mut export.typed_path, name, "", ui.available_width() - 90.0);
        if field.changed() {
            export.follow_extension();
        }
        saves = is_entered(&field);
        if ui.memory(|memory| memory.focused().is_none()) && !field.lost_focus() {
            field.request_focus();
        }
        browses = ui.button("Browse…").clicked();
    });
    let (path, is_named) = (export.path(), !export.typed_path.trim().is_empty());
    let (is_folder, exists) = (export.form == Form::Folder, export.form != Form::Folder && path.exists());
    let verb = if is_folder {
        "Copy"
    } else if exists {
        "Replace"
    } else {
        "Save"
    };
    let warning = |ui: &mut Ui, _: &mut bool| {
        if exists {
            ui.label(faint("A file of this name exists"));
        }
    };
    split_bar(ui, &mut saves, warning, |ui, saves| {
        *saves |= ui.add_enabled(is_named, Button::new(verb)).clicked();
    });
    if browses {
        let name = (!is_folder).then(|| path.file_name().unwrap_or_default().to_string_lossy().into_owned());
        outbox.send(Show::FileChooser { name });
    } else if saves && is_named {
        outbox.send(Show::Save(export.clone().into()));
    }
}

fn form_ui(ui: &mut Ui, export: &mut Export) {
    match &export.content {
        Content::Playlist(tracks) => {
            let count = counted(tracks.len(), "track");
            ui.label(faint(match export.form {
                Form::Folder => format!("Copies of {count}, numbered in their order, and a playlist of them"),
                _ => format!("A playlist of {count}, for VLC, mpv and other players"),
            }));
            if tracks.iter().any(|track| track.cue_number.is_some()) {
                ui.label(faint("Those of CUE sheets keep their start and end in one player"));
                ui.horizontal(|ui| {
                    tabs(ui, &mut export.dialect, &[(Dialect::Vlc, "For VLC"), (Dialect::Mpv, "For mpv")])
                });
            }
        }
        Content::Library(_) => _ = ui.label(faint("A whole copy of the library: your work, and all the analysis")),
        Content::Annotations { .. } => annotations_ui(ui, export),
        Content::Figure(_) | Content::Along(_) => {
            ui.label(faint("Each form carries the axes, their units and the parameters"));
            ui.horizontal(|ui| {
                tabs(
                    ui,
                    &mut export.form,
                    &[
                        (Form::Figure(chart::Form::Picture), "Picture (PNG)"),
                        (Form::Figure(chart::Form::Drawing), "Vector (SVG)"),
                        (Form::Figure(chart::Form::Table), "Numbers (CSV)"),
                    ],
                );
                if export.form != Form::Figure(chart::Form::Table) {
                    ui.add_space(12.0);
                    ui.add(DragValue::new(&mut export.size.width).range(PixelSize::SIDES))
                        .accessible_name("Width in pixels");
                    ui.label(faint("×"));
                    ui.add(DragValue::new(&mut export.size.height).range(PixelSize::SIDES))
                        .accessible_name("Height in pixels");
                    ui.label(faint("pixels"));
                }
            });
            if export.form != Form::Figure(chart::Form::Table) {
                ui.horizontal_wrapped(|ui| parts_ui(ui, export));
            }
        }
    }
}

/// What a picture has beside its plot.
fn parts_ui(ui: &mut Ui, export: &mut Export) {
    ui.checkbox(&mut export.has_words, "Title and footer");
    if let Content::Along(shown) = &mut export.content {
        shown.lanes.iter_mut().for_each(|lane| _ = ui.checkbox(&mut lane.is_wanted, lane.strip.title()));
    }
}

fn annotations_ui(ui: &mut Ui, export: &mut Export) {
    let forms = [
        (Format::Audacity, "Audacity labels"),
        (Format::SonicVisualiser, "Sonic Visualiser CSV"),
        (Format::Jams, "JAMS"),
        (Format::Beats, ".beats"),
        (Format::Lab, ".lab"),
    ];
    let (Content::Annotations { grid, .. }, Form::Labels(format)) = (&export.content, export.form) else { return };
    let has_grid = grid.is_some();
    let held = export.sheet().map(|sheet| sheet.held_by(format)).unwrap_or_default();
    ui.label(faint(format!("It will hold {}", held.in_words())));
    let forms = forms.into_iter().filter(|&(format, _)| export.offers(format));
    let forms: Vec<_> = forms.map(|(format, name)| (Form::Labels(format), name)).collect();
    ui.horizontal(|ui| tabs(ui, &mut export.form, &forms));
    if has_grid && !matches!(format, Format::Beats | Format::Lab) {
        ui.checkbox(&mut export.has_whole_grid, "The whole corrected grid, and not only your own beats");
    }
}
