//! What the Explore and Study views draw of the selected track.

use std::sync::Arc;

use egui::Context;

use super::tapper::Tapper;
use super::{Curves, GridReader, GrooveReader, Pane, StructureReader, Study};
use crate::annotations::Tier;
use crate::inspect::{Along, Details, Figure, Given, Settings, Span, Structure, View};
use crate::library::{Store, StoreError, Track, TrackId};
use crate::ui::worker::{Handle, Task};

/// A name that is being typed over its section.
pub struct SectionName {
    pub track: TrackId,
    pub tier: Tier,
    pub start_s: f64,
    /// None until its field is shown.
    pub typed: Option<String>,
}

impl SectionName {
    pub fn of(track: &Track, tier: Tier, start_s: f64) -> Self {
        Self { track: track.id, tier, start_s, typed: None }
    }
}

#[derive(Clone, PartialEq)]
struct NoveltyRequest {
    structure: Handle<Structure>,
    settings: Settings,
    places: Span,
}

pub struct Inspection {
    pub structure: StructureReader,
    pub grid: GridReader,
    pub partner_grid: GridReader,
    pub grooves: GrooveReader,
    pub pane: Pane,
    pub curves: Curves,
    pub study: Study,
    pub tapper: Tapper,
    /// The passage under a drag that has not ended yet.
    pub draft_s: Option<Span>,
    pub naming: Option<SectionName>,
    novelty: Task<NoveltyRequest, Figure>,
}

impl Inspection {
    pub fn new(context: &Context, store: &Store) -> Result<Self, StoreError> {
        let novelty = Task::new(context, "measuring novelty", |request: &NoveltyRequest, _| {
            let NoveltyRequest { structure, settings, places } = request.clone();
            let along = Along { track: &*structure.get()?, measure: settings.measure, places };
            Ok(View::Novelty.of_track(&along, &mut Given::new(settings, 0, &mut Details::default()))?)
        });
        let (structure, pane, curves) =
            (StructureReader::new(context), Pane::new(context), Curves::new(context, store.reopen()?));
        let [grid, partner_grid] = [store.reopen()?, store.reopen()?].map(|store| GridReader::new(context, store));
        Ok(Self {
            structure,
            grid,
            partner_grid,
            grooves: GrooveReader::new(context, store.reopen()?),
            pane,
            curves,
            study: Study::new(context),
            tapper: Tapper::default(),
            draft_s: None,
            naming: None,
            novelty,
        })
    }

    /// Over the span that the matrix shows.
    pub fn novelty(
        &mut self,
        structure: &Arc<Structure>,
        Settings { features, measure, .. }: Settings,
    ) -> Option<Arc<Figure>> {
        let structure = Handle::of(structure);
        self.novelty.want(NoveltyRequest {
            structure: structure.clone(),
            settings: Settings { features, measure, ..Settings::default() },
            places: self.pane.places(),
        });
        self.novelty.latest_if(|done| done.structure == structure && done.settings.measure == measure)
    }
}
