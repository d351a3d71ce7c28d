//! Search, the views, the indexer's progress and the main menu.

use egui::{Button, Key, Label, RichText, Role, Sense, ThemePreference, Ui, vec2};
use lucide_icons::Icon;

use super::buttons;
use crate::ui::action::Change;
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::settings::Tab;
use crate::ui::state::{OpenLibrary, TrackList};
use crate::ui::theme::Theme;
use crate::ui::widgets::{faint, icon_menu, meter, named, split_bar, tabs, text_field};
use crate::units::{self, counted, grouped};
use crate::work::Lost;

pub struct TopBarView<'a> {
    pub library: &'a OpenLibrary,
    pub lost: &'a [Lost],
    pub outbox: &'a Outbox,
    pub list: &'a mut TrackList,
    pub tab: &'a mut Tab,
    pub folds_panels: &'a mut bool,
    pub preferences: Preferences<'a>,
}

/// The settings in the main menu.
pub struct Preferences<'a> {
    pub auditions_on_select: &'a mut bool,
    pub matches_loudness: &'a mut bool,
    pub matches_beat: &'a mut bool,
    pub mixes_queue: &'a mut bool,
    pub theme: &'a mut ThemePreference,
}

pub fn top_bar_ui(ui: &mut Ui, view: &mut TopBarView) {
    let is_wide = ui.available_width() > 1200.0;
    let left = |ui: &mut Ui, view: &mut TopBarView| {
        ui.heading("Tactus");
        ui.add_space(8.0);
        search_ui(ui, view, if is_wide { 210.0 } else { 170.0 });
        ui.add_space(8.0);
        tabs(
            ui,
            view.tab,
            &[
                (Tab::Explore, "Explore"),
                (Tab::Compare, "Compare"),
                (Tab::Map, "Map"),
                (Tab::Browse, "Browse"),
                (Tab::Study, "Study"),
            ],
        );
    };
    split_bar(ui, view, left, |ui, view| {
        icon_menu(ui, Icon::Menu, "Menu", |ui| menu_ui(ui, view));
        buttons::toggle(ui, view.outbox, Command::FoldPanels, Icon::Columns3, *view.folds_panels);
        buttons::worded(ui, view.outbox, Command::Folders, Button::new("Add folder…"));
        if let count @ 1.. = view.library.snapshot.problems.len() {
            let button = Button::new(faint(counted(count, "problem"))).frame_when_inactive(false);
            buttons::worded(ui, view.outbox, Command::Problems, button);
        }
        let count = view.lost.iter().filter(|lost| !lost.is_away).count();
        // While a scan runs, work may yet follow its sound.
        if count > 0 && view.library.progress.is_settled {
            let words = faint(format!("Work on {}", counted(count, "lost track"))).color(Theme::of(ui).danger);
            buttons::worded(ui, view.outbox, Command::LostWork, Button::new(words).frame_when_inactive(false));
        }
        progress_ui(ui, view, is_wide);
    });
}

fn search_ui(ui: &mut Ui, view: &mut TopBarView, width: f32) {
    let field = text_field(ui, &mut view.list.search, "Search", "Search, or bpm:120-130", width);
    if std::mem::take(&mut view.list.focuses_search) {
        field.request_focus();
    }
    // What is found is listed there.
    *view.folds_panels &= !field.has_focus();
    let is_leaving = |key| (field.has_focus() || field.lost_focus()) && ui.input(|input| input.key_pressed(key));
    if is_leaving(Key::Escape) {
        view.list.search.clear();
    } else if is_leaving(Key::Enter) || is_leaving(Key::ArrowDown) {
        field.surrender_focus();
        view.list.explores_first = true;
        ui.ctx().request_repaint();
    }
}

fn progress_ui(ui: &mut Ui, view: &TopBarView, is_wide: bool) {
    let progress = &view.library.progress;
    if !progress.is_busy() {
        return;
    }
    buttons::plain(ui, view.outbox, if progress.is_paused { Command::ResumeIndexing } else { Command::PauseIndexing });
    let (rect, bar) = ui.allocate_exact_size(vec2(if is_wide { 120.0 } else { 50.0 }, 12.0), Sense::hover());
    named(bar, Role::ProgressIndicator, "Progress of the analysis");
    let theme = Theme::of(ui);
    meter(ui.painter(), theme, rect, progress.done as f32 / progress.total.max(1) as f32, theme.ink.other);
    let count = format!("{} of {}", grouped(progress.done), grouped(progress.total));
    let doing = if progress.is_second_pass { "Hearing whole" } else { "Analysing" };
    let text = match progress.time_left().map(units::time_left) {
        _ if progress.is_scanning => "Looking for music".into(),
        _ if progress.is_paused => format!("Paused at {count}"),
        Some(left) if is_wide => format!("{doing} {count} · {left}"),
        Some(left) => format!("{count} · {left}"),
        None if is_wide || !progress.is_second_pass => format!("{doing} {count}"),
        None => count,
    };
    let label = ui.add(Label::new(faint(text)).extend());
    if progress.is_second_pass {
        label.on_hover_text("Every track ranks already. Now each is heard whole, for its passages.");
    }
}

fn menu_ui(ui: &mut Ui, view: &mut TopBarView) {
    ui.set_width(300.0);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
    if view.outbox.offers(Command::Undo) || view.outbox.offers(Command::Redo) {
        buttons::menu_items(ui, view.outbox, &[Command::Undo, Command::Redo]);
        ui.separator();
    }
    buttons::menu_items(
        ui,
        view.outbox,
        &[
            Command::OpenFile,
            Command::Folders,
            Command::Problems,
            Command::LostWork,
            Command::Backups,
            Command::OpenOwnLibrary,
            Command::OpenDemo,
        ],
    );
    ui.separator();
    let mut is_wanted = !view.library.snapshot.skips_second_pass;
    if ui.checkbox(&mut is_wanted, "Hear whole tracks, to find passages").changed() {
        view.outbox.send(Change::SecondPass { is_wanted });
    }
    ui.checkbox(view.preferences.auditions_on_select, "Audition a library track on a click");
    ui.checkbox(view.preferences.matches_loudness, "Match the loudness of tracks");
    ui.checkbox(view.preferences.matches_beat, "Match the beat in auditions");
    ui.add_enabled(
        *view.preferences.matches_beat,
        egui::Checkbox::new(view.preferences.mixes_queue, "And in the queue and the radio"),
    );
    ui.horizontal(|ui| {
        ui.label(RichText::new("Theme").weak());
        let themes =
            [(ThemePreference::System, "System"), (ThemePreference::Dark, "Dark"), (ThemePreference::Light, "Light")];
        for (theme, name) in themes {
            ui.selectable_value(view.preferences.theme, theme, name);
        }
    });
    ui.separator();
    buttons::menu_items(ui, view.outbox, &[Command::Shortcuts, Command::ShowLog, Command::Quit]);
    ui.label(faint(concat!("Tactus ", env!("CARGO_PKG_VERSION"))));
}
