//! The user's corrections of the selected track's tempo, metre and downbeat.

use crate::library::{Corrections, TEMPO_RANGE_BPM, Track};
use crate::ui::state::State;

/// A key is pressed about this long after the beat that it means has left the mixer.
const REACTION_S: f64 = 0.1;

pub fn selected(state: &mut State, change: impl FnOnce(&mut Corrections) + Send + 'static) {
    if let Some(recording) = state.selection.first().and_then(Track::recording_id) {
        state.library.edit(move |store| store.correct(recording, change));
    }
}

fn to_tenths(bpm: f32) -> f32 {
    (10.0 * bpm).round() / 10.0
}

pub fn tempo(state: &mut State, bpm: Option<f32>) {
    selected(state, move |corrections| corrections.bpm = bpm.map(to_tenths));
}

pub fn tap_tempo(state: &mut State) {
    // The tap was in the frame before this one.
    let time_s = state.outbox.context.input(|input| input.time - f64::from(input.unstable_dt));
    match state.inspection.tapper.tap(time_s) {
        Some(bpm) => tempo(state, Some(bpm)),
        None => state.notices.tell("Keep tapping the beat to correct the tempo"),
    }
}

/// The time so many beats after the downbeat that is nearest to the playhead, or else to the middle of the matrix.
pub fn after_downbeat_s(state: &State, step_beats: f64) -> Option<f64> {
    let track = state.selection.first().filter(|track| track.recording.is_some())?;
    let (found, shown_s) = (state.inspection.beats.of(track)?, state.inspection.pane.time_span_s());
    let here_s = state.transport.position_in(track).unwrap_or(shown_s.start.midpoint(shown_s.end));
    let around = found.beats.array_windows().filter(|[_, beat, _]| beat.position == 1);
    let [before, downbeat, after] =
        around.min_by(|a, b| (a[1].time_s - here_s).abs().total_cmp(&(b[1].time_s - here_s).abs()))?;
    let beat_s = if step_beats < 0.0 { downbeat.time_s - before.time_s } else { after.time_s - downbeat.time_s };
    Some(downbeat.time_s + step_beats * beat_s)
}

pub fn move_downbeat(state: &mut State, step_beats: f64) {
    let Some(time_s) = after_downbeat_s(state, step_beats) else { return };
    selected(state, move |corrections| corrections.downbeat_s = Some(time_s));
}

/// Where the playhead was when the user meant to press the key that they have just pressed.
pub fn meant_s(state: &State) -> Option<f64> {
    let track = state.selection.first().filter(|track| track.recording.is_some())?;
    let delay_s = if state.transport.is_sounding() { REACTION_S * state.settings.speed } else { 0.0 };
    Some((state.transport.position_in(track)? - delay_s).max(0.0))
}

/// The beat that the playhead is at.
pub fn heard_beat_s(state: &State) -> Option<f64> {
    state.inspection.beats.of(state.selection.first()?)?.nearest_s(meant_s(state)?, false)
}

pub fn put_downbeat_here(state: &mut State) {
    let Some(time_s) = heard_beat_s(state) else { return };
    selected(state, move |corrections| corrections.downbeat_s = Some(time_s));
}

pub fn scaled_bpm(state: &State, factor: f32) -> Option<f32> {
    Some(state.selection.first()?.bpm()? * factor).filter(|bpm| TEMPO_RANGE_BPM.contains(bpm))
}

/// A downbeat stays one, or a halved grid might take the backbeats.
pub fn scale_grid(state: &mut State, factor: f32) {
    let Some(bpm) = scaled_bpm(state, factor).map(to_tenths) else { return };
    let measured = state.selection.first().and_then(|track| track.measured_pulse().bpm);
    let (bpm, downbeat_s) = (
        Some(bpm).filter(|bpm| measured.is_none_or(|measured| (bpm - measured).abs() > 0.15)),
        after_downbeat_s(state, 0.0),
    );
    selected(state, move |corrections| (corrections.bpm, corrections.downbeat_s) = (bpm, downbeat_s));
}
