//! Commands as buttons and menu items, and the menu of a track.

use egui::{Button, Response, Ui};
use lucide_icons::Icon;

use crate::library::Track;
use crate::ui::command::Command;
use crate::ui::settings::Tab;
use crate::ui::state::{Dialog, Export, Source, State};
use crate::ui::theme::MENU_PADDING;
use crate::ui::widgets::icon_button;

fn run_on_click(ui: &mut Ui, state: &mut State, command: Command, widget: impl FnOnce(&mut Ui) -> Response) {
    if ui.add_enabled(state.can_run(command), widget).clicked() {
        state.run(command);
    }
}

/// Under other words than the command's own, where the place calls for them.
pub fn worded_button(ui: &mut Ui, state: &mut State, command: Command, button: Button) {
    let keys = format!("Shortcut: {}", command.keys(ui.ctx()));
    run_on_click(ui, state, command, |ui| ui.add(button).on_hover_text(keys));
}

pub fn button(ui: &mut Ui, state: &mut State, command: Command) {
    worded_button(ui, state, command, Button::new(command.text()));
}

pub fn icon(ui: &mut Ui, state: &mut State, command: Command, icon: Icon) {
    run_on_click(ui, state, command, |ui| icon_button(ui, icon, command.text()));
}

pub fn menu_item(ui: &mut Ui, state: &mut State, command: Command) {
    if ui.add(Button::new(command.text()).shortcut_text(command.keys(ui.ctx()))).clicked() {
        state.run(command);
        ui.close();
    }
}

/// Acts on the whole selection where the track is one of it.
pub fn track_menu_ui(ui: &mut Ui, state: &mut State, track: &Track) {
    (ui.spacing_mut().item_spacing.y, ui.spacing_mut().button_padding.x) = (1.0, MENU_PADDING);
    let is_selected = state.selection.tracks.contains(&track.id);
    let tracks = if is_selected { state.selected_tracks() } else { vec![track.clone()] };
    if ui.button("Play from the start").clicked() {
        state.play_from(track, 0.0);
    }
    if ui.button("Audition").clicked() {
        state.audition(track);
    }
    if ui.button("Add to the queue").clicked() {
        state.enqueue(&tracks);
    }
    if ui.button("Start radio from here").clicked() {
        state.start_radio(track.clone());
    }
    if !is_selected {
        ui.separator();
        if ui.button("Explore this track").clicked() {
            state.explore(track.id);
        }
        if ui.button("Compare with the selected track").clicked() {
            (state.selection.partner, state.settings.tab) = (Some(track.id), Tab::Compare);
        }
        if ui.button("Journey here from the selected track").clicked() {
            state.start_journey(track.clone());
        }
    }
    ui.separator();
    if tracks.len() > 1 && ui.button("Export the selection…").clicked() {
        state.dialog = Some(Dialog::Export(Export::new("Selection", Source::Playlist(tracks))));
    }
    if ui.button("Show in folder").clicked() {
        state.show_in_folder(track.path.clone());
    }
}
