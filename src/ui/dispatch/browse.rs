//! Changes of the selection.

use std::path::PathBuf;

use anyhow::Context as _;

use super::listen;
use crate::annotations::Format;
use crate::inspect::Span;
use crate::library::{Folder, Track, TrackId};
use crate::ranking::Feedback;
use crate::ui::action::{Annotate, Browse, Keep};
use crate::ui::dialog::Imported;
use crate::ui::state::{MarkedList, SideList, State};
use crate::{demo, playlists};

pub fn perform(state: &mut State, action: Browse) {
    match action {
        Browse::Select(tracks) => select(state, tracks),
        Browse::Explore(track) => explore(state, track),
        Browse::Partner(track, passage_s) => state.selection.set_partner(Some(track), passage_s),
        Browse::Groove(span_s) => ask_for(state, Some(span_s)),
        Browse::Passage(passage_s) => (state.selection.passage_s, state.inspection.draft_s) = (passage_s, None),
        Browse::Withdraw(track) => {
            state.selection.feedback.retain(|known| known.track.id != track);
            state.transport.steer_radio(&state.selection.feedback);
        }
        Browse::Open(paths) => open(state, paths),
        Browse::Guest(track) => {
            state.selection.welcome(*track);
            explore(state, TrackId::OUTSIDE);
        }
    }
}

pub fn select(state: &mut State, tracks: Vec<TrackId>) {
    let catalog = state.library.snapshot.catalog.clone();
    if let Some(unread) = tracks.first().and_then(|&id| catalog.get(id)).filter(|track| track.span_s.is_none()) {
        state.library.hurry(&unread.path);
    }
    state.focus = MarkedList::Left;
    state.selection.choose(tracks);
}

pub fn explore(state: &mut State, track: TrackId) {
    // The loop of a rhythm is from outside too, but there is nothing in it to explore.
    if track == TrackId::OUTSIDE && !state.selection.has_guest() {
        return;
    }
    select(state, vec![track]);
    (state.list.reveals_selection, state.side.list) = (true, SideList::Neighbours);
}

/// Makes a passage of the selected track the query.
pub fn ask_for(state: &mut State, passage_s: Option<Span>) {
    state.selection.ask_for(passage_s);
    state.side.list = SideList::Neighbours;
}

/// "More like this" or "Less like this", for the list and for any radio.
pub fn judge(state: &mut State, track: &Track, is_liked: bool) {
    let feedback = &mut state.selection.feedback;
    feedback.retain(|known| known.track.id != track.id);
    feedback.extend(track.recording.is_some().then(|| Feedback { track: track.clone(), is_liked }));
    state.transport.steer_radio(feedback);
}

/// A click in the library's list, which may also start an audition.
pub fn pick(state: &mut State, track: &Track) {
    select(state, vec![track.id]);
    if state.settings.auditions_on_select {
        listen::audition(state, track);
    }
}

fn open(state: &mut State, paths: Vec<PathBuf>) {
    state.dialog.take_if(|dialog| dialog.is_import_of(Imported::Anything));
    let mut song = None;
    for path in paths {
        let has_extension = |known: &&str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(known));
        if let Ok(folder) = Folder::new(&path, false) {
            state.library.add_folder(folder);
        } else if playlists::EXTENSIONS.iter().any(has_extension) {
            state.outbox.send(Keep::Import(path));
        } else if Format::of(&path).is_some() {
            state.outbox.send(Annotate::Import(path));
        } else {
            song.get_or_insert(path);
        }
    }
    let (Some(path), catalog) = (song, state.library.snapshot.catalog.clone()) else { return };
    state.outbox.in_background("reading the opened file", move || {
        let action = match catalog.find_first(&path) {
            Some(known) => Browse::Explore(known.id),
            None => Browse::Guest(Track::outside(&path).with_context(|| path.display().to_string())?.into()),
        };
        Ok(Some(action.into()))
    });
}

/// With nothing selected, chooses what was selected last time, or else the demo's opening piece, or else the first
/// track that has been read.
pub fn keep_selected(state: &mut State) {
    if let Some(found) = state.list.rows()
        && std::mem::take(&mut state.list.explores_first)
        && let Some(&first) = found.tracks.first()
    {
        explore(state, first);
    }
    let State { library, selection, list, settings, .. } = state;
    let (snapshot, catalog) = (&library.snapshot, &library.snapshot.catalog);
    selection.look_up(catalog);
    let Some(rows) = list.rows().filter(|_| selection.first().is_none() && selection.needs_choosing_in(snapshot))
    else {
        return;
    };
    let ready = || rows.tracks.iter().filter_map(|&id| catalog.get(id)).filter(|track| track.span_s.is_some());
    // A name that is not Unicode was stored with stand-ins, and must be searched for.
    let search = |address: &str| ready().find(|track| track.address().to_string_lossy() == address);
    let at = |address: &String| match address.contains(char::REPLACEMENT_CHARACTER) {
        true => search(address),
        false => catalog.at(address.as_ref()).filter(|track| track.span_s.is_some()),
    };
    let opening = ready().take_while(|_| library.is_demo).find(|track| track.title() == demo::FIRST_TITLE);
    let is_waiting = library.is_demo && ready().count() < demo::PIECES;
    let first = ready().find(|track| track.is_online).filter(|_| !is_waiting);
    let mut chosen: Vec<&Track> = settings.selected.iter().filter_map(at).collect();
    chosen.extend(opening.or(first).filter(|_| chosen.is_empty()));
    selection.choose(chosen.iter().map(|track| track.id).collect());
    selection.look_up(catalog);
    list.reveals_selection = true;
}
