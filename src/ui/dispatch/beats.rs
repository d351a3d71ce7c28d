//! The grid editor: the user's own beats, downbeats and metres.

use std::sync::Arc;

use super::{annotate, listen};
use crate::analysis::{Beat, Grid, Metre};
use crate::annotations::{BeatEdit, Edit, LONGEST_BEAT_S};
use crate::inspect::{FineOnsets, Span};
use crate::ui::dialog::Dialog;
use crate::ui::settings::{Snap, Tab};
use crate::ui::state::State;
use crate::work;

/// A key is pressed about this long after the beat that it means has left the mixer.
const REACTION_S: f64 = 0.1;
/// What is heard before an unsure place, to take up the beat from.
const LEAD_IN_S: f64 = 3.0;
/// At most this much of it is shown, so that its beats can be taken hold of.
const MOST_SHOWN_S: f64 = 24.0;

pub fn grid(state: &State) -> Option<Arc<Grid>> {
    state.inspection.grid.of(annotate::subject(state)?)
}

fn edit(state: &mut State, edit: BeatEdit) {
    annotate::edit(state, vec![Edit::Beats(edit)]);
}

/// Unless snapping is off. Where the audio cannot be read, the time stays as it is.
pub fn edit_at_onset(state: &mut State, mut change: BeatEdit) {
    let track = annotate::subject(state).filter(|_| state.settings.snap != Snap::Off);
    let Some((track, clip)) = track.and_then(|track| Some((track.clone(), track.clip()?))) else {
        return edit(state, change);
    };
    state.outbox.in_background("finding an onset", move || {
        if let Some(time_s) = change.time_s() {
            *time_s = FineOnsets::snap(&clip, *time_s).unwrap_or(*time_s);
        }
        Ok(Some(work::Edit::Annotate(track.into(), vec![Edit::Beats(change)]).into()))
    });
}

/// Where the playhead was when the user meant to press the key that they have just pressed.
fn meant_s(state: &State) -> Option<f64> {
    let delay_s = if state.transport.is_sounding() { REACTION_S * state.settings.speed } else { 0.0 };
    Some((annotate::playhead_s(state)? - delay_s).max(0.0))
}

pub fn tap_beat(state: &mut State) {
    let Some(time_s) = meant_s(state) else { return };
    let last_tap_s = state.inspection.study.last_tap_s.replace(time_s);
    let last_tap_s = last_tap_s.filter(|last_s| (0.0..LONGEST_BEAT_S).contains(&(time_s - last_s)));
    edit_at_onset(state, BeatEdit::Tap { time_s, last_tap_s });
}

pub fn tap_downbeat(state: &mut State) {
    let Some(time_s) = meant_s(state) else { return };
    state.inspection.study.last_tap_s = Some(time_s);
    edit_at_onset(state, BeatEdit::downbeat(&grid(state).unwrap_or_default(), time_s, None));
}

/// At the beat that is nearest to the playhead.
pub fn ask_for_metre(state: &mut State) {
    let (Some(time_s), grid) = (meant_s(state), grid(state).unwrap_or_default()) else { return };
    state.dialog = Some(Dialog::metre(&grid, Snap::Beats.apply(&grid, time_s)));
}

pub fn start_metre(state: &mut State, time_s: f64, metre: Metre) {
    edit(state, BeatEdit::downbeat(&grid(state).unwrap_or_default(), time_s, Some(metre)));
}

/// The passage, or else the whole track.
fn span_s(state: &State) -> Span {
    state.selection.passage_s.clone().unwrap_or(0.0..f64::INFINITY)
}

pub fn count_in_passage(state: &State) -> usize {
    grid(state).map_or(0, |grid| grid.beats_in(&span_s(state)).len())
}

pub fn edit_passage(state: &mut State, change: fn(&Grid, &Span) -> BeatEdit) {
    edit(state, change(&grid(state).unwrap_or_default(), &span_s(state)));
}

/// Selects it, shows it and plays into it. After the last comes the first.
pub fn go_to_unsure(state: &mut State) {
    let Some((track, grid)) = annotate::subject(state).cloned().zip(grid(state)) else { return };
    let passed = state.selection.passage_s.iter().map(|span_s| span_s.start).chain(annotate::playhead_s(state));
    let passed_s = passed.fold(-1.0, f64::max);
    let is_ahead = |run: &&[Beat]| run[0].time_s > passed_s;
    let Some(run) = grid.doubtful().find(is_ahead).or_else(|| grid.doubtful().next()) else {
        return state.notices.tell("The tracker is unsure of no passage here");
    };
    let (span_s, start_s) = (run[0].time_s..run[run.len() - 1].time_s.next_up(), (run[0].time_s - LEAD_IN_S).max(0.0));
    state.inspection.pane.show(&(start_s..(span_s.end + LEAD_IN_S).min(start_s + MOST_SHOWN_S)));
    (state.selection.passage_s, state.settings.tab) = (Some(span_s), Tab::Study);
    listen::play_from(state, &track, start_s);
}
