//! The files that could not be analysed, with their reasons.

use egui::{Label, RichText, Ui};
use lucide_icons::Icon;

use crate::chart::drawable;
use crate::library::Problem;
use crate::ui::action::{Change, Show};
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::theme::{CONTROL_HEIGHT, Theme};
use crate::ui::views::buttons;
use crate::ui::widgets::{faint, icon_button, scrolled_list, split_bar};

const REASON_HEIGHT: f32 = 20.0;

pub fn problems_ui(ui: &mut Ui, problems: &[Problem], outbox: &Outbox, list_height: f32) {
    if problems.is_empty() {
        ui.label("Every file that was found could be analysed.");
        return;
    }
    let advice = |ui: &mut Ui, _: &mut ()| _ = ui.label(faint("Each is tried again by itself when it changes."));
    split_bar(ui, &mut (), advice, |ui, ()| buttons::plain(ui, outbox, Command::RetryAll));
    ui.separator();
    let list = scrolled_list(list_height);
    list.show_rows(ui, CONTROL_HEIGHT + REASON_HEIGHT, problems.len(), |ui, shown| {
        for problem in &problems[shown] {
            ui.vertical(|ui| problem_ui(ui, outbox, problem));
        }
    });
}

fn problem_ui(ui: &mut Ui, outbox: &Outbox, Problem { path, fault }: &Problem) {
    ui.set_height(CONTROL_HEIGHT + REASON_HEIGHT);
    ui.spacing_mut().item_spacing.y = 0.0;

    let name = |ui: &mut Ui, _: &mut ()| {
        ui.add(Label::new(drawable(&path.file_name().unwrap_or_default().to_string_lossy())).truncate());
        ui.add(Label::new(faint(path.parent().unwrap_or(path).to_string_lossy())).truncate());
    };
    split_bar(ui, &mut (), name, |ui, ()| {
        ui.add_space(8.0);
        if ui.button("Retry").clicked() {
            outbox.send(Change::Retry(path.clone()));
        }
        if icon_button(ui, Icon::FolderOpen, "Show in folder").clicked() {
            outbox.send(Show::InFolder(path.clone()));
        }
    });
    ui.add(Label::new(RichText::new(drawable(&fault.reason)).size(12.0).color(Theme::of(ui).danger)).truncate());
}
