//! Choosing what the list shows and in what order, and what can be done with a playlist as a whole.

use egui::{Button, Label, ScrollArea, Ui};
use lucide_icons::Icon;

use super::view::LibraryView;
use crate::chart::drawable;
use crate::search::Grouping;
use crate::ui::action::{Keep, Listen, Show};
use crate::ui::command::Command;
use crate::ui::dialog::{Dialog, Named};
use crate::ui::export::{Content, Export};
use crate::ui::settings::Column;
use crate::ui::state::{Listing, Source};
use crate::ui::theme::MENU_PADDING;
use crate::ui::views::buttons;
use crate::ui::widgets::{command_menu, faint, heading, icon_button, menu, menu_choice, split_bar};
use crate::units::grouped;
use crate::work;
use crate::work::{Playlist, PlaylistEdit};

const COLUMNS: [(Column, &str); 5] = [
    (Column::Title, "Title"),
    (Column::Artist, "Artist"),
    (Column::Album, "Album"),
    (Column::Length, "Length"),
    (Column::Tempo, "Tempo"),
];
const GROUPINGS: [(Grouping, &str); 3] =
    [(Grouping::Album, "Albums"), (Grouping::Artist, "Artists"), (Grouping::Folder, "Folders")];

pub fn header_ui(ui: &mut Ui, view: &mut LibraryView, listing: &Listing) {
    let name = match (&view.list.source, view.playlist()) {
        (Source::Family { name, .. }, _) => name.clone(),
        (_, Some(playlist)) => playlist.name.clone(),
        (_, None) => "Library".into(),
    };
    let title = |ui: &mut Ui, view: &mut LibraryView| {
        let count = grouped(listing.tracks.len());
        ui.add_space(2.0);
        ui.allocate_ui(ui.available_size() - egui::vec2(8.0 * count.len() as f32 + 6.0, 0.0), |ui| {
            menu(ui, heading(&name), "Showing", |ui| sources_ui(ui, view));
        });
        ui.add_space(-6.0);
        ui.label(faint(count));
    };
    let has_own_order = listing.entries.is_some() || matches!(view.list.source, Source::Family { .. });
    split_bar(ui, view, title, |ui, view| _ = (!has_own_order).then(|| order_ui(ui, view)));
    if view.playlist().is_some() || has_own_order {
        tools_ui(ui, view, listing, &name);
    }
}

fn sources_ui(ui: &mut Ui, view: &mut LibraryView) {
    ui.set_width(250.0);
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
    let (source, playlists) = (&mut view.list.source, view.work.playlists());
    let all = [(Source::Library, "Library")]
        .into_iter()
        .chain(playlists.iter().map(|list| (Source::Playlist(list.id), &*list.name)));
    ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
        for (choice, name) in all {
            menu_choice(ui, *source == choice, &drawable(name)).clicked().then(|| *source = choice);
        }
    });
    ui.separator();
    buttons::menu_items(ui, view.outbox, &[Command::NewPlaylist, Command::KeepSearch, Command::ImportPlaylist]);
}

fn order_ui(ui: &mut Ui, view: &mut LibraryView) {
    let (order, grouping) = (&mut *view.order, &mut *view.grouping);
    let column = COLUMNS.iter().find(|(column, _)| *column == order.column).map_or("", |(_, name)| name);
    let name = match GROUPINGS.iter().find(|(choice, _)| Some(*choice) == *grouping) {
        Some((_, name)) => (*name).into(),
        None => format!("{column} {}", if order.is_descending { "↓" } else { "↑" }),
    };
    menu(ui, faint(name), "Sort by", |ui| {
        for (column, name) in COLUMNS {
            if menu_choice(ui, grouping.is_none() && order.column == column, name).clicked() {
                (order.column, *grouping) = (column, None);
            }
        }
        ui.add_enabled(grouping.is_none(), egui::Checkbox::new(&mut order.is_descending, "Descending"));
        ui.separator();
        for (choice, name) in GROUPINGS {
            menu_choice(ui, *grouping == Some(choice), name).clicked().then(|| *grouping = Some(choice));
        }
    });
}

fn tools_ui(ui: &mut Ui, view: &mut LibraryView, listing: &Listing, name: &str) {
    let about = |ui: &mut Ui, view: &mut LibraryView| match view.playlist() {
        Some(Playlist { search: Some(search), .. }) => {
            ui.add_space(7.0);
            ui.add(Label::new(faint(format!("Follows {search}"))).truncate());
        }
        Some(playlist) => {
            ui.add_space(4.0);
            let button = ui.add_enabled(playlist.entries.len() > 2, Button::new("Order for flow"));
            let about = "Keeps the first track, and puts each of the others after one near it in feel and tempo";
            button.on_hover_text(about).clicked().then(|| view.outbox.send(Keep::OrderForFlow(playlist.id)));
        }
        None => {
            ui.add_space(7.0);
            ui.add(Label::new(faint("The most typical first")).truncate());
        }
    };
    split_bar(ui, view, about, |ui, view| {
        ui.spacing_mut().item_spacing.x = 0.0;
        command_menu(ui, Icon::Ellipsis, "More for this list", |ui| more_ui(ui, view, listing, name));
        if icon_button(ui, Icon::Play, "Play this list").clicked() {
            view.outbox.send(Listen::List(view.tracks(&listing.tracks)));
        }
    });
}

fn more_ui(ui: &mut Ui, view: &LibraryView, listing: &Listing, name: &str) {
    (ui.spacing_mut().item_spacing.y, ui.spacing_mut().button_padding.x) = (1.0, MENU_PADDING);
    let (outbox, tracks) = (view.outbox, || view.tracks(&listing.tracks));
    ui.button("Add to the queue").clicked().then(|| outbox.send(Listen::Enqueue(tracks())));
    ui.button("Add to a playlist…").clicked().then(|| outbox.offer_playlists(&tracks(), ""));
    ui.button("Export…").clicked().then(|| outbox.offer_export(Export::new(name, Content::Playlist(tracks()))));
    if let Some(playlist) = view.playlist() {
        ui.separator();
        ui.button("Rename…")
            .clicked()
            .then(|| outbox.send(Show::Dialog(Dialog::naming(Named::Existing(playlist.id), name))));
        ui.button("Delete").clicked().then(|| outbox.send(work::Edit::Playlist(playlist.id, PlaylistEdit::Delete)));
    }
}
