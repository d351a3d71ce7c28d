//! Carries out actions, and keeps the parts of the state in step. One file for each kind of action.

mod annotate;
mod beats;
mod browse;
mod change;
mod commands;
mod correct;
mod draw;
mod history;
mod keep;
mod label;
mod listen;
mod queue;
mod rows;
mod show;

use super::action::{Action, Annotate};
use super::command::Command;
use super::state::State;
use crate::work::QueueEdit;

/// Once a frame, before anything is drawn.
pub fn update(state: &mut State) {
    perform_all(state);
    state.library.update().iter().for_each(|error| state.notices.complain(error));
    history::follow_writer(state);
    keep::follow_library(state);
    state.list.update(&state.library.snapshot, &state.keeping.work, &state.transport, &state.settings);
    label::follow_suggestions(state);
    draw::follow_pad(state);
    listen::keep_playing(state);
    queue::keep(state, QueueEdit::Advance);
    state.side.queue.follow(&state.transport.queue);
    browse::keep_selected(state);
    state.list.follow(&state.selection);
    state.dialog = state.dialog.take().or_else(|| state.waiting_dialogs.pop());
    state.finder.update(
        &state.library.snapshot,
        &state.keeping.work,
        &state.selection,
        &state.side.restriction,
        &state.settings,
    );
    state.outbox.unavailable = Command::all().filter(|&command| !commands::is_available(state, command)).collect();
    if let Some(time_left) = state.notices.expire() {
        state.outbox.context.request_repaint_after(time_left);
    }
}

/// As the window closes. Returns once all that the user has done is written.
pub fn finish(state: &mut State) {
    perform_all(state);
    queue::keep(state, QueueEdit::Advance);
    queue::keep_bookmark(state);
    state.keeping.writer.finish();
}

fn perform_all(state: &mut State) {
    while let Some(action) = state.outbox.take() {
        perform(state, action);
        state.selection.look_up(&state.library.snapshot.catalog);
    }
}

fn perform(state: &mut State, action: Action) {
    match action {
        Action::Run(command) => commands::run(state, command),
        Action::OnTrack(command, track) => commands::run_on(state, command, &track),
        Action::OnNeighbour(command, listed) => commands::run_on_neighbour(state, command, &listed),
        Action::Listen(action) => listen::perform(state, action),
        Action::Browse(action) => browse::perform(state, action),
        Action::Rows(action) => rows::perform(state, action),
        Action::Labelling(action) => label::perform(state, action),
        Action::Change(action) => change::perform(state, action),
        Action::Correct(correction) => correct::selected(state, correction),
        Action::Edit(edit) => history::apply(state, edit),
        Action::All(actions) => actions.into_iter().for_each(|action| perform(state, action)),
        Action::Keep(action) => keep::perform(state, action),
        Action::Annotate(Annotate::Edit(edit)) => annotate::edit(state, vec![edit]),
        Action::Annotate(Annotate::Sections(tier, edit)) => annotate::edit_sections(state, tier, edit),
        Action::Annotate(Annotate::Name(name)) => state.inspection.naming = Some(name),
        Action::Annotate(Annotate::AtOnset(edit)) => beats::edit_at_onset(state, edit),
        Action::Annotate(Annotate::Metre { time_s, metre }) => beats::start_metre(state, time_s, metre),
        Action::Annotate(Annotate::Import(path)) => annotate::import(state, path),
        Action::Show(action) => show::perform(state, action),
    }
}
