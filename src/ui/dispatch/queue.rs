//! The queue plays from the transport, and is stored and undone like the rest of the user's work.

use crate::listening::Transport;
use crate::ui::state::{QueueMark, State};
use crate::work::{Edit, QueueEdit};

fn mark(state: &State) -> QueueMark {
    QueueMark { revision: state.transport.queue.revision(), playing: state.transport.playing() }
}

/// Has the transport take up the queue as it is stored.
pub fn take_up(state: &mut State) {
    state.transport.restore_queue(state.keeping.work.queue());
    state.keeping.queue_mark = Some(mark(state));
}

/// Tells the writer of any change since it last heard.
pub fn keep(state: &mut State, edit: QueueEdit) {
    let mark = mark(state);
    if state.keeping.queue_mark.is_some_and(|last| last != mark) {
        state.keeping.queue_mark = Some(mark);
        state.keeping.writer.apply(Edit::Queue(edit, state.transport.lasting_queue()));
    }
}

/// A change by the user, apart from whatever playback has done before it.
pub fn change(state: &mut State, edit: QueueEdit, change: impl FnOnce(&mut Transport)) {
    keep(state, QueueEdit::Advance);
    change(&mut state.transport);
    keep(state, edit);
}
