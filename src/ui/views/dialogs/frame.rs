//! The modal frame around whichever dialog is open.

use egui::{Frame, Id, Modal, Ui};
use lucide_icons::Icon;

use super::{backups, entry, export, folders, labels, lost, playlists, problems, shortcuts};
use crate::ui::action::Show;
use crate::ui::dialog::Dialog;
use crate::ui::export::{Content, Form};
use crate::ui::outbox::Outbox;
use crate::ui::state::{Keeping, OpenLibrary};
use crate::ui::views::curves::{self, CurvesView};
use crate::ui::widgets::{icon_button, split_bar};

pub struct DialogView<'a> {
    pub library: &'a OpenLibrary,
    pub keeping: &'a Keeping,
    pub outbox: &'a Outbox,
    pub dialog: &'a mut Dialog,
    /// The plots that can be enlarged.
    pub curves: CurvesView<'a>,
}

pub fn dialog_ui(ui: &Ui, DialogView { library, keeping, outbox, dialog, mut curves }: DialogView) {
    let window = ui.ctx().content_rect().size();
    let list_height = window.y - 340.0;
    let title = |ui: &mut Ui, title: &str, width: f32| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 8.0;
        split_bar(
            ui,
            &mut (),
            |ui, ()| _ = ui.add(egui::Label::new(egui::RichText::new(title).heading()).truncate()),
            |ui, ()| {
                if icon_button(ui, Icon::X, "Close").clicked() {
                    outbox.send(Show::NoDialog);
                }
            },
        );
    };
    let modal = Modal::new(Id::unique(std::mem::discriminant(dialog))).frame(Frame::window(ui.style()));
    let shown = modal.show(ui.ctx(), |ui| match dialog {
        Dialog::Folders(entry) => {
            title(ui, "Folders", 560.0);
            folders::folders_ui(ui, library, &keeping.lost(), outbox, entry, list_height);
        }
        Dialog::Problems => {
            title(ui, "Problems", 680.0);
            problems::problems_ui(ui, &library.snapshot.problems, outbox, list_height);
        }
        Dialog::LostWork { search } => {
            title(ui, "Work without a track", 680.0);
            lost::lost_ui(
                ui,
                &mut lost::LostView { snapshot: &library.snapshot, keeping, outbox, search },
                list_height,
            );
        }
        Dialog::Backups(copies) => {
            title(ui, "Backups", 560.0);
            backups::backups_ui(ui, library, outbox, copies, list_height);
        }
        Dialog::Shortcuts => {
            title(ui, "Keyboard shortcuts", 760.0);
            egui::ScrollArea::vertical()
                .max_height(window.y - 130.0)
                .min_scrolled_height(window.y - 130.0)
                .show(ui, shortcuts::shortcuts_ui);
        }
        Dialog::Naming(naming) => {
            title(ui, &playlists::naming_title(&naming.named), 420.0);
            playlists::naming_ui(ui, outbox, &keeping.work, naming, list_height);
        }
        Dialog::Labels(entry) => {
            let (catalog, labels) = (&*library.snapshot.catalog, &keeping.work.labels);
            let view = &mut labels::LabelsView { catalog, labels, outbox, entry };
            title(ui, &view.title(), 420.0);
            labels::labels_ui(ui, view, list_height.min(320.0));
        }
        Dialog::Wording { worded, typed } => {
            title(ui, entry::wording_title(worded), 420.0);
            entry::wording_ui(ui, outbox, worded, typed);
        }
        Dialog::Import { imported, typed } => {
            title(ui, entry::import_title(*imported), 560.0);
            entry::import_ui(ui, outbox, *imported, typed);
        }
        Dialog::NotImported(remarks) => {
            title(ui, "Not imported", 760.0);
            entry::not_imported_ui(ui, remarks, list_height);
        }
        Dialog::Export(export) => {
            let verb = match export.content {
                Content::Library(_) => "Back up",
                _ if export.form == Form::Folder => "Copy to a folder",
                _ => "Export",
            };
            title(ui, verb, 600.0);
            export::export_ui(ui, outbox, export);
        }
        Dialog::Enlarged { slot } => {
            ui.set_min_size(0.78 * window);
            ui.set_max_size(0.78 * window);
            curves::slot_ui(ui, &mut curves, *slot, true);
        }
    });
    if shown.should_close() {
        outbox.send(Show::NoDialog);
    }
}
