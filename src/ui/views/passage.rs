//! Selecting a passage with a drag, on a waveform or in the matrix.

use egui::{PointerButton, Response};

use crate::chart::Canvas;
use crate::inspect::Span;
use crate::ui::action::Browse;
use crate::ui::outbox::Outbox;

const LEAST_PASSAGE_S: f64 = 0.1;

pub struct PassagePicker<'a> {
    pub chosen_s: Option<&'a Span>,
    pub outbox: &'a Outbox,
    /// Under a drag that has not ended yet.
    pub draft_s: &'a mut Option<Span>,
}

impl PassagePicker<'_> {
    pub fn shown_s(&self) -> Option<Span> {
        self.draft_s.as_ref().or(self.chosen_s).cloned()
    }

    pub fn follow_drag(&mut self, response: &Response, canvas: &Canvas) {
        let ends = response.ctx.input(|input| input.pointer.press_origin()).zip(response.interact_pointer_pos());
        if let Some((from, to)) = ends.filter(|_| response.dragged_by(PointerButton::Primary)) {
            let [from, to] = [from, to].map(|end| canvas.time_at(canvas.rect.clamp(end)));
            *self.draft_s = Some(from.min(to)..from.max(to));
        } else if response.drag_stopped_by(PointerButton::Primary) {
            let passage_s = self.draft_s.clone().filter(|span_s| span_s.end - span_s.start > LEAST_PASSAGE_S);
            self.outbox.send(Browse::Passage(passage_s));
        }
    }
}
