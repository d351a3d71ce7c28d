//! The recordings from which a method takes its statistics: those with the lowest shuffle keys.
//!
//! In a small library they depend on the music alone. In a large one, every track would have to be compared again with
//! each change to them, so newcomers are passed over until they make up a fifth of it.

use super::pool::Limits;
use crate::library::{Catalog, Draw, Recording, RecordingId, Store, StoreError};

const MOST_NEWCOMERS_SHARE: f32 = 0.2;

/// The recordings that may be in the sample, the likeliest first.
pub fn candidates(store: &Store, catalog: &Catalog, limits: Limits) -> Result<Vec<RecordingId>, StoreError> {
    let recordings = catalog.tracks().iter().filter_map(|track| track.recording.as_ref());
    let mut shuffled: Vec<_> = recordings.map(|&Recording { shuffle_key, id, .. }| (shuffle_key, id)).collect();
    let is_large = shuffled.len() > limits.exhaustive;
    shuffled.sort_unstable();
    shuffled.dedup();
    let mut candidates: Vec<RecordingId> = shuffled.into_iter().map(|(_, id)| id).collect();
    if let Some(&newest) = candidates.iter().max().filter(|_| is_large) {
        let is_final = catalog.tracks().iter().all(|track| track.recording.is_some() || !track.is_online);
        let draw = draw(store, &candidates, Draw { newest, is_final })?;
        candidates.retain(|&id| id <= draw.newest);
    }
    Ok(candidates)
}

/// One that was made during a scan is made again at its end, so that what stays does not depend on timing.
fn draw(store: &Store, recordings: &[RecordingId], fresh: Draw) -> Result<Draw, StoreError> {
    let serves = |kept: &Draw| {
        let newcomers = recordings.iter().filter(|&&id| id > kept.newest).count();
        newcomers as f32 <= MOST_NEWCOMERS_SHARE * recordings.len() as f32 && (kept.is_final || !fresh.is_final)
    };
    Ok(store.draw()?.filter(serves).unwrap_or_else(|| {
        // A read-only library draws at every start.
        _ = store.save_draw(fresh);
        fresh
    }))
}
