//! The line above a similarity matrix: what it compares, its options and its exports.

use egui::{Label, Ui};
use lucide_icons::Icon;

use super::buttons;
use crate::inspect::{Distance, Features, Measure, Palette, Settings, View};
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::widgets::{choice_menu, command_menu, faint, heading, icon_menu, slider, split_bar, tabs};

const FEATURES: [(Features, &str); 3] =
    [(Features::Timbre, "Timbre"), (Features::Harmony, "Harmony"), (Features::Rhythm, "Rhythm")];
pub const MEASURES: [(Measure, &str); 3] =
    [(Measure::Seconds, "Seconds"), (Measure::Beats, "Beats"), (Measure::Bars, "Bars")];

pub fn header_ui(
    ui: &mut Ui,
    outbox: &Outbox,
    settings: &mut Settings,
    view: View,
    is_full: bool,
    exports: impl FnOnce(&mut Ui),
) {
    let is_wide = ui.available_width() > 420.0;
    let title = |ui: &mut Ui, _: &mut Settings| {
        ui.add(Label::new(heading(view.title())).truncate()).on_hover_text(format!(
            "{} ({})",
            view.about(),
            view.source()
        ));
    };
    split_bar(ui, settings, title, |ui, settings| {
        ui.spacing_mut().item_spacing.x = 0.0;
        buttons::toggle(ui, outbox, Command::FillWindow, Icon::Maximize2, is_full);
        command_menu(ui, Icon::Download, &format!("Export {}", view.title()), exports);
        icon_menu(ui, Icon::SlidersHorizontal, "Matrix options", |ui| options_ui(ui, settings));
        let chosen = &mut settings.features;
        if is_wide {
            ui.add_space(4.0);
            ui.spacing_mut().button_padding.x = 8.0;
            return tabs(ui, chosen, &FEATURES);
        }
        choice_menu(ui, |text| faint(text), "Features", chosen, &FEATURES);
    });
}

fn options_ui(ui: &mut Ui, settings: &mut Settings) {
    egui::Grid::new("options").spacing([14.0, 6.0]).show(ui, |ui| {
        ui.label(faint("Count in"));
        ui.horizontal(|ui| MEASURES.map(|(measure, name)| ui.selectable_value(&mut settings.measure, measure, name)));
        ui.end_row();
        ui.label(faint("Distance"));
        ui.horizontal(|ui| {
            ui.selectable_value(&mut settings.distance, Distance::Euclidean, "Euclidean");
            ui.selectable_value(&mut settings.distance, Distance::Cosine, "Cosine");
        });
        ui.end_row();
        ui.label(faint("Colours"));
        ui.horizontal(|ui| {
            Palette::ALL.map(|palette| ui.selectable_value(&mut settings.palette, palette, format!("{palette:?}")))
        });
        ui.end_row();
        ui.label(faint("Contrast"));
        slider(ui, &mut settings.contrast, "Contrast", 170.0);
        ui.end_row();
    });
    ui.checkbox(&mut settings.enhances_paths, "Enhance paths")
        .on_hover_text("Smooths along the diagonals, which brings out repeats");
    ui.checkbox(&mut settings.is_time_lag, "Time against lag")
        .on_hover_text("Turns the stripes of repeats into level lines");
    ui.add_enabled(settings.features == Features::Harmony, egui::Checkbox::new(&mut settings.transposes, "In any key"))
        .on_hover_text("Finds repeats under any transposition")
        .on_disabled_hover_text("Only harmony has a key");
}
