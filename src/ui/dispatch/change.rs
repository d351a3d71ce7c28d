//! Changes to the library.

use super::correct;
use crate::methods::Method;
use crate::ui::action::Change;
use crate::ui::dialog::Dialog;
use crate::ui::state::State;

pub fn perform(state: &mut State, action: Change) {
    match action {
        Change::ChooseMethod(method) => choose_method(state, method),
        Change::CorrectTempo { bpm } => correct::tempo(state, bpm),
        Change::CorrectMetre(metre) => correct::selected(state, move |corrections| corrections.metre = metre),
        Change::UndoBarCorrections => {
            correct::selected(state, |corrections| (corrections.metre, corrections.downbeat_s) = (None, None))
        }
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
