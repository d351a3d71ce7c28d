//! Search, the three views, the indexer's progress and the main menu.

use egui::{Button, Key, Label, RichText, Role, Sense, ThemePreference, Ui, vec2};
use lucide_icons::Icon;

use super::actions;
use crate::ui::command::Command;
use crate::ui::settings::Tab;
use crate::ui::state::State;
use crate::ui::theme::Theme;
use crate::ui::widgets::{faint, icon_menu, meter, named, split_bar, tabs, text_field};
use crate::units::{self, counted, grouped};

pub fn top_bar_ui(ui: &mut Ui, state: &mut State) {
    let is_wide = ui.available_width() > 1200.0;
    let left = |ui: &mut Ui, state: &mut State| {
        ui.heading("Tactus");
        ui.add_space(8.0);
        search_ui(ui, state, if is_wide { 210.0 } else { 170.0 });
        ui.add_space(8.0);
        tabs(ui, &mut state.settings.tab, &[(Tab::Explore, "Explore"), (Tab::Compare, "Compare"), (Tab::Map, "Map")]);
    };
    split_bar(ui, state, left, |ui, state| {
        icon_menu(ui, Icon::Menu, "Menu", |ui| menu_ui(ui, state));
        actions::worded_button(ui, state, Command::Folders, Button::new("Add folder…"));
        if let count @ 1.. = state.library.snapshot.problems.len() {
            let button = Button::new(faint(counted(count, "problem"))).frame_when_inactive(false);
            actions::worded_button(ui, state, Command::Problems, button);
        }
        progress_ui(ui, state, is_wide);
    });
}

fn search_ui(ui: &mut Ui, state: &mut State, width: f32) {
    let field = text_field(ui, &mut state.listing.search, "Search", "Search, or bpm:120-130", width);
    if std::mem::take(&mut state.listing.focuses_search) {
        field.request_focus();
    }
    let is_leaving = |key| (field.has_focus() || field.lost_focus()) && ui.input(|input| input.key_pressed(key));
    if is_leaving(Key::Escape) {
        state.listing.search.clear();
    } else if is_leaving(Key::Enter) || is_leaving(Key::ArrowDown) {
        field.surrender_focus();
        state.listing.latest().first().into_iter().for_each(|&first| state.explore(first));
    }
}

fn progress_ui(ui: &mut Ui, state: &State, is_wide: bool) {
    let progress = &state.library.progress;
    if !progress.is_busy() {
        return;
    }
    if ui.button(if progress.is_paused { "Resume" } else { "Pause" }).clicked() {
        state.library.indexer.control.set_paused(!progress.is_paused);
    }
    let (rect, bar) = ui.allocate_exact_size(vec2(if is_wide { 120.0 } else { 50.0 }, 12.0), Sense::hover());
    named(bar, Role::ProgressIndicator, "Progress of the analysis");
    let theme = Theme::of(ui);
    meter(ui.painter(), theme, rect, progress.done as f32 / progress.total.max(1) as f32, theme.ink.other);
    let count = format!("{} of {}", grouped(progress.done), grouped(progress.total));
    let text = match progress.time_left().map(units::time_left) {
        _ if progress.is_scanning => "Looking for music".into(),
        _ if progress.is_paused => format!("Paused at {count}"),
        Some(left) if is_wide => format!("Analysing {count} · {left}"),
        Some(left) => format!("{count} · {left}"),
        None => format!("Analysing {count}"),
    };
    ui.add(Label::new(faint(text)).extend());
}

fn menu_ui(ui: &mut Ui, state: &mut State) {
    ui.set_width(270.0);
    ui.spacing_mut().item_spacing.y = 2.0;
    [Command::Folders, Command::Problems].into_iter().for_each(|command| actions::menu_item(ui, state, command));
    let other = if state.is_demo { "Open my library" } else { "Open the demo library" };
    if state.has_own_library() && ui.button(other).clicked() {
        state.switch_library();
        ui.close();
    }
    ui.separator();
    ui.checkbox(&mut state.settings.auditions_on_select, "Audition a library track on a click");
    ui.checkbox(&mut state.settings.matches_loudness, "Match the loudness of tracks");
    ui.horizontal(|ui| {
        ui.label(RichText::new("Theme").weak());
        let themes =
            [(ThemePreference::System, "System"), (ThemePreference::Dark, "Dark"), (ThemePreference::Light, "Light")];
        for (theme, name) in themes {
            ui.selectable_value(&mut state.settings.theme, theme, name);
        }
    });
    ui.separator();
    [Command::Shortcuts, Command::Quit].into_iter().for_each(|command| actions::menu_item(ui, state, command));
    ui.label(faint(concat!("Tactus ", env!("CARGO_PKG_VERSION"))));
}
