//! The table of commands as buttons and menus, and the side panel's tabs.

use egui::{Button, Response, Ui};
use lucide_icons::Icon;

use crate::chart::drawable;
use crate::library::{Catalog, Track, TrackId};
use crate::ui::action::Listen;
use crate::ui::command::{Command, TrackCommand};
use crate::ui::outbox::Outbox;
use crate::ui::state::{Selection, SideList};
use crate::ui::theme::MENU_PADDING;
use crate::ui::widgets::{icon_button, icon_toggle, tabs};

/// Returns whether it was clicked.
fn send_on_click(ui: &mut Ui, outbox: &Outbox, command: Command, widget: impl FnOnce(&mut Ui) -> Response) -> bool {
    let is_clicked = ui.add_enabled(outbox.offers(command), widget).clicked();
    if is_clicked {
        outbox.send(command);
    }
    is_clicked
}

/// Under other words than the command's own, where the place calls for them.
pub fn worded(ui: &mut Ui, outbox: &Outbox, command: Command, button: Button) {
    send_on_click(ui, outbox, command, |ui| match command.keys(ui.ctx()) {
        Some(keys) => ui.add(button).on_hover_text(format!("Shortcut: {keys}")),
        None => ui.add(button),
    });
}

pub fn plain(ui: &mut Ui, outbox: &Outbox, command: Command) {
    worded(ui, outbox, command, Button::new(command.text()));
}

pub fn icon(ui: &mut Ui, outbox: &Outbox, command: Command, icon: Icon) {
    send_on_click(ui, outbox, command, |ui| icon_button(ui, icon, command.text()));
}

pub fn toggle(ui: &mut Ui, outbox: &Outbox, command: Command, icon: Icon, is_on: bool) {
    send_on_click(ui, outbox, command, |ui| icon_toggle(ui, icon, command.text(), is_on));
}

fn menu_item(ui: &mut Ui, outbox: &Outbox, command: Command) {
    let button = Button::new(drawable(&outbox.text(command)));
    let button = command.keys(ui.ctx()).into_iter().fold(button, Button::shortcut_text);
    if send_on_click(ui, outbox, command, |ui| ui.add(button)) {
        ui.close();
    }
}

/// Leaves out those that are not on offer.
pub fn menu_items(ui: &mut Ui, outbox: &Outbox, commands: &[Command]) {
    commands.iter().filter(|&&command| outbox.offers(command)).for_each(|&command| menu_item(ui, outbox, command));
}

/// Greys them instead, where the menu is also how their keys are learnt.
pub fn menu_groups(ui: &mut Ui, outbox: &Outbox, groups: &[&[Command]]) {
    for (place, group) in groups.iter().enumerate() {
        if place > 0 {
            ui.separator();
        }
        group.iter().for_each(|&command| menu_item(ui, outbox, command));
    }
}

pub fn track_menu_ui(ui: &mut Ui, outbox: &Outbox, selection: &Selection, track: &Track) {
    place_menu_ui(ui, selection, track, false, |command| outbox.on_track(command, track));
}

/// For a track or a passage of it. Even the selected track has other passages to explore and compare.
pub fn place_menu_ui(ui: &mut Ui, selection: &Selection, track: &Track, is_passage: bool, send: impl Fn(TrackCommand)) {
    (ui.spacing_mut().item_spacing.y, ui.spacing_mut().button_padding.x) = (1.0, MENU_PADDING);
    let is_selected = selection.has(track.id);
    let applies = |command: &TrackCommand| match command {
        TrackCommand::Explore | TrackCommand::Compare => !is_selected || is_passage,
        TrackCommand::Journey => !is_selected,
        TrackCommand::MoreLike | TrackCommand::LessLike => !is_selected || selection.rhythm.is_some(),
        TrackCommand::ExportSelection => is_selected && selection.tracks().len() > 1,
        _ => true,
    };
    for (place, part) in TrackCommand::MENU.into_iter().filter(|part| part.iter().any(applies)).enumerate() {
        if place > 0 {
            ui.separator();
        }
        for command in part.iter().copied().filter(applies) {
            if ui.button(command.text()).clicked() {
                send(command);
            }
        }
    }
}

/// What can be done with any list of tracks. `name` is suggested for a playlist of them.
pub fn list_menu_ui(ui: &mut Ui, outbox: &Outbox, catalog: &Catalog, ids: &[TrackId], name: &str) {
    (ui.spacing_mut().item_spacing.y, ui.spacing_mut().button_padding.x) = (1.0, MENU_PADDING);
    let tracks = || catalog.cloned(ids.iter().copied());
    if ui.button("Add to the queue").clicked() {
        outbox.send(Listen::Enqueue(tracks()));
    }
    if ui.button("Add to a playlist…").clicked() {
        outbox.offer_playlists(&tracks(), name);
    }
    if ui.button("Label…").clicked() {
        outbox.offer_labels(ids.into());
    }
}

pub fn side_tabs_ui(ui: &mut Ui, list: &mut SideList) {
    ui.spacing_mut().button_padding.x = 7.0;
    tabs(ui, list, &[(SideList::Neighbours, "Neighbours"), (SideList::Queue, "Queue")]);
}
