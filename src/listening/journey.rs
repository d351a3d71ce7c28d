//! A list that leads from one track to another.

use crate::library::Track;
use crate::methods::Balance;
use crate::ranking::{QueryError, Ranker};

const STOPS: usize = 8;

/// The two ends, with the stops between them.
pub fn plan_journey(ranker: &Ranker, [start, end]: [Track; 2], balance: Balance) -> Result<Vec<Track>, QueryError> {
    let seeds = [ranker.seed_for(&start, None)?, ranker.seed_for(&end, None)?];
    let stops = ranker.catalog.cloned(ranker.journey(&seeds, balance, STOPS)?);
    Ok([start].into_iter().chain(stops).chain([end]).collect())
}
