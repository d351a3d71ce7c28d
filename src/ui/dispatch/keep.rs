//! Playlists that take time to make, and the work's place beside the library.

use super::queue;
use crate::playlists::{self, MOST_IN_FLOW};
use crate::ui::action::{Action, Keep, Show};
use crate::ui::dialog::Imported;
use crate::ui::state::State;
use crate::ui::worker::Handle;
use crate::units::grouped;
use crate::work::{Edit, PlaylistEdit, PlaylistId};

pub fn perform(state: &mut State, action: Keep) {
    match action {
        Keep::Import(path) => {
            state.dialog.take_if(|dialog| dialog.is_import_of(Imported::Playlist));
            let catalog = state.library.snapshot.catalog.clone();
            state.outbox.in_background("importing a playlist", move || {
                let imported = playlists::import(&path, &catalog)?;
                let notice = Show::Notice(imported.in_words());
                let edit = Edit::NewPlaylist { name: imported.name, search: None, entries: imported.entries };
                Ok(Some(Action::All(vec![edit.into(), notice.into()])))
            });
        }
        Keep::OrderForFlow(id) => order_for_flow(state, id),
    }
}

fn order_for_flow(state: &mut State, id: PlaylistId) {
    let work = &state.keeping.work;
    let Some((playlist, ranker)) = work.playlist(id).cloned().zip(state.finder.ranker()) else { return };
    if playlist.entries.len() > MOST_IN_FLOW {
        return state.notices.tell(format!("At most {} tracks can be ordered for flow", grouped(MOST_IN_FLOW)));
    }
    let work = work.clone();
    state.outbox.in_background("ordering a playlist", move || {
        let ranker = ranker.ours()?;
        let places = ranker.flow(&playlists::tracks_of(&playlist, &ranker.catalog, &work), &work.pulses)?;
        Ok(Some(match places.is_sorted() {
            true => Show::Notice(format!("\"{}\" is in order for flow already", playlist.name)).into(),
            false => Edit::Playlist(id, PlaylistEdit::Reorder { places }).into(),
        }))
    });
}

/// Takes up the stored queue once the library is there, and has the work looked after whenever a scan has ended.
pub fn follow_library(state: &mut State) {
    let State { library, transport, keeping, .. } = state;
    if !library.snapshot.is_loaded {
        return;
    }
    transport.follow(&library.snapshot.catalog, &keeping.work);
    keeping.look_for_lost(&library.snapshot);
    let catalog = Some(Handle::of(&library.snapshot.catalog));
    if library.progress.is_settled && keeping.tended != catalog {
        keeping.tended = catalog;
        keeping.writer.tend_all(library.snapshot.catalog.clone());
    }
    if keeping.queue_mark.is_none() {
        queue::take_up(state);
    }
}
