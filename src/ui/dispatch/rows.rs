//! What the keys and the pointer do to the rows of the list on the left and of the queue.

use super::{browse, listen, queue};
use crate::library::{Track, TrackId};
use crate::ui::action::Rows;
use crate::ui::state::{Dragged, DropTarget, Gesture, MarkedList, Origin, SideList, Source, State};
use crate::work::{Edit, Entry, LabelEdit, PlaylistEdit, QueueEdit, Verdict};

#[derive(Clone, Copy)]
pub enum Step {
    Rows(isize),
    Pages(isize),
}

pub fn perform(state: &mut State, action: Rows) {
    match action {
        Rows::Mark(list, gesture) => mark(state, list, gesture),
        Rows::Play(row) => play(state, row),
        Rows::Drop(dragged, target) => drop_on(state, &dragged, target),
    }
}

fn focused(state: &State) -> MarkedList {
    let is_in_view = state.side.list == SideList::Queue && !state.settings.folds_panels;
    if is_in_view { state.focus } else { MarkedList::Left }
}

fn mark(state: &mut State, list: MarkedList, gesture: Gesture) {
    state.focus = list;
    if list == MarkedList::Queue {
        let queue = &state.transport.queue;
        return state.side.queue.change(queue, |marks| marks.apply(gesture, queue.items().len()));
    }
    let tracks = state.list.mark(gesture);
    match tracks.first().and_then(|&id| state.library.snapshot.catalog.get(id)).cloned() {
        Some(track) if matches!(gesture, Gesture::Only(_)) => browse::pick(state, &track),
        _ => browse::select(state, tracks),
    }
    state.list.keep_marks(&state.selection);
}

pub fn mark_all(state: &mut State) {
    mark(state, focused(state), Gesture::All);
}

pub fn step(state: &mut State, step: Step, gesture: fn(usize) -> Gesture) {
    let (State { list, side, transport, .. }, focused) = (&*state, focused(state));
    let (marks, count, page_rows) = match focused {
        MarkedList::Left => (&list.marks, list.latest().row_count(), list.page_rows),
        MarkedList::Queue => (&side.queue.marks, transport.queue.items().len(), side.queue.page_rows),
    };
    let rows = match step {
        Step::Rows(rows) => rows,
        Step::Pages(pages) => pages * page_rows.max(1) as isize,
    };
    let Some(row) = marks.stepped(rows, count) else { return };
    mark(state, focused, gesture(row));
    match focused {
        MarkedList::Left => state.list.reveals_selection = true,
        MarkedList::Queue => state.side.queue.reveals_cursor = true,
    }
}

fn play(state: &mut State, row: usize) {
    let listing = state.list.latest();
    if let Some(track) = listing.track_at(row).and_then(|id| state.library.snapshot.catalog.get(id)).cloned() {
        listen::play_row(state, &track, 0.0, listing.around(row));
    }
}

/// The first marked row of whichever list has the keys.
pub fn play_marked(state: &mut State) {
    if focused(state) == MarkedList::Queue
        && let Some(item) = state.side.queue.items().first().filter(|item| item.track.is_online)
    {
        return state.transport.play([item.clone()]);
    }
    let Some(track) = state.selection.first().cloned() else { return };
    state.list.follow(&state.selection);
    let (listing, first) = (state.list.latest(), state.list.marks.in_order().first().copied());
    match first.filter(|&row| listing.track_at(row) == Some(track.id)) {
        // Whoever studies a track wants no other after it.
        _ if state.settings.is_studying() => listen::play_from(state, &track, 0.0),
        Some(row) => play(state, row),
        None => listen::play_song(state, &track, 0.0),
    }
}

pub fn can_remove(state: &State) -> bool {
    match focused(state) {
        MarkedList::Queue => state.side.queue.marks.cursor().is_some(),
        MarkedList::Left => {
            // Until the list has caught up with an edit, its places are those of other entries.
            let is_editable = matches!(state.list.source, Source::Label(_))
                || state.list.rows().is_some_and(|listing| listing.entries.is_some());
            is_editable && state.list.marks.cursor().is_some() && !state.settings.folds_panels
        }
    }
}

/// From the queue, the playlist or the label. The row after them is marked instead.
pub fn remove_marked(state: &mut State) {
    let (list, listing) = (focused(state), state.list.latest());
    let (places, count) = match list {
        MarkedList::Queue => (state.side.queue.marks.places().clone(), state.transport.queue.items().len()),
        MarkedList::Left => (state.list.marks.places().clone(), listing.row_count()),
    };
    let (first, items) = (places.first().copied().unwrap_or(0), state.side.queue.items().to_vec());
    let next = (first..count).chain((0..first).rev()).find(|row| !places.contains(row));
    match (list, &state.list.source, &listing.entries) {
        (MarkedList::Queue, ..) => {
            if let Some(row) = next {
                mark(state, list, Gesture::Only(row));
            }
            return queue::change(state, QueueEdit::Remove, |transport| _ = transport.queue.remove(&items));
        }
        (_, &Source::Playlist(id), Some(entries)) => {
            let places = places.iter().map(|&row| entries[row].place).collect();
            state.outbox.send(Edit::Playlist(id, PlaylistEdit::Remove { places }));
        }
        (_, Source::Label(label), _) => {
            let tracks = places.iter().filter_map(|&row| state.library.snapshot.catalog.get(listing.track_at(row)?));
            state.outbox.send(Edit::Label(LabelEdit::set(label.clone(), Verdict::Take, tracks)));
        }
        _ => return,
    }
    browse::select(state, next.and_then(|row| listing.track_at(row)).into_iter().collect());
}

pub fn tracks(state: &State, ids: &[TrackId]) -> Vec<Track> {
    ids.iter().filter_map(|&id| state.selection.find(&state.library.snapshot.catalog, id)).cloned().collect()
}

fn drop_on(state: &mut State, dragged: &Dragged, target: DropTarget) {
    let tracks = tracks(state, &dragged.tracks);
    match (target, &dragged.origin) {
        (DropTarget::NewPlaylist, _) => state.outbox.offer_playlists(&tracks, ""),
        (DropTarget::Playlist { id, before }, origin) => {
            let (entries, before) = (tracks.iter().map(Entry::of).collect(), before.unwrap_or(usize::MAX));
            let edit = match origin {
                Origin::Playlist(own, places) if *own == id => PlaylistEdit::Move { places: places.clone(), before },
                _ => PlaylistEdit::Insert { entries, before },
            };
            state.outbox.send(Edit::Playlist(id, edit));
        }
        (DropTarget::Queue { before }, origin) => {
            let before = before.and_then(|place| state.transport.queue.items().get(place).cloned());
            match origin {
                Origin::Queue(items) => {
                    queue::change(state, QueueEdit::Move, |transport| {
                        transport.queue.move_before(items, before.as_ref())
                    });
                }
                _ => listen::enqueue_before(state, &tracks, before),
            }
        }
    }
}
