//! The list of all tracks.

use egui::{Button, Frame, Rect, ScrollArea, Sense, Ui, vec2};

use super::actions;
use crate::chart::drawable;
use crate::library::{Track, TrackId};
use crate::ui::command::Command;
use crate::ui::settings::Column;
use crate::ui::state::State;
use crate::ui::theme::{RADIUS, Theme};
use crate::ui::widgets::{ROW_HEIGHT, Row, faint, heading, menu, menu_choice, message, split_bar};
use crate::units::{clock, grouped};

const COLUMNS: [(Column, &str); 5] = [
    (Column::Title, "Title"),
    (Column::Artist, "Artist"),
    (Column::Album, "Album"),
    (Column::Length, "Length"),
    (Column::Tempo, "Tempo"),
];

pub fn library_ui(ui: &mut Ui, state: &mut State) {
    let (rows, snapshot) = (state.listing.latest(), state.snapshot());
    let title = |ui: &mut Ui, _: &mut State| {
        ui.add_space(7.0);
        ui.label(heading("Library"));
        ui.label(faint(grouped(rows.len())));
    };
    split_bar(ui, state, title, order_ui);
    if state.is_demo {
        invitation_ui(ui, state);
    }
    if rows.is_empty() && !state.listing.search.is_empty() {
        message(
            ui,
            ui.available_rect_before_wrap(),
            "No track matches. Try fewer words, or artist:name or bpm:120-130.",
        );
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, rows.len(), |ui, shown| {
        if state.listing.rows().is_some() && std::mem::take(&mut state.listing.reveals_selection) {
            let place = rows.iter().position(|id| Some(id) == state.selection.tracks.last());
            let top = place.map(|place| ui.cursor().min + vec2(0.0, (place as f32 - shown.start as f32) * ROW_HEIGHT));
            top.into_iter().for_each(|top| ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, ROW_HEIGHT)), None));
        }
        for track in rows[shown].iter().filter_map(|&id| snapshot.catalog.get(id)) {
            ui.push_id(track.id, |ui| row_ui(ui, state, track, &rows));
        }
    });
}

fn order_ui(ui: &mut Ui, state: &mut State) {
    let order = &mut state.settings.order;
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

fn invitation_ui(ui: &mut Ui, state: &mut State) {
    let theme = Theme::of(ui);
    Frame::NONE.fill(theme.wash(theme.ink.other)).corner_radius(RADIUS).inner_margin(9).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.label("This is the demo library. Drop a folder on the window to explore your own music.");
        actions::worded_button(ui, state, Command::Folders, Button::new("Add my music…"));
    });
}

fn row_ui(ui: &mut Ui, state: &mut State, track: &Track, rows: &[TrackId]) {
    let ink = &Theme::of(ui).ink;
    let is_heard = state.transport.playing() == Some(track.id);
    let accent = state.selection.tracks.contains(&track.id).then_some(ink.own).or(is_heard.then_some(ink.other));
    let mut row = Row::new(ui, &track.title(), 2, accent, Sense::click());
    row.cover(track.is_online.then(|| state.covers.get(&track.path)).flatten());
    row.figure(&track.bpm().map(|bpm| format!("{bpm:.0}")).unwrap_or_default());
    row.glyph(track, None);
    let by = track
        .tags
        .album
        .as_deref()
        .filter(|_| state.settings.order.column == Column::Album)
        .map_or(track.byline(), Into::into);
    let detail = match track.duration_s() {
        _ if !track.is_online => format!("Offline · {by}"),
        Some(duration_s) => format!("{} · {by}", clock(duration_s)),
        None => "Waiting to be analysed".into(),
    };
    let response = row.text(&track.title(), &detail, !track.is_online || track.span_s.is_none());
    response.context_menu(|ui| actions::track_menu_ui(ui, state, track));

    let (modifiers, mut chosen) = (ui.input(|input| input.modifiers), state.selection.tracks.clone());
    if !response.clicked() {
        response.on_hover_ui(|ui| details_ui(ui, track));
    } else if modifiers.command {
        match chosen.iter().position(|&id| id == track.id) {
            Some(place) => _ = chosen.remove(place),
            None => chosen.push(track.id),
        }
        state.select(chosen);
    } else if modifiers.shift {
        let place = |wanted: &TrackId| rows.iter().position(|id| id == wanted);
        let Some((from, to)) = chosen.first().and_then(place).zip(place(&track.id)) else { return };
        state.select(if from <= to {
            rows[from..=to].to_vec()
        } else {
            rows[to..=from].iter().rev().copied().collect()
        });
    } else if response.double_clicked() {
        state.select(vec![track.id]);
        state.play_from(track, 0.0);
    } else {
        state.select_listed(track);
    }
}

/// What a row has no room for.
pub fn details_ui(ui: &mut Ui, track: &Track) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.label(heading(&track.title()));
    let tags: Vec<&str> =
        [&track.tags.artist, &track.tags.album, &track.tags.genre].into_iter().flatten().map(String::as_str).collect();
    if !tags.is_empty() {
        ui.label(drawable(&tags.join(" · ")));
    }
    ui.label(faint(track.address().to_string_lossy()));
}
