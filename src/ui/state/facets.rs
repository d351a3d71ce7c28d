//! How many tracks each choice of tempo, metre and swing would leave, given the rest of the search.

use std::sync::Arc;

use egui::Context;

use super::Snapshot;
use crate::analysis::{Metre, Pulse};
use crate::families::Families;
use crate::search::{Facet, Filter};
use crate::ui::worker::{Handle, Stale, Task};
use crate::work::Pulses;

pub const SLOWEST_BPM: f32 = 40.0;
pub const BIN_BPM: f32 = 5.0;
/// The first and last also hold whatever lies beyond them.
pub const BINS: usize = 38;

#[derive(Clone, PartialEq)]
struct Request {
    snapshot: Handle<Snapshot>,
    families: Option<Handle<Families>>,
    filter: Filter,
    pulses: Pulses,
}

pub struct Counts {
    pub matching: usize,
    pub tempi: [usize; BINS],
    /// Every metre that is measured, and any other that a track has been given.
    pub metres: Vec<(Metre, usize)>,
    pub straight: usize,
    pub swung: usize,
    /// In the order of the families.
    pub families: Vec<usize>,
}

pub struct Facets {
    /// The bin at which a drag began that has not ended yet.
    pub dragged_from: Option<usize>,
    task: Task<Request, Counts>,
}

pub fn bin_of(bpm: f32) -> usize {
    (((bpm.round() - SLOWEST_BPM) / BIN_BPM) as usize).min(BINS - 1)
}

fn count(request: &Request) -> Result<Counts, Stale> {
    let (snapshot, families) =
        (request.snapshot.get()?, request.families.as_ref().map(Handle::get).transpose()?.unwrap_or_default());
    let pulses_without = |facet: Facet| {
        let filter = request.filter.without(facet);
        let pulses = snapshot.matching(&filter, &request.pulses).map(|(track, _)| request.pulses.of(track));
        pulses.filter(|pulse| pulse.bpm.is_some()).collect::<Vec<_>>().into_iter()
    };
    let (mut tempi, mut metres) = ([0; BINS], Vec::from(Metre::MEASURED.map(|metre| (metre, 0))));
    pulses_without(Facet::Tempo).filter_map(|pulse| pulse.bpm).for_each(|bpm| tempi[bin_of(bpm)] += 1);
    for metre in pulses_without(Facet::Metre).filter_map(|pulse| pulse.metre) {
        match metres.iter_mut().find(|(known, _)| *known == metre) {
            Some((_, count)) => *count += 1,
            None => metres.push((metre, 1)),
        }
    }
    let (swung, straight): (Vec<bool>, Vec<bool>) =
        pulses_without(Facet::Swing).filter_map(Pulse::swings).partition(|&is_swung| is_swung);
    let mut counts = Counts {
        matching: 0,
        tempi,
        metres,
        straight: straight.len(),
        swung: swung.len(),
        families: vec![0; families.all.len()],
    };
    for (track, _) in snapshot.matching(&request.filter, &request.pulses) {
        counts.matching += 1;
        if let Some(&family) = families.places.get(&track.id) {
            counts.families[family] += 1;
        }
    }
    Ok(counts)
}

impl Facets {
    pub fn new(context: &Context) -> Self {
        Self { dragged_from: None, task: Task::new(context, "counting the tracks", |request, _| Ok(count(request)?)) }
    }

    pub fn counts(
        &mut self,
        snapshot: &Arc<Snapshot>,
        families: Option<&Arc<Families>>,
        filter: &Filter,
        pulses: &Pulses,
    ) -> Option<Arc<Counts>> {
        self.task.want(Request {
            snapshot: Handle::of(snapshot),
            families: families.map(Handle::of),
            filter: filter.clone(),
            pulses: pulses.clone(),
        });
        self.task.latest()
    }
}
