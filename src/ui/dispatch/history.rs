//! Sending edits to the writer, and showing what has come of them.

use super::{browse, queue};
use crate::annotations;
use crate::library::TrackId;
use crate::ui::dialog::Dialog;
use crate::ui::settings::Tab;
use crate::ui::state::{SideList, Source, State};
use crate::work::{Act, Direction, Edit, Label, LabelEdit, News, Place, QueueEdit, Report, Verdict};

pub fn apply(state: &mut State, edit: Edit) {
    match &edit {
        Edit::Annotate(_, edits) => {
            show_marks(state, edits.iter().all(|edit| matches!(edit, annotations::Edit::Sections(..))));
        }
        Edit::Import(_) => show_marks(state, false),
        Edit::Label(LabelEdit::Set { label, verdict: Verdict::Give, .. }) => {
            state.keeping.given_label = Some(label.clone());
        }
        Edit::Label(LabelEdit::Rename { from, to }) if state.list.source == Source::Label(from.clone()) => {
            state.list.source = Source::Label(to.clone());
        }
        _ => {}
    }
    state.keeping.awaits_playlist |= matches!(edit, Edit::NewPlaylist { .. });
    state.keeping.writer.apply(edit);
}

/// Study shows them all, and Explore the sections.
fn show_marks(state: &mut State, are_of_form: bool) {
    if !(are_of_form && state.settings.tab == Tab::Explore) {
        state.settings.tab = Tab::Study;
    }
}

pub fn go(state: &mut State, direction: Direction) {
    queue::keep(state, QueueEdit::Advance);
    state.keeping.writer.go(direction);
}

pub fn follow_writer(state: &mut State) {
    while let Some(News { undoing, redoing, report, .. }) = state.keeping.take_news() {
        (state.outbox.undoing, state.outbox.redoing) = (undoing, redoing);
        match report {
            Ok(report) => report.into_iter().for_each(|report| show(state, report)),
            Err(error) => state.notices.complain(&error.into()),
        }
    }
    if matches!(state.list.source, Source::Playlist(id) if state.keeping.work.playlist(id).is_none()) {
        state.list.source = Source::Library;
    }
}

fn show(state: &mut State, Report { act, name, place, told }: Report) {
    state.notices.withdraw_undo();
    if place == Place::Labels {
        leave_vanished_label(state);
    }
    match act {
        Act::Made => {
            let label = state.keeping.given_label.take().filter(|_| place == Place::Labels);
            let is_lost = place == Place::Queue(QueueEdit::Replace) && std::mem::take(&mut state.keeping.drops_asked);
            let told = told.or_else(|| is_lost.then(|| "Replaced the queue".into()));
            if let Some(told) = told {
                state.notices.offer_undo(told, label.clone());
            }
            if matches!(place, Place::Playlist(_)) && std::mem::take(&mut state.keeping.awaits_playlist) {
                go_to(state, place);
            }
        }
        Act::Reverted(direction) => {
            state.notices.tell(format!("{} {name}", if direction == Direction::Undo { "Undid" } else { "Redid" }));
            state.dialog.take_if(|dialog| matches!(dialog, Dialog::LostWork { .. }) && place != Place::LostWork);
            go_to(state, place);
        }
        Act::Refused(direction) => {
            let verb = if direction == Direction::Undo { "undo" } else { "redo" };
            state.notices.tell(format!("Cannot {verb} {name}: a command or another window has changed that since"));
        }
    }
}

fn leave_vanished_label(state: &mut State) {
    let is_gone = |label: &Label| state.keeping.work.labels.count(label) == 0;
    if matches!(&state.list.source, Source::Label(label) if is_gone(label)) {
        state.list.source = Source::Library;
    }
    if state.side.is_suggesting() && state.suggestions.label.as_ref().is_some_and(is_gone) {
        state.side.list = SideList::Neighbours;
    }
}

fn select(state: &mut State, track: TrackId) {
    if state.selection.ids().first() != Some(&track) && state.library.snapshot.catalog.get(track).is_some() {
        browse::explore(state, track);
    }
}

fn is_compared(state: &State, track: TrackId) -> bool {
    state.shown_performances().is_some_and(|aligned| aligned.others.iter().any(|other| other.track.id == track))
}

/// Brings the place of a change into view.
fn go_to(state: &mut State, place: Place) {
    state.settings.matrix_fills_window &= matches!(place, Place::Marks { is_of_form: true, .. });
    state.settings.folds_panels &= !matches!(place, Place::Labels | Place::Playlist(_) | Place::Queue(_));
    match place {
        // They show in every row.
        Place::Labels => {}
        Place::Pulse(track) => {
            select(state, track);
            if state.settings.tab != Tab::Study {
                state.settings.tab = Tab::Explore;
            }
        }
        // What was carried over is taken back where that was done.
        Place::Marks { track, .. } if is_compared(state, track) => {}
        Place::Marks { track, time_s, is_of_form } => {
            select(state, track);
            show_marks(state, is_of_form);
            if let Some(time_s) = time_s {
                state.inspection.pane.reveal(time_s);
            }
        }
        Place::Playlist(id) => {
            state.list.source = Source::Playlist(id);
            state.list.search.clear();
        }
        Place::Queue(edit) => {
            if edit == QueueEdit::Replace {
                state.transport.stop_radio();
            }
            queue::take_up(state);
            state.side.list = SideList::Queue;
        }
        Place::LostWork => _ = state.dialog.get_or_insert(Dialog::LostWork { search: String::new() }),
    }
}
