//! Playlists, the stored queue, and undoing.

use crate::library::{Playlist, PlaylistId};
use crate::playlists;
use crate::playlists::MOST_IN_FLOW;
use crate::ui::action::{Keep, PlaylistEdit};
use crate::ui::state::{Source, State, Undo};
use crate::units::{counted, grouped};

pub fn perform(state: &mut State, action: Keep) {
    match action {
        Keep::New { name, search, entries } => {
            state.dialog = None;
            state.keeping.known_playlists =
                Some(state.library.snapshot.playlists.iter().map(|playlist| playlist.id).collect());
            state.library.edit(move |store| store.add_playlist(&name, search.as_deref(), entries).map(drop));
        }
        Keep::Import(path) => {
            state.dialog = None;
            let catalog = state.library.snapshot.catalog.clone();
            state.outbox.in_background("importing a playlist", move || {
                let imported = playlists::read_m3u(&path, &catalog)?;
                Ok(Some(Keep::New { name: imported.name, search: None, entries: imported.entries }.into()))
            });
        }
        Keep::Edit(id, edit) => {
            state.dialog = None;
            let Some(name) = remember(state, id) else { return };
            match &edit {
                PlaylistEdit::Add(entries) => {
                    state.notices.offer_undo(format!("Added {} to \"{name}\"", counted(entries.len(), "track")))
                }
                PlaylistEdit::Remove { .. } => state.notices.offer_undo(format!("Removed from \"{name}\"")),
                PlaylistEdit::Reorder { .. } => state.notices.offer_undo(format!("Ordered \"{name}\" for flow")),
                PlaylistEdit::Rename(_) | PlaylistEdit::Move { .. } => {}
            }
            state.library.edit(move |store| store.edit_playlist(id, |playlist| apply(edit, playlist)));
        }
        Keep::Delete(id) => {
            let Some(name) = remember(state, id) else { return };
            state.notices.offer_undo(format!("Deleted \"{name}\""));
            state.list.source = Source::Library;
            state.library.edit(move |store| store.delete_playlist(id));
        }
        Keep::OrderForFlow(id) => order_for_flow(state, id),
    }
}

/// Returns its name.
fn remember(state: &mut State, id: PlaylistId) -> Option<String> {
    let playlist = state.library.snapshot.playlist(id)?;
    state.keeping.remember(Undo::Playlist(playlist.clone()));
    Some(playlist.name.clone())
}

/// Places that another window has made stale change nothing.
fn apply(edit: PlaylistEdit, Playlist { name, entries, .. }: &mut Playlist) {
    match edit {
        PlaylistEdit::Rename(new) => *name = new,
        PlaylistEdit::Add(more) => entries.extend(more),
        PlaylistEdit::Remove { place } if place < entries.len() => _ = entries.remove(place),
        PlaylistEdit::Move { from, to } if from.max(to) < entries.len() => {
            let entry = entries.remove(from);
            entries.insert(to, entry);
        }
        PlaylistEdit::Reorder { places } if places.len() == entries.len() => {
            *entries = places.into_iter().map(|place| entries[place].clone()).collect();
        }
        PlaylistEdit::Remove { .. } | PlaylistEdit::Move { .. } | PlaylistEdit::Reorder { .. } => {}
    }
}

fn order_for_flow(state: &mut State, id: PlaylistId) {
    let Some((playlist, ranker)) = state.library.snapshot.playlist(id).cloned().zip(state.finder.ranker()) else {
        return;
    };
    if playlist.entries.len() > MOST_IN_FLOW {
        return state.notices.tell(format!("At most {} tracks can be ordered for flow", grouped(MOST_IN_FLOW)));
    }
    state.outbox.in_background("ordering a playlist", move || {
        let ranker = ranker.ours()?;
        let tracks: Vec<_> = playlist.entries.iter().map(|entry| ranker.catalog.track_of(entry)).collect();
        Ok(Some(Keep::Edit(id, PlaylistEdit::Reorder { places: ranker.flow(&tracks)? }).into()))
    });
}

pub fn undo(state: &mut State) {
    match state.keeping.take_undo() {
        Some(Undo::Playlist(playlist)) => {
            state.notices.tell(format!("\"{}\" is as it was", playlist.name));
            state.library.edit(move |store| store.restore_playlist(&playlist));
        }
        Some(Undo::Annotations { recording, before }) => {
            state.library.edit(move |store| store.annotate(recording, |annotations| *annotations = before));
        }
        None => {}
    }
}

/// Restores the queue once the library is there, and stores it whenever it changes.
pub fn follow_library(State { library, transport, keeping, list, .. }: &mut State) {
    let snapshot = library.snapshot.clone();
    if !snapshot.is_loaded {
        return;
    }
    transport.follow(&snapshot.catalog);
    keeping.stored_queue.take().into_iter().for_each(|entries| transport.queue.restore(&entries, &snapshot.catalog));
    let mark = (transport.queue.revision(), transport.playing());
    if keeping.queue_mark.replace(mark).is_some_and(|last| last != mark) {
        library.save_queue(transport.lasting_queue());
    }
    let new = keeping
        .known_playlists
        .as_ref()
        .and_then(|known| snapshot.playlists.iter().find(|list| !known.contains(&list.id)));
    if let Some(new) = new {
        (list.source, keeping.known_playlists) = (Source::Playlist(new.id), None);
        list.search.clear();
    }
}
