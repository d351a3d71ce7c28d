//! One line of the list: a track, a group of them, or an entry of a playlist.

use egui::{Color32, Response, Sense, Ui};
use lucide_icons::Icon;

use super::view::LibraryView;
use crate::library::{Track, TrackId};
use crate::search::Grouping;
use crate::ui::action::{Browse, Listen};
use crate::ui::settings::Column;
use crate::ui::state::{Group, Listing};
use crate::ui::theme::Theme;
use crate::ui::views::buttons;
use crate::ui::widgets::{Row, context_menu, details_ui, dropped_on};
use crate::units::{clock, counted};
use crate::work::{Edit, PlaylistEdit};

/// Tells a dragged entry from a dragged item of the queue.
#[derive(Clone, Copy)]
struct DraggedEntry;

fn accent(ui: &Ui, view: &LibraryView, track: TrackId) -> Option<Color32> {
    let ink = &Theme::of(ui).ink;
    view.selection.ids().contains(&track).then_some(ink.own).or((view.playing == Some(track)).then_some(ink.other))
}

pub fn group_ui(ui: &mut Ui, view: &mut LibraryView, listing: &Listing, group: &Group) {
    let (ids, is_open) = (&listing.tracks[group.places.clone()], view.list.open_groups.contains(&group.key));
    let mut row = Row::new(ui, &format!("Group: {}", group.name), None, Sense::click());
    let first = view.library.snapshot.catalog.get(ids[0]).filter(|track| track.is_online);
    row.cover(first.and_then(|track| view.list.covers.get(&track.path)));
    row.icon(if is_open { Icon::ChevronDown } else { Icon::ChevronRight });
    let plays = row.button(ui, Icon::Play, &format!("Play {}", group.name));
    let detail = group.detail.iter().fold(counted(ids.len(), "track"), |count, detail| format!("{detail} · {count}"));
    let response = row.text(&group.name, &detail, first.is_none());
    if plays || response.double_clicked() {
        view.outbox.send(Listen::List(view.tracks(ids)));
    } else if response.clicked() && !view.list.open_groups.remove(&group.key) {
        view.list.open_groups.insert(group.key);
    }
    context_menu(&response, |ui| {
        ui.button("Play").clicked().then(|| view.outbox.send(Listen::List(view.tracks(ids))));
        ui.button("Add to the queue").clicked().then(|| view.outbox.send(Listen::Enqueue(view.tracks(ids))));
        ui.button("Add to a playlist…").clicked().then(|| view.outbox.offer_playlists(&view.tracks(ids), &group.name));
    });
}

/// `place` is among the listing's tracks.
pub fn track_ui(ui: &mut Ui, view: &mut LibraryView, listing: &Listing, place: usize) {
    let Some(track) = view.library.snapshot.catalog.get(listing.tracks[place]) else { return };
    let group = listing.groups.get(listing.groups.partition_point(|group| group.places.end <= place));
    let mut row = Row::new(ui, &track.title(), accent(ui, view, track.id), Sense::click());
    match group {
        Some(group) => {
            let number = track.tags.track.filter(|_| *view.grouping == Some(Grouping::Album));
            row.number(number.map_or(place - group.places.start + 1, usize::from), view.playing == Some(track.id));
        }
        None => row.cover(track.is_online.then(|| view.list.covers.get(&track.path)).flatten()),
    }
    row.tempo(view.work.pulses.of(track));
    row.glyph(track, None);
    // A track of a group, or of a kept search, plays on into those after it.
    let following = group.map(|group| place..group.places.end).or(view.playlist().map(|_| place..listing.tracks.len()));
    finish_ui(ui, view, row, track, listing, following.map(|places| &listing.tracks[places]));
}

/// `place` is among the playlist's entries.
pub fn entry_ui(ui: &mut Ui, view: &mut LibraryView, listing: &Listing, place: usize) {
    let Some((playlist, entry)) = view.playlist().and_then(|playlist| Some((playlist, playlist.entries.get(place)?)))
    else {
        return;
    };
    let (catalog, outbox) = (&view.library.snapshot.catalog, view.outbox);
    let track = entry.track(catalog);
    let title = track.map_or_else(|| entry.path.file_stem().unwrap_or_default().to_string_lossy(), Track::title);
    let accent = track.and_then(|track| accent(ui, view, track.id));
    let mut row = Row::new(ui, &format!("Entry {}: {title}", place + 1), accent, Sense::click_and_drag());
    row.number(place + 1, track.is_some_and(|track| view.playing == Some(track.id)));
    track.into_iter().for_each(|track| row.tempo(view.work.pulses.of(track)));
    if row.response.contains_pointer() && row.button(ui, Icon::X, "Remove from the playlist") {
        outbox.send(Edit::Playlist(playlist.id, PlaylistEdit::Remove { place }));
    }
    if let Some((from, DraggedEntry)) = dropped_on(ui, &row.response, place, DraggedEntry) {
        outbox.send(Edit::Playlist(playlist.id, PlaylistEdit::Move { from, to: place }));
    }
    let Some(track) = track else {
        row.text(&title, "Not in the library", true).on_hover_text(entry.path.to_string_lossy());
        return;
    };
    let earlier = listing.entries.iter().flatten().take_while(|&&other| other < place);
    let first = row
        .response
        .double_clicked()
        .then(|| earlier.filter_map(|&other| playlist.entries.get(other)?.track(catalog)).count());
    finish_ui(ui, view, row, track, listing, first.and_then(|first| listing.tracks.get(first..)));
}

/// Writes the text, and answers the pointer. A double click plays `following`, if that is given.
fn finish_ui(ui: &Ui, view: &LibraryView, row: Row, track: &Track, listing: &Listing, following: Option<&[TrackId]>) {
    let shows_album = view.grouping.map_or(view.order.column == Column::Album, |grouping| grouping == Grouping::Artist);
    let by = track.tags.album.as_deref().filter(|_| shows_album).map_or(track.byline(), Into::into);
    let detail = match track.duration_s() {
        _ if !track.is_online => format!("Offline · {by}"),
        Some(duration_s) => format!("{} · {by}", clock(duration_s)),
        None => "Waiting to be analysed".into(),
    };
    let response = row.text(&track.title(), &detail, !track.is_online || track.span_s.is_none());
    context_menu(&response, |ui| buttons::track_menu_ui(ui, view.outbox, view.selection, track));
    answer_click(ui, view, response, track, &listing.tracks, following);
}

fn answer_click(
    ui: &Ui,
    view: &LibraryView,
    response: Response,
    track: &Track,
    rows: &[TrackId],
    following: Option<&[TrackId]>,
) {
    let (modifiers, mut chosen) = (ui.input(|input| input.modifiers), view.selection.ids().to_vec());
    if !response.clicked() {
        response.on_hover_ui(|ui| details_ui(ui, track, view.work.pulses.of(track)));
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
        match following {
            Some(ids) => view.outbox.send(Listen::List(view.tracks(ids))),
            None => view.outbox.play_from(track, 0.0),
        }
    } else {
        view.outbox.send(Browse::Pick(track.clone().into()));
    }
}
