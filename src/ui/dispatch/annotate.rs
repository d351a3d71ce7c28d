//! The user's sections, beats and notes. Each change is stored at once, and can be undone.

use super::{correct, history};
use crate::annotations::{self, Annotations, Edit, LONGEST_BEAT_S, Marked};
use crate::library::Track;
use crate::ui::action::Annotate;
use crate::ui::dialog::{Dialog, Worded};
use crate::ui::state::State;
use crate::work;

/// The selected track, if the library can keep annotations for it.
pub fn subject(state: &State) -> Option<&Track> {
    state.selection.first().filter(|track| track.recording.is_some())
}

pub fn playhead_s(state: &State) -> Option<f64> {
    state.transport.position_in(subject(state)?)
}

fn snapped_s(state: &State, time_s: f64) -> f64 {
    let grid = subject(state).and_then(|track| state.inspection.grid.of(track));
    grid.map_or(time_s, |grid| state.settings.snap.apply(&grid, time_s))
}

fn edit(state: &mut State, edits: Vec<Edit>) {
    match subject(state) {
        Some(track) => history::apply(state, work::Edit::Annotate(track.clone().into(), edits)),
        None => state.notices.tell("Only a track of the library can be annotated"),
    }
}

pub fn perform(state: &mut State, action: Annotate) {
    match action {
        Annotate::Edit(one) => edit(state, vec![one]),
        Annotate::Import(path) => {
            let Some((track, duration_s)) = subject(state).and_then(|track| Some((track.clone(), track.duration_s()?)))
            else {
                return state.notices.tell("Select a track of the library to import annotations for");
            };
            state.dialog = None;
            state.outbox.in_background("importing annotations", move || {
                Ok(Some(work::Edit::Import(track.into(), annotations::read(&path, duration_s)?).into()))
            });
        }
    }
}

/// Where the user has no section yet, the free stretch around the playhead becomes one first.
pub fn split_section(state: &mut State) {
    let Some((track, time_s)) = subject(state).zip(playhead_s(state).map(|time_s| snapped_s(state, time_s))) else {
        return;
    };
    let own = state.keeping.work.own(track);
    let spans = || own.annotations.sections.iter().map(|section| &section.span_s);
    let start_s = spans().map(|span_s| span_s.end).rfind(|&end_s| end_s <= time_s).unwrap_or(0.0);
    let end_s =
        spans().map(|span_s| span_s.start).find(|&start_s| start_s > time_s).or(track.duration_s()).unwrap_or(time_s);
    let free =
        (!spans().any(|span_s| span_s.contains(&time_s))).then(|| Edit::AddSection(Marked::new(start_s..end_s, "A")));
    edit(state, free.into_iter().chain([Edit::SplitSection { time_s }]).collect());
}

pub fn ask_for_section(state: &mut State) {
    let Some(passage_s) = state.selection.passage_s.clone() else { return };
    let snapped =
        Some(snapped_s(state, passage_s.start)..snapped_s(state, passage_s.end)).filter(|span_s| !span_s.is_empty());
    state.dialog = Some(Dialog::wording(Worded::NewSection(snapped.unwrap_or(passage_s)), ""));
}

pub fn ask_for_note(state: &mut State) {
    let Some(time_s) = playhead_s(state).map(|time_s| snapped_s(state, time_s)) else { return };
    state.dialog = Some(Dialog::wording(Worded::NewNote { time_s }, ""));
}

pub fn adopt_sections(state: &mut State) {
    let Some(structure) = state.inspection.structure.current() else { return };
    edit(state, vec![Edit::Replace(Annotations { sections: structure.sections.clone(), ..Annotations::default() })]);
}

pub fn tap_beat(state: &mut State) {
    let Some(time_s) = correct::meant_s(state) else { return };
    let last_tap_s = state
        .inspection
        .study
        .last_tap_s
        .replace(time_s)
        .filter(|last_s| (0.0..LONGEST_BEAT_S).contains(&(time_s - last_s)));
    edit(state, vec![Edit::TapBeat { time_s, last_tap_s }]);
}

/// In the passage, or else in the whole track.
pub fn forget_beats(state: &mut State) {
    edit(state, vec![Edit::RemoveBeats(state.selection.passage_s.clone().unwrap_or(0.0..f64::INFINITY))]);
}
