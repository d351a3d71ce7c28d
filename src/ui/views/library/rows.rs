//! One line of the list: a track, a group of them, or an entry of a playlist.

use std::path::Path;

use egui::{Popup, Response, Sense, Ui};
use lucide_icons::Icon;

use super::table;
use super::view::LibraryView;
use crate::library::Track;
use crate::search::Grouping;
use crate::ui::action::{Listen, Rows};
use crate::ui::command::TrackCommand;
use crate::ui::settings::Column;
use crate::ui::state::{Dragged, DropTarget, Gesture, Group, Listing, MarkedList, Origin};
use crate::ui::theme::Theme;
use crate::ui::views::picker::picker_ui;
use crate::ui::views::{buttons, dragging};
use crate::ui::widgets::{ROW_HEIGHT, Row, context_menu, details_ui};
use crate::units::{clock, counted};
use crate::work::{Edit, Entry, Playlist, PlaylistEdit};

const FIND_WIDTH: f32 = 54.0;

/// An entry, and where it is.
#[derive(Clone, Copy)]
struct Placed<'a> {
    playlist: &'a Playlist,
    place: usize,
    entry: &'a Entry,
    is_missing: bool,
}

pub fn group_ui(ui: &mut Ui, view: &mut LibraryView, listing: &Listing, group: &Group) {
    let (ids, is_open) = (&listing.tracks[group.places.clone()], view.list.open_groups.contains(&group.key));
    let mut row = Row::new(ui, &format!("Group: {}", group.name), None, Sense::click_and_drag());
    let first = view.track(ids[0]).filter(|track| track.is_online);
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
    dragging::drag_from(&response, || Dragged { tracks: ids.into(), origin: Origin::Elsewhere });
    context_menu(&response, |ui| {
        if ui.button("Play").clicked() {
            view.outbox.send(Listen::List(view.tracks(ids)));
        }
        buttons::list_menu_ui(ui, view.outbox, &view.library.snapshot.catalog, ids, &group.name);
    });
}

/// `number` is the row's place in the listing.
pub fn track_ui(ui: &mut Ui, view: &mut LibraryView, listing: &Listing, number: usize) {
    let track = listing.track_at(number).and_then(|id| view.track(id));
    let placed = view.playlist().zip(listing.entries.as_ref()).and_then(|(playlist, entries)| {
        let (place, is_missing) = (entries[number].place, entries[number].is_missing);
        Some(Placed { playlist, place, entry: playlist.entries.get(place)?, is_missing })
    });
    let stem = placed.map(|placed| placed.entry.path.file_stem().unwrap_or_default().to_string_lossy());
    let title = track.map(Track::title).or(stem).unwrap_or_default();
    let name = placed.map_or_else(|| title.to_string(), |placed| format!("Entry {}: {title}", placed.place + 1));
    let (ink, is_playing) = (&Theme::of(ui).ink, track.is_some_and(|track| view.playing == Some(track.id)));
    let accent = view.list.marks.has(number).then_some(ink.own).or(is_playing.then_some(ink.other));
    let height = if view.is_table { table::LINE_HEIGHT } else { ROW_HEIGHT };
    let mut row = Row::of_height(ui, &name, height, accent, Sense::click_and_drag());

    let group = listing.groups.get(listing.groups.partition_point(|group| group.places.end <= number));
    match (placed, group, track) {
        (Some(Placed { place, .. }), ..) => row.number(place + 1, is_playing),
        (None, Some(group), Some(track)) => {
            let tagged = track.tags.track.filter(|_| *view.grouping == Some(Grouping::Album));
            row.number(tagged.map_or(number - group.places.start + 1, usize::from), is_playing);
        }
        _ if view.is_table && is_playing => row.number(number, true),
        _ if view.is_table => {}
        _ => row.cover(track.filter(|track| track.is_online).and_then(|track| view.list.covers.get(&track.path))),
    }
    let response = match (placed.filter(|placed| placed.is_missing), track) {
        (Some(placed), _) => missing_ui(ui, view, row, placed, &title, track.is_some()),
        (None, Some(track)) if view.is_table => {
            table::fill_ui(ui, view, &row, track);
            row.response
        }
        (None, Some(track)) => fill_ui(ui, view, row, track, placed),
        (None, None) => return,
    };
    answer_pointer(ui, view, listing, number, &response, placed);
    let Some(track) = track else { return };
    let send = |command| match command {
        TrackCommand::Play => view.outbox.send(Rows::Play(number)),
        _ => view.outbox.on_track(command, track),
    };
    context_menu(&response, |ui| buttons::place_menu_ui(ui, view.selection, track, false, send));
    response.on_hover_ui(|ui| details_ui(ui, track, view.work.pulses.of(track), &view.work.labels));
}

fn remove_ui(ui: &mut Ui, view: &LibraryView, row: &mut Row, Placed { playlist, place, .. }: Placed) {
    if row.response.contains_pointer() && row.button(ui, Icon::X, "Remove from the playlist") {
        view.outbox.send(Edit::Playlist(playlist.id, PlaylistEdit::Remove { places: [place].into() }));
    }
}

fn fill_ui(ui: &mut Ui, view: &LibraryView, mut row: Row, track: &Track, placed: Option<Placed>) -> Response {
    if let Some(placed) = placed {
        remove_ui(ui, view, &mut row, placed);
    }
    row.tempo(view.work.pulses.of(track));
    row.glyph(track, None);
    row.labels(&view.work.labels, track);
    let shows_album = view.grouping.map_or(view.order.column == Column::Album, |grouping| grouping == Grouping::Artist);
    let by = track.tags.album.as_deref().filter(|_| shows_album).map_or(track.byline(), Into::into);
    let detail = match track.duration_s() {
        _ if !track.is_online => format!("Offline · {by}"),
        Some(duration_s) => format!("{} · {by}", clock(duration_s)),
        None => "Waiting to be analysed".into(),
    };
    row.text(&track.title(), &detail, !track.is_online || track.span_s.is_none())
}

/// The words of its name, without a track's number or anything that the search box would take for syntax.
fn likely_search(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let words = stem.split(|letter: char| !letter.is_alphanumeric()).filter(|word| word.contains(char::is_alphabetic));
    words.collect::<Vec<_>>().join(" ")
}

fn missing_ui(
    ui: &mut Ui,
    view: &mut LibraryView,
    mut row: Row,
    placed: Placed,
    title: &str,
    is_known: bool,
) -> Response {
    let (Placed { playlist, place, entry, .. }, why) =
        (placed, if is_known { "Offline" } else { "Not in the library" });
    if row.response.contains_pointer() && !Popup::is_any_open(ui.ctx()) {
        view.list.sought = likely_search(&entry.path);
    }
    let mut room = if view.is_table { table::missing_ui(ui, &row, [title, why]) } else { row.room_for(ui, FIND_WIDTH) };
    let name = format!("Entry {}", place + 1);
    if let Some(track) =
        picker_ui(&mut room, &view.library.snapshot, view.work, &mut view.list.sought, &name, "Find".into())
    {
        view.outbox.send(Edit::Playlist(playlist.id, PlaylistEdit::Replace { place, entry: Entry::of(track) }));
    }
    if view.is_table {
        return row.response;
    }
    remove_ui(ui, view, &mut row, placed);
    let response = row.text(title, why, true);
    if is_known { response } else { response.on_hover_text(entry.path.to_string_lossy()) }
}

fn answer_pointer(
    ui: &Ui,
    view: &LibraryView,
    listing: &Listing,
    number: usize,
    row: &Response,
    placed: Option<Placed>,
) {
    if row.clicked() {
        view.outbox.send(match dragging::gesture(ui, number) {
            Gesture::Only(_) if row.double_clicked() && view.list.marks.has(number) => Rows::Play(number),
            gesture => Rows::Mark(MarkedList::Left, gesture),
        });
    }
    dragging::drag_from(row, || {
        let rows = view.list.marks.taken_with(number);
        let places =
            listing.entries.iter().flat_map(|entries| rows.iter().filter_map(|&row| Some(entries.get(row)?.place)));
        Dragged {
            tracks: rows.iter().filter_map(|&row| listing.track_at(row)).collect(),
            origin: placed.map_or(Origin::Elsewhere, |placed| Origin::Playlist(placed.playlist.id, places.collect())),
        }
    });
    if let Some(Placed { playlist, place, .. }) = placed {
        let target = |before| DropTarget::Playlist { id: playlist.id, before: Some(before) };
        dragging::drop_beside(ui, view.outbox, row.rect, place, target);
    }
}
