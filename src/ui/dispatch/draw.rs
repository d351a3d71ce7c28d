//! Joins the drawn rhythm to the query and the player.

use crate::listening::PlayItem;
use crate::synth::Stroke;
use crate::ui::state::{SideList, State};

/// A tap comes about this long after the step that it means has left the mixer.
const REACTION_S: f64 = 0.07;

pub fn follow_pad(State { drawing, selection, side, transport, notices, .. }: &mut State) {
    if drawing.has_changed() {
        selection.set_rhythm(drawing.pad.query());
        side.list = SideList::Neighbours;
    }
    if !drawing.is_loop_due && drawing.position_s(transport).is_none() {
        return;
    }
    match drawing.take_loop() {
        Ok(None) => {}
        Ok(Some(ready)) => {
            let Ok(item) = PlayItem::looped(&ready.track, 0.0..f64::INFINITY) else { return };
            if std::mem::take(&mut drawing.is_loop_due) {
                transport.play([item])
            } else {
                transport.loop_next(item)
            }
            drawing.tidy(transport);
        }
        Err(reason) => {
            drawing.is_loop_due = false;
            transport.end_detour();
            notices.complain(&anyhow::anyhow!("cannot play the rhythm: {reason}"));
        }
    }
}

/// Also makes the rhythm the query again.
pub fn toggle_loop(State { drawing, selection, transport, .. }: &mut State) {
    if drawing.position_s(transport).is_some() {
        return transport.end_detour();
    }
    (drawing.is_loop_due, drawing.pad.has_ticks) = (true, drawing.pad.rhythm().is_silent());
    selection.set_rhythm(drawing.pad.query());
}

/// The first tap is the downbeat, and starts the loop. Later ones land on the nearest step.
pub fn tap(State { drawing, transport, .. }: &mut State, drum: usize) {
    let position_s = drawing.position_s(transport);
    let step = drawing.pad.step_at(position_s.map_or(0.0, |position_s| position_s - REACTION_S));
    (drawing.pad.steps[step][drum], drawing.pad.has_ticks) = (Stroke::Full, true);
    drawing.is_loop_due = position_s.is_none();
}
