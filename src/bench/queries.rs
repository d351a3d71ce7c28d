//! What is asked of a library: tracks from all over it, and typed rhythms.

use crate::library::Track;
use crate::methods::{Indexed, METHODS, Method};
use crate::ranking::{CountedRhythm, Query, Ranker, Subject};
use crate::synth::Rhythm;

const QUERIES: usize = 60;
const PATTERNS: [&str; 10] = [
    "kick:x.......x.x..... snare:....x.......x... hat:x.x.x.x.x.x.x.x.",
    "kick:x...x...x...x... snare:....x.......x... hat:..x...x...x...x.",
    "kick:x.....x...x..... snare:....x..o....x... hat:x.x.x.x.x.x.x.x.",
    "kick:x..xx..xx..xx..x snare:x..x..x...x..x.. hat:xxxxxxxxxxxxxxxx",
    "kick:x...x...x...x... snare:...x..x....x..x.",
    "kick:x........... snare:....x...x...",
    "kick:x.....x..... snare:...x.....x.. hat:x.xx.xx.xx.x",
    "kick:x.......x....... hat:x.xxx.xxx.xxx.xx",
    "x..x..x...x.x...",
    "x.x.x..x.x.x..",
];

/// Queries of one kind, under one method.
pub struct Batch {
    pub name: &'static str,
    pub method: &'static Method,
    are_typed: bool,
}

/// Each default method, then typed patterns.
pub fn batches() -> impl Iterator<Item = Batch> {
    let methods = METHODS.iter().filter(|method| method.indexed == Indexed::ByDefault);
    let typed = Batch { name: "typed patterns", method: Method::default(), are_typed: true };
    methods.map(|method| Batch { name: method.name, method, are_typed: false }).chain([typed])
}

impl Batch {
    /// Half of the typed ones have no tempo.
    pub fn queries(&self, ranker: &Ranker) -> anyhow::Result<Vec<Query>> {
        if self.are_typed {
            let bpm = |query: usize| (query >= QUERIES / 2).then_some(2.5 * query as f32);
            let rhythm = |query: usize| Rhythm::parse(PATTERNS[query % PATTERNS.len()], 4, bpm(query));
            return (0..QUERIES)
                .map(|query| Ok(Query::of(Subject::Rhythm(CountedRhythm::typed(rhythm(query)?)))))
                .collect();
        }
        let tracks = ranker.members().step_by((ranker.members().len() / QUERIES).max(1)).take(QUERIES);
        Ok(tracks.map(|track: &Track| Query::of(Subject::Tracks(vec![track.clone()]))).collect())
    }
}
