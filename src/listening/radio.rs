//! Keeps a queue filled. Planning is slow, so the radio hands out a request for another thread to answer.

use std::sync::Arc;

use super::queue::Queue;
use crate::library::{Track, TrackId};
use crate::methods::Balance;
use crate::ranking::{Feedback, Query, QueryError, Ranker};
use crate::search::{Filter, Restriction};
use crate::work::Work;

const BATCH: usize = 10;
/// The radio plans more when the queue is shorter than this.
const RESERVE: usize = 3;

pub struct Radio {
    /// Its address tells this radio's plans from those of an earlier one.
    origin: Arc<Query>,
    /// Everything that it has queued so far.
    planned: Vec<TrackId>,
    is_planning: bool,
}

pub struct RadioRequest {
    origin: Arc<Query>,
    planned: Vec<TrackId>,
}

pub struct RadioPlan {
    origin: Arc<Query>,
    tracks: Result<Vec<Track>, QueryError>,
}

/// Why a radio has stopped by itself.
#[derive(Debug, thiserror::Error)]
pub enum RadioEnd {
    #[error("the radio has no more tracks to add")]
    RanOut,
    #[error("the radio has stopped: {0}")]
    Failed(QueryError),
}

impl Radio {
    pub(super) fn new(origin: Query) -> Self {
        Self { origin: origin.into(), planned: Vec::new(), is_planning: false }
    }

    pub fn origin(&self) -> &Query {
        &self.origin
    }

    /// Takes what it has planned out of the queue, to plan afresh.
    pub(super) fn steer(&mut self, feedback: Vec<Feedback>, queue: &mut Queue) {
        let unheard: Vec<TrackId> =
            queue.items().iter().map(|item| item.track.id).filter(|id| self.planned.contains(id)).collect();
        queue.remove_if(|track| unheard.contains(&track.id));
        self.planned.retain(|id| !unheard.contains(id));
        (self.origin, self.is_planning) = (Query { subject: self.origin.subject.clone(), feedback }.into(), false);
    }

    /// At most one request is open at a time.
    pub(super) fn request(&mut self, queued: usize) -> Option<RadioRequest> {
        let asks = queued < RESERVE && !std::mem::replace(&mut self.is_planning, true);
        asks.then(|| RadioRequest { origin: self.origin.clone(), planned: self.planned.clone() })
    }

    /// The tracks to queue, of which a plan for another radio has none.
    pub(super) fn accept(&mut self, plan: RadioPlan) -> Result<Vec<Track>, RadioEnd> {
        if !Arc::ptr_eq(&plan.origin, &self.origin) {
            return Ok(Vec::new());
        }
        let tracks = plan.tracks.map_err(RadioEnd::Failed)?;
        self.planned.extend(tracks.iter().map(|track| track.id));
        self.is_planning = false;
        if tracks.is_empty() { Err(RadioEnd::RanOut) } else { Ok(tracks) }
    }
}

impl RadioRequest {
    pub fn plan(self, ranker: &Ranker, balance: Balance, restriction: &Restriction, work: &Work) -> RadioPlan {
        let (filter, pulses) = (Filter::parse(&restriction.search, &work.labels), &work.pulses);
        let plan = || {
            let stored = self.planned.iter().filter_map(|&id| ranker.seed(ranker.catalog.get(id)?).transpose());
            let (seeds, played) = (ranker.seeds(&self.origin, pulses)?, stored.collect::<Result<Vec<_>, _>>()?);
            let more = ranker.radio(
                &seeds,
                self.origin.balance(balance),
                BATCH,
                &played,
                restriction.judge(&filter, pulses),
            )?;
            Ok(ranker.catalog.cloned(more))
        };
        RadioPlan { tracks: plan(), origin: self.origin }
    }
}
