//! Finding tracks and passages by likeness: a query's neighbours under one method, and why they are near.

mod copies;
mod counted;
mod describer;
mod grooves;
mod list;
mod neighbours;
mod passages;
mod pool;
mod pull;
mod query;
mod ranker;
mod reason;
mod sample;
mod seed;
mod shortlist;
mod suggestions;
#[cfg(test)]
mod tests;

pub use copies::Taken;
pub use counted::CountedRhythm;
pub use grooves::{Coverage, GrooveRanker, GrooveSeeds};
pub use list::{Listing, Neighbour, Neighbours};
pub use passages::Among;
#[cfg(any(test, feature = "bench"))]
pub use pool::Limits;
pub use query::{Feedback, Query, QueryError, Subject};
pub use ranker::{Hit, Ranker};
pub use reason::Reason;
pub use seed::Seed;
