//! Two tracks aligned as performances of one piece.

use std::sync::Arc;

use egui::Context;

use crate::inspect::{Alignment, Figure, Line, Measure, Scale, Structure};
use crate::library::Track;
use crate::ui::worker::{Handle, Task};
use crate::ui::zoom::Zoom;

#[derive(Clone, PartialEq)]
struct Request {
    tracks: [Track; 2],
    structures: [Handle<Structure>; 2],
    measure: Measure,
}

pub struct Aligned {
    pub tracks: [Track; 2],
    pub alignment: Alignment,
    /// For the cross-similarity matrix.
    pub path: Line,
    pub tempo: Figure,
}

pub struct Performances {
    /// Of the tempo of one against the other.
    pub zoom: Zoom,
    task: Task<Request, Aligned>,
}

impl Performances {
    pub fn new(context: &Context) -> Self {
        let task =
            Task::new(context, "aligning the performances", |Request { tracks, structures, measure }: &Request, _| {
                let both = [&*structures[0].get()?, &*structures[1].get()?];
                let (alignment, [x, y]) = (
                    Alignment::new(both),
                    both.map(|track| Scale::along(track.axis(*measure), track.whole_in(*measure))),
                );
                Ok(Aligned {
                    tracks: tracks.clone(),
                    path: alignment.line(&x, &y),
                    tempo: alignment.tempo_figure(both, x),
                    alignment,
                })
            });
        Self { zoom: Zoom::default(), task }
    }

    pub fn align(
        &mut self,
        tracks: [&Track; 2],
        structures: &[Arc<Structure>; 2],
        measure: Measure,
    ) -> Option<Arc<Aligned>> {
        self.task.want(Request {
            tracks: tracks.map(Track::clone),
            structures: structures.each_ref().map(Handle::of),
            measure,
        });
        self.current()
    }

    pub fn current(&self) -> Option<Arc<Aligned>> {
        self.task.current()
    }
}
