//! The queue plays from the transport, and is stored and undone like the rest of the user's work.

use crate::listening::Transport;
use crate::ui::state::{QueueMark, State};
use crate::work::{Edit, QueueEdit};

/// At most this much of a song is heard again after a crash.
const BOOKMARK_PERIOD_S: f64 = 15.0;

fn mark(state: &State) -> QueueMark {
    QueueMark { revision: state.transport.queue.revision(), song: state.transport.song_id() }
}

/// Has the transport take up the queue as it is stored, and after a start the song too.
pub fn take_up(state: &mut State) {
    match state.keeping.queue_mark {
        Some(_) => state.transport.restore_queue(state.keeping.work.queue()),
        None => state.transport.resume(state.keeping.work.queue(), &state.keeping.bookmark),
    }
    state.keeping.queue_mark = Some(mark(state));
}

/// Tells the writer of any change since it last heard.
pub fn keep(state: &mut State, edit: QueueEdit) {
    let (mark, position_s) = (mark(state), state.transport.song().map_or(0.0, |(_, position_s)| position_s));
    let has_changed = state.keeping.queue_mark.is_some_and(|last| last != mark);
    if has_changed {
        state.keeping.queue_mark = Some(mark);
        state.keeping.writer.apply(Edit::Queue(edit, state.transport.lasting_queue()));
    }
    if has_changed || (position_s - state.keeping.bookmark.position_s).abs() > BOOKMARK_PERIOD_S {
        keep_bookmark(state);
    }
}

pub fn keep_bookmark(State { transport, keeping, .. }: &mut State) {
    let bookmark = transport.bookmark();
    if keeping.queue_mark.is_some() && bookmark != keeping.bookmark {
        keeping.bookmark = bookmark.clone();
        keeping.writer.note(bookmark);
    }
}

/// A change by the user, apart from whatever playback has done before it.
pub fn change(state: &mut State, edit: QueueEdit, change: impl FnOnce(&mut Transport)) {
    keep(state, QueueEdit::Advance);
    change(&mut state.transport);
    keep(state, edit);
}
