//! Changes to the library.

use crate::library::Store;
use crate::methods::Method;
use crate::ui::action::Change;
use crate::ui::dialog::Dialog;
use crate::ui::state::State;
use crate::work::Edit;

pub fn perform(state: &mut State, action: Change) {
    match action {
        Change::ChooseMethod(method) => choose_method(state, method),
        Change::AddFolder(folder) => {
            state.dialog.take_if(|dialog| matches!(dialog, Dialog::Folders(_)) && !folder.is_excluded);
            state.library.add_folder(folder);
        }
        Change::RemoveFolder(path) => state.library.change_and_scan(move |store| store.remove_folder(&path)),
        Change::Retry(path) => state.library.change_and_scan(move |store| store.retry(Some(&path))),
        Change::ForgetOffline { discards_work } => {
            if discards_work {
                let lost = state.keeping.lost();
                let offline = lost.iter().filter(|lost| lost.offline.is_some()).map(|lost| lost.original);
                state.keeping.writer.apply(Edit::Discard(offline.collect()));
            }
            state.library.change(Store::forget_offline);
        }
        Change::Restore(backup) => {
            state.keeping.writer.finish();
            state.library.restore(backup);
        }
        Change::SecondPass { is_wanted } => state.library.change_and_scan(move |store| store.want_passages(is_wanted)),
        Change::Rescan => state.library.rescan(),
    }
}

fn choose_method(state: &mut State, method: &'static Method) {
    state.settings.method.0 = method;
    if method.has_sliders() {
        state.settings.balance = method.balance;
    }
    if !state.library.snapshot.has_method(method) {
        state.library.change_and_scan(|store| store.request_method(method));
        state.notices.tell(format!("{} is turned on, and fills in as tracks are analysed for it", method.title));
    }
}
