//! The list of all tracks.

use egui::{Button, Frame, Rect, ScrollArea, Sense, Ui, vec2};

use super::buttons;
use crate::library::{Track, TrackId};
use crate::ui::action::Browse;
use crate::ui::command::Command;
use crate::ui::outbox::Outbox;
use crate::ui::settings::{Column, Order};
use crate::ui::state::{OpenLibrary, Selection, TrackList};
use crate::ui::theme::{RADIUS, Theme};
use crate::ui::widgets::{ROW_HEIGHT, Row, details_ui, faint, heading, menu, menu_choice, message, split_bar};
use crate::units::{clock, grouped};

const COLUMNS: [(Column, &str); 5] = [
    (Column::Title, "Title"),
    (Column::Artist, "Artist"),
    (Column::Album, "Album"),
    (Column::Length, "Length"),
    (Column::Tempo, "Tempo"),
];

pub struct LibraryView<'a> {
    pub library: &'a OpenLibrary,
    pub selection: &'a Selection,
    pub playing: Option<TrackId>,
    pub outbox: &'a Outbox,
    pub list: &'a mut TrackList,
    pub order: &'a mut Order,
}

pub fn library_ui(ui: &mut Ui, view: &mut LibraryView) {
    let (rows, snapshot) = (view.list.latest(), &view.library.snapshot);
    let title = |ui: &mut Ui, _: &mut LibraryView| {
        ui.add_space(7.0);
        ui.label(heading("Library"));
        ui.label(faint(grouped(rows.len())));
    };
    split_bar(ui, view, title, order_ui);
    if view.library.is_demo {
        invitation_ui(ui, view.outbox);
    }
    if rows.is_empty() && !view.list.search.is_empty() {
        message(
            ui,
            ui.available_rect_before_wrap(),
            "No track matches. Try fewer words, or artist:name or bpm:120-130.",
        );
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, rows.len(), |ui, shown| {
        if view.list.rows().is_some() && std::mem::take(&mut view.list.reveals_selection) {
            let place = rows.iter().position(|id| Some(id) == view.selection.ids().last());
            let top = place.map(|place| ui.cursor().min + vec2(0.0, (place as f32 - shown.start as f32) * ROW_HEIGHT));
            top.into_iter().for_each(|top| ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, ROW_HEIGHT)), None));
        }
        for track in rows[shown].iter().filter_map(|&id| snapshot.catalog.get(id)) {
            ui.push_id(track.id, |ui| row_ui(ui, view, track, &rows));
        }
    });
    view.list.covers.fetch_missing();
}

fn order_ui(ui: &mut Ui, view: &mut LibraryView) {
    let order = &mut *view.order;
    let name = COLUMNS.iter().find(|(column, _)| *column == order.column).map_or("", |(_, name)| name);
    menu(ui, faint(format!("{name} {}", if order.is_descending { "↓" } else { "↑" })), "Sort by", |ui| {
        for (column, name) in COLUMNS {
            if menu_choice(ui, order.column == column, name).clicked() {
                order.column = column;
            }
        }
        ui.separator();
        ui.checkbox(&mut order.is_descending, "Descending");
    });
}

fn invitation_ui(ui: &mut Ui, outbox: &Outbox) {
    let theme = Theme::of(ui);
    Frame::NONE.fill(theme.wash(theme.ink.other)).corner_radius(RADIUS).inner_margin(9).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.label("This is the demo library. Drop a folder on the window to explore your own music.");
        buttons::worded(ui, outbox, Command::Folders, Button::new("Add my music…"));
    });
}

fn row_ui(ui: &mut Ui, view: &mut LibraryView, track: &Track, rows: &[TrackId]) {
    let ink = &Theme::of(ui).ink;
    let is_heard = view.playing == Some(track.id);
    let accent = view.selection.ids().contains(&track.id).then_some(ink.own).or(is_heard.then_some(ink.other));
    let mut row = Row::new(ui, &track.title(), accent, Sense::click());
    row.cover(track.is_online.then(|| view.list.covers.get(&track.path)).flatten());
    row.figure(&track.bpm().map(|bpm| format!("{bpm:.0}")).unwrap_or_default());
    row.glyph(track, None);
    let by =
        track.tags.album.as_deref().filter(|_| view.order.column == Column::Album).map_or(track.byline(), Into::into);
    let detail = match track.duration_s() {
        _ if !track.is_online => format!("Offline · {by}"),
        Some(duration_s) => format!("{} · {by}", clock(duration_s)),
        None => "Waiting to be analysed".into(),
    };
    let response = row.text(&track.title(), &detail, !track.is_online || track.span_s.is_none());
    response.context_menu(|ui| buttons::track_menu_ui(ui, view.outbox, view.selection, track));

    let (modifiers, mut chosen) = (ui.input(|input| input.modifiers), view.selection.ids().to_vec());
    if !response.clicked() {
        response.on_hover_ui(|ui| details_ui(ui, track));
    } else if modifiers.command {
        match chosen.iter().position(|&id| id == track.id) {
            Some(place) => _ = chosen.remove(place),
            None => chosen.push(track.id),
        }
        view.outbox.send(Browse::Select(chosen));
    } else if modifiers.shift {
        let place = |wanted: &TrackId| rows.iter().position(|id| id == wanted);
        let Some((from, to)) = chosen.first().and_then(place).zip(place(&track.id)) else { return };
        view.outbox.send(Browse::Select(if from <= to {
            rows[from..=to].to_vec()
        } else {
            rows[to..=from].iter().rev().copied().collect()
        }));
    } else if response.double_clicked() {
        view.outbox.send(Browse::Select(vec![track.id]));
        view.outbox.play_from(track, 0.0);
    } else {
        view.outbox.send(Browse::Pick(track.clone().into()));
    }
}
