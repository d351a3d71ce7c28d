//! The user's corrections of the selected track's tempo, metre and downbeat.

use crate::ui::state::State;
use crate::work::{Correction, Edit, Own, TEMPO_RANGE_BPM};
use std::sync::Arc;

pub fn selected(state: &mut State, correction: Correction) {
    if let Some(track) = state.selection.first() {
        state.keeping.writer.apply(Edit::Correct(track.clone().into(), correction));
    }
}

/// The work on the selected track, if the library can keep any for it.
pub fn own(state: &State) -> Option<Arc<Own>> {
    state.selection.first().filter(|track| track.recording.is_some()).map(|track| state.keeping.work.own(track))
}

pub fn tap_tempo(state: &mut State) {
    // The tap was in the frame before this one.
    let time_s = state.outbox.context.input(|input| input.time - f64::from(input.unstable_dt));
    match state.inspection.tapper.tap(time_s) {
        Some(bpm) => selected(state, Correction::Tempo(Some(bpm))),
        None => state.notices.tell("Keep tapping the beat to correct the tempo"),
    }
}

/// The time so many beats after the downbeat that is nearest to the playhead, or else to the middle of the matrix.
pub fn after_downbeat_s(state: &State, step_beats: f64) -> Option<f64> {
    let track = state.selection.first().filter(|track| track.recording.is_some())?;
    let (found, shown_s) = (state.inspection.grid.of(track)?, state.inspection.pane.time_span_s());
    let here_s = state.transport.position_in(track).unwrap_or(shown_s.start.midpoint(shown_s.end));
    let around = found.beats.array_windows().filter(|[_, beat, _]| beat.position == 1);
    let [before, downbeat, after] =
        around.min_by(|a, b| (a[1].time_s - here_s).abs().total_cmp(&(b[1].time_s - here_s).abs()))?;
    let beat_s = if step_beats < 0.0 { downbeat.time_s - before.time_s } else { after.time_s - downbeat.time_s };
    Some(downbeat.time_s + step_beats * beat_s)
}

pub fn move_downbeat(state: &mut State, step_beats: f64) {
    let Some(time_s) = after_downbeat_s(state, step_beats) else { return };
    selected(state, Correction::Downbeat { time_s });
}

pub fn scaled_bpm(state: &State, factor: f32) -> Option<f32> {
    own(state).filter(|own| !own.sets_tempo())?;
    Some(state.keeping.work.pulses.of(state.selection.first()?).bpm? * factor)
        .filter(|bpm| TEMPO_RANGE_BPM.contains(bpm))
}

/// A downbeat stays one, or a halved grid might take the backbeats.
pub fn scale_grid(state: &mut State, factor: f32) {
    let Some(bpm) = scaled_bpm(state, factor) else { return };
    let measured = state.selection.first().and_then(|track| track.uncorrected_pulse().bpm);
    let bpm = Some(bpm).filter(|bpm| measured.is_none_or(|measured| (bpm - measured).abs() > 0.15));
    selected(state, Correction::Level { bpm, downbeat_s: after_downbeat_s(state, 0.0) });
}
