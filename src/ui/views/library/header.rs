//! Choosing what the list shows and in what order, and what can be done with a list as a whole.

use egui::{Button, Label, ScrollArea, Ui};
use lucide_icons::Icon;

use super::table::COLUMNS;
use super::view::LibraryView;
use crate::chart::drawable;
use crate::search::Grouping;
use crate::ui::action::{Keep, Labelling, Listen, Rows, Show};
use crate::ui::command::Command;
use crate::ui::dialog::{Dialog, Named};
use crate::ui::export::{Content, Export, Form};
use crate::ui::state::{Gesture, Listing, MarkedList, Source};
use crate::ui::theme::{MENU_PADDING, Theme};
use crate::ui::views::buttons;
use crate::ui::widgets::{command_menu, faint, heading, icon_button, menu, menu_choice, split_bar};
use crate::units::{clock, grouped};
use crate::work::{Edit, LabelEdit, Playlist, PlaylistEdit};

const GROUPINGS: [(Grouping, &str); 3] =
    [(Grouping::Album, "Albums"), (Grouping::Artist, "Artists"), (Grouping::Folder, "Folders")];

pub fn header_ui(ui: &mut Ui, view: &mut LibraryView, listing: &Listing) {
    let name = match (&view.list.source, view.playlist()) {
        (Source::Family { name, .. }, _) => name.clone(),
        (Source::Label(label), _) => label.to_string(),
        (Source::History, _) => "History".into(),
        (_, Some(playlist)) => playlist.name.clone(),
        (_, None) => "Library".into(),
    };
    let title = |ui: &mut Ui, view: &mut LibraryView| {
        let count = grouped(listing.row_count());
        ui.add_space(2.0);
        // The name matters more.
        let count_width = Some(8.0 * count.len() as f32 + 6.0).filter(|width| ui.available_width() - width > 76.0);
        ui.allocate_ui(ui.available_size() - egui::vec2(count_width.unwrap_or(0.0), 0.0), |ui| {
            menu(ui, heading(&name), "Showing", |ui| sources_ui(ui, view));
        });
        ui.add_space(-6.0);
        if count_width.is_some() {
            ui.label(faint(count));
        }
    };
    split_bar(ui, view, title, |ui, view| {
        buttons::toggle(ui, view.outbox, Command::ShowTable, Icon::Table2, view.is_table);
        ui.add_space(-6.0);
        if !listing.has_own_order && !view.is_table {
            order_ui(ui, view);
        }
    });
    if view.list.source != Source::Library {
        tools_ui(ui, view, listing, &name);
    }
}

fn sources_ui(ui: &mut Ui, view: &mut LibraryView) {
    ui.set_width(250.0);
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
    let (source, work) = (&mut view.list.source, view.work);
    let own = vec![(Source::Library, "Library"), (Source::History, "History")];
    let playlists = work.playlists().into_iter().map(|list| (Source::Playlist(list.id), &*list.name)).collect();
    let labels = work.labels.all().into_iter().map(|label| (Source::Label(label.clone()), label.name())).collect();
    ScrollArea::vertical().max_height(ui.ctx().content_rect().height() - 260.0).show(ui, |ui| {
        for (kind, choices) in [(None, own), (Some("Playlists"), playlists), (Some("Labels"), labels)] {
            if let Some(kind) = kind.filter(|_| !choices.is_empty()) {
                let margin = egui::Margin { left: ui.spacing().button_padding.x as i8, top: 8, ..Default::default() };
                egui::Frame::NONE.inner_margin(margin).show(ui, |ui| ui.label(faint(kind)));
            }
            for (choice, name) in choices {
                if menu_choice(ui, *source == choice, &drawable(name)).clicked() {
                    *source = choice;
                }
            }
        }
    });
    ui.separator();
    let commands = [Command::NewPlaylist, Command::KeepSearch, Command::ImportPlaylist, Command::LabelSelection];
    buttons::menu_items(ui, view.outbox, &commands);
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
            if menu_choice(ui, *grouping == Some(choice), name).clicked() {
                *grouping = Some(choice);
            }
        }
    });
}

/// Each click goes to the next of them.
fn missing_ui(ui: &mut Ui, view: &mut LibraryView, listing: &Listing) {
    let Some(first) = listing.missing_rows().next() else { return };
    let words = faint(format!("{} missing", grouped(listing.missing_rows().count()))).color(Theme::of(ui).danger);
    ui.spacing_mut().button_padding.x = 4.0;
    if ui.add(Button::new(words).frame_when_inactive(false)).on_hover_text("Go to the next of them").clicked() {
        let next = listing.missing_rows().find(|&row| Some(row) > view.list.marks.cursor()).unwrap_or(first);
        view.outbox.send(Rows::Mark(MarkedList::Left, Gesture::Only(next)));
        view.list.reveals_selection = true;
    }
}

fn tools_ui(ui: &mut Ui, view: &mut LibraryView, listing: &Listing, name: &str) {
    let about = |ui: &mut Ui, view: &mut LibraryView| {
        let order = match (&view.list.source, view.playlist()) {
            (_, Some(Playlist { search: Some(search), .. })) => format!(" · follows {search}"),
            (Source::Family { .. }, _) => " · typical first".into(),
            (Source::History, _) => " · latest first".into(),
            _ => String::new(),
        };
        ui.add_space(7.0);
        ui.add(Label::new(faint(clock(listing.length_s) + &order)).truncate());
        missing_ui(ui, view, listing);
    };
    split_bar(ui, view, about, |ui, view| {
        ui.spacing_mut().item_spacing.x = 0.0;
        command_menu(ui, Icon::Ellipsis, "More for this list", |ui| more_ui(ui, view, listing, name));
        if icon_button(ui, Icon::Play, "Play this list").clicked() {
            view.outbox.send(Listen::List(view.tracks(&listing.tracks)));
        }
        if let Source::Label(label) = &view.list.source {
            ui.add_space(4.0);
            ui.spacing_mut().button_padding.x = 8.0;
            let button = ui.button("Find more").on_hover_text("Suggests tracks that are like these, for you to judge");
            if button.clicked() {
                view.outbox.send(Labelling::Suggest(label.clone()));
            }
        }
    });
}

fn more_ui(ui: &mut Ui, view: &LibraryView, listing: &Listing, name: &str) {
    (ui.spacing_mut().item_spacing.y, ui.spacing_mut().button_padding.x) = (1.0, MENU_PADDING);
    let (outbox, export) = (view.outbox, || Export::new(name, Content::Playlist(view.tracks(&listing.tracks))));
    buttons::list_menu_ui(ui, outbox, &view.library.snapshot.catalog, &listing.tracks, "");
    if ui.button("Export…").clicked() {
        outbox.offer_export(export());
    }
    if ui.button("Copy to a folder…").clicked() {
        outbox.offer_export(export().in_form(Form::Folder));
    }
    let (named, deletion) = match (view.playlist(), &view.list.source) {
        (Some(playlist), _) => {
            ui.separator();
            let button = ui.add_enabled(playlist.entries.len() > 2, Button::new("Order for flow"));
            let about = "Keeps the first track, and puts each of the others after one near it in feel and tempo";
            if button.on_hover_text(about).clicked() {
                outbox.send(Keep::OrderForFlow(playlist.id));
            }
            (Named::Existing(playlist.id), Edit::Playlist(playlist.id, PlaylistEdit::Delete))
        }
        (None, Source::Label(label)) => {
            ui.separator();
            if ui.button("Radio within this label").clicked() {
                outbox.send(Labelling::Radio(label.clone()));
            }
            (Named::Label(label.clone()), Edit::Label(LabelEdit::Delete(label.clone())))
        }
        (None, _) => return,
    };
    if ui.button("Rename…").clicked() {
        outbox.send(Show::Dialog(Dialog::naming(named, name)));
    }
    if ui.button("Delete").clicked() {
        outbox.send(deletion);
    }
}
