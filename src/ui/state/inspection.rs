//! What the Explore view draws of the selected track.

use std::sync::Arc;

use egui::Context;

use super::tapper::Tapper;
use super::{BeatsReader, Curves, Pane, StructureReader};
use crate::inspect::{Features, Figure, Span, Structure};
use crate::library::{Store, StoreError};
use crate::ui::worker::{Handle, Task};

#[derive(Clone, PartialEq)]
struct NoveltyRequest {
    structure: Handle<Structure>,
    features: Features,
    span_s: Span,
}

pub struct Inspection {
    pub structure: StructureReader,
    pub beats: BeatsReader,
    pub partner_beats: BeatsReader,
    pub pane: Pane,
    pub curves: Curves,
    pub tapper: Tapper,
    /// The passage under a drag that has not ended yet.
    pub draft_s: Option<Span>,
    novelty: Task<NoveltyRequest, Figure>,
}

impl Inspection {
    pub fn new(context: &Context, store: &Store) -> Result<Self, StoreError> {
        let novelty = Task::new(context, "measuring novelty", |request: &NoveltyRequest, _| {
            Ok(request.structure.get()?.novelty_figure(request.features, request.span_s.clone()))
        });
        let (structure, pane, curves) =
            (StructureReader::new(context), Pane::new(context), Curves::new(context, store.reopen()?));
        let [beats, partner_beats] = [store.reopen()?, store.reopen()?].map(|store| BeatsReader::new(context, store));
        Ok(Self { structure, beats, partner_beats, pane, curves, tapper: Tapper::default(), draft_s: None, novelty })
    }

    /// Over the span that the matrix shows.
    pub fn novelty(&mut self, structure: &Arc<Structure>, features: Features) -> Option<Arc<Figure>> {
        let structure = Handle::of(structure);
        self.novelty.want(NoveltyRequest { structure: structure.clone(), features, span_s: self.pane.time_span_s() });
        self.novelty.latest_if(|done| done.structure == structure)
    }
}
