//! Giving labels to some tracks, and taking them away.

use egui::{Checkbox, Ui};

use super::entry::entry_ui;
use crate::chart::drawable;
use crate::library::{Catalog, Track};
use crate::search::folded;
use crate::ui::action::Show;
use crate::ui::dialog::LabelEntry;
use crate::ui::outbox::Outbox;
use crate::ui::theme::CONTROL_HEIGHT;
use crate::ui::widgets::{faint, scrolled_list};
use crate::units::counted;
use crate::work::{Edit, Label, LabelEdit, LabelSource, Labels, Verdict};

pub struct LabelsView<'a> {
    pub catalog: &'a Catalog,
    pub labels: &'a Labels,
    pub outbox: &'a Outbox,
    pub entry: &'a mut LabelEntry,
}

impl LabelsView<'_> {
    fn tracks(&self) -> impl Iterator<Item = &Track> {
        self.entry.tracks.iter().filter_map(|&id| self.catalog.get(id)).filter(|track| track.recording.is_some())
    }

    fn edit(&self, label: Label, verdict: Verdict) -> Edit {
        Edit::Label(LabelEdit::set(label, verdict, self.tracks()))
    }

    pub fn title(&self) -> String {
        match self.entry.tracks[..] {
            [only] if let Some(track) = self.catalog.get(only) => drawable(&format!("Label {}", track.title())),
            _ => format!("Label {}", counted(self.entry.tracks.len(), "track")),
        }
    }

    /// Once for each change of the labels, since the tracks may be the whole library.
    fn count(&mut self) {
        if self.entry.counted.replace(self.labels.clone()).as_ref() != Some(self.labels) {
            let mut counts = std::collections::HashMap::new();
            self.tracks()
                .flat_map(|track| self.labels.of(track))
                .for_each(|label| *counts.entry(label.clone()).or_default() += 1);
            (self.entry.counts, self.entry.analysed) = (counts, self.tracks().count());
        }
    }
}

pub fn labels_ui(ui: &mut Ui, view: &mut LabelsView, list_height: f32) {
    view.count();
    if view.entry.analysed == 0 {
        ui.label("Only a track that the library has analysed can have a label.");
        return;
    }
    let words = ["Name of a label", "Any name, such as Cha-cha or Late night", "Label"];
    if ui.horizontal(|ui| entry_ui(ui, &mut view.entry.typed, words, 78.0)).inner
        && let Some(label) = view.labels.named(&view.entry.typed)
    {
        view.outbox.send_and_close(view.edit(label, Verdict::Give));
    }
    let (mut all, typed) = (view.labels.all(), folded(view.entry.typed.trim()));
    all.retain(|label| folded(label.name()).contains(&typed));
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        scrolled_list(list_height).show_rows(ui, CONTROL_HEIGHT, all.len(), |ui, shown| {
            ui.set_width(ui.available_width());
            for &label in &all[shown] {
                let count = view.entry.counts.get(label).copied().unwrap_or(0);
                let mut have_it = count == view.entry.analysed;
                let is_mixed = count > 0 && !have_it;
                if ui.add(Checkbox::new(&mut have_it, drawable(label.name())).indeterminate(is_mixed)).clicked() {
                    view.outbox.send(view.edit(label.clone(), if have_it { Verdict::Give } else { Verdict::Take }));
                }
            }
        });
    });
    ui.horizontal(|ui| {
        ui.label(faint("Or name each by its"));
        for (source, name) in [(LabelSource::Genres, "Genre tag"), (LabelSource::Folders, "Folder")] {
            if ui.button(name).clicked() {
                match LabelEdit::start(source, view.tracks(), view.labels) {
                    Some(edit) => view.outbox.send_and_close(Edit::Label(edit)),
                    None => view.outbox.send(Show::Notice("None of them has one".into())),
                }
            }
        }
    });
}
