//! Changes to the library.

use crate::library::Track;
use crate::methods::Method;
use crate::ui::action::Change;
use crate::ui::dialog::Dialog;
use crate::ui::state::State;

pub fn perform(state: &mut State, action: Change) {
    match action {
        Change::ChooseMethod(method) => choose_method(state, method),
        Change::CorrectTempo { bpm } => correct_tempo(state, bpm),
        Change::AddFolder(folder) => {
            state.dialog.take_if(|dialog| matches!(dialog, Dialog::Folders(_)) && !folder.is_excluded);
            state.library.add_folder(folder);
        }
        Change::RemoveFolder(path) => state.library.edit_and_scan(move |store| store.remove_folder(&path)),
        Change::Retry(path) => state.library.edit_and_scan(move |store| store.retry(Some(&path))),
        Change::ForgetOffline(edits) => state.library.edit(move |store| store.forget_offline(edits)),
        Change::Rescan => state.library.rescan(),
    }
}

fn choose_method(state: &mut State, method: &'static Method) {
    state.settings.method.0 = method;
    if method.has_sliders() {
        state.settings.balance = method.balance;
    }
    if !state.library.snapshot.has_method(method) {
        state.library.edit_and_scan(|store| store.request_method(method));
        state.notices.tell(format!("{} is turned on, and fills in as tracks are analysed for it", method.title));
    }
}

fn correct_tempo(state: &mut State, bpm: Option<f32>) {
    if let Some(recording) = state.selection.first().and_then(Track::recording_id) {
        let bpm = bpm.map(|bpm| (10.0 * bpm).round() / 10.0);
        state.library.edit(move |store| store.correct_tempo(recording, bpm));
    }
}

pub fn tap_tempo(state: &mut State) {
    // The tap was in the frame before this one.
    let time_s = state.outbox.context.input(|input| input.time - f64::from(input.unstable_dt));
    match state.inspection.tapper.tap(time_s) {
        Some(bpm) => correct_tempo(state, Some(bpm)),
        None => state.notices.tell("Keep tapping the beat to correct the tempo"),
    }
}
