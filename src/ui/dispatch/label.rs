//! Giving labels, and going through a label's suggestions.

use super::listen;
use crate::library::{Track, TrackId};
use crate::ranking::{Query, Subject};
use crate::search::label_search;
use crate::ui::action::Labelling;
use crate::ui::state::{SideList, Source, State};
use crate::work::{Edit, Label, LabelEdit, Verdict};

pub fn perform(state: &mut State, action: Labelling) {
    match action {
        Labelling::Suggest(label) => {
            state.notices.withdraw_undo();
            state.list.search.clear();
            (state.list.source, state.side.list) = (Source::Label(label.clone()), SideList::Suggestions);
            state.settings.folds_panels = false;
            state.suggestions.start(label);
        }
        Labelling::Hear(track) => hear(state, track),
        Labelling::Answer(track, verdict) => answer(state, track, verdict),
        Labelling::Finish => {
            state.side.list = SideList::Neighbours;
            if state.transport.is_on_detour() && !state.transport.return_to_song() {
                state.transport.end_detour();
            }
        }
        Labelling::Radio(label) => start_radio(state, &label),
    }
}

pub fn follow_suggestions(state: &mut State) {
    let ranker = state.finder.ranker().filter(|_| state.side.is_suggesting());
    if let Some(due) = ranker.and_then(|ranker| state.suggestions.update(&ranker, &state.keeping.work.labels)) {
        hear(state, due);
    }
}

pub fn hear(state: &mut State, id: TrackId) {
    let Some(track) = state.library.snapshot.catalog.get(id).cloned() else { return };
    (state.suggestions.heard, state.side.reveals_partner) = (Some(id), true);
    listen::audition(state, &track);
}

pub fn answer(state: &mut State, id: TrackId, verdict: Verdict) {
    let Some(label) = state.suggestions.label.clone() else { return };
    state.keeping.writer.apply(Edit::Label(LabelEdit::set(label, verdict, state.library.snapshot.catalog.get(id))));
    state.suggestions.move_on_from(id);
}

/// Takes it away only if they all have it.
pub fn toggle_favourite(state: &mut State, tracks: &[Track]) {
    let (favourite, mut known) =
        (Label::favourite(), tracks.iter().filter(|track| track.recording.is_some()).peekable());
    if known.peek().is_none() {
        return state.notices.tell("Only a track that the library has analysed can have a label");
    }
    let have_it = known.all(|track| state.keeping.work.labels.has(track, &favourite));
    let verdict = if have_it { Verdict::Take } else { Verdict::Give };
    state.keeping.writer.apply(Edit::Label(LabelEdit::set(favourite, verdict, tracks)));
}

/// From the selected track if it has the label, or else from the first that has.
fn start_radio(state: &mut State, label: &Label) {
    let (catalog, labels) = (&state.library.snapshot.catalog, &state.keeping.work.labels);
    let mut all = state.selection.first().into_iter().chain(catalog.tracks());
    let Some(first) = all.find(|track| track.is_online && labels.has(track, label)).cloned() else { return };
    state.side.restriction.search = label_search(label);
    listen::start_radio(state, Query::of(Subject::Tracks(vec![first])));
}
