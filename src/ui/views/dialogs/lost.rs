//! Work that has lost its track, which can be given to another, exported or discarded.

use egui::{Label, Ui};
use lucide_icons::Icon;

use crate::chart::drawable;
use crate::ui::export::Export;
use crate::ui::outbox::Outbox;
use crate::ui::state::{Keeping, Snapshot};
use crate::ui::theme::CONTROL_HEIGHT;
use crate::ui::views::picker::picker_ui;
use crate::ui::widgets::{faint, icon_button, scrolled_list, split_bar};
use crate::work::{Edit, Lost};

const ROW_HEIGHT: f32 = CONTROL_HEIGHT + 20.0;

pub struct LostView<'a> {
    pub snapshot: &'a Snapshot,
    pub keeping: &'a Keeping,
    pub outbox: &'a Outbox,
    pub search: &'a mut String,
}

pub fn lost_ui(ui: &mut Ui, view: &mut LostView, list_height: f32) {
    let all = view.keeping.lost();
    if all.is_empty() {
        ui.label("All your work has its track.");
        return;
    }
    ui.label(faint("It is kept, and returns by itself with the same recording in any encoding."));
    ui.separator();
    scrolled_list(list_height).show_rows(ui, ROW_HEIGHT, all.len(), |ui, shown| {
        for lost in &all[shown] {
            ui.push_id(lost.original, |ui| ui.vertical(|ui| row_ui(ui, view, lost)));
        }
    });
}

fn row_ui(ui: &mut Ui, view: &mut LostView, lost: &Lost) {
    ui.set_height(ROW_HEIGHT);
    ui.spacing_mut().item_spacing.y = 0.0;
    let name = |ui: &mut Ui, _: &mut LostView| {
        ui.add(Label::new(drawable(&lost.name())).truncate());
        let folder = lost.address.as_ref().and_then(|address| address.parent()).map(|folder| folder.to_string_lossy());
        let place = if lost.is_away { Some("on a drive that is not there".into()) } else { folder };
        ui.add(Label::new(faint(place.unwrap_or_default())).truncate());
    };
    split_bar(ui, view, name, |ui, view| {
        ui.add_space(8.0);
        if icon_button(ui, Icon::Trash2, "Discard this work").clicked() {
            view.outbox.send(Edit::Discard(vec![lost.original]));
        }
        if ui
            .add_enabled_ui(lost.has_annotations(), |ui| icon_button(ui, Icon::Download, "Export its annotations…"))
            .inner
            .clicked()
        {
            view.outbox.offer_export(Export::of_annotations(&lost.name(), lost.sheet(), None));
        }
        if let Some(track) = picker_ui(ui, view.snapshot, &view.keeping.work, view.search, "Track", "Give to".into()) {
            view.outbox.send(Edit::Give { lost: lost.original, to: track.clone().into() });
        }
    });
    ui.add(Label::new(faint(lost.in_words()).size(12.0)).truncate());
}
