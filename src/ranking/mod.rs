//! Finding tracks by likeness: a query's neighbours under one method, and why they are near.

mod counted;
mod describer;
mod neighbours;
mod pull;
mod query;
mod ranker;
mod reason;
mod sample;
mod seed;
mod shortlist;
#[cfg(test)]
mod tests;

pub use counted::CountedRhythm;
pub use neighbours::{Listing, Neighbour, Neighbours};
pub use query::{Feedback, Query, QueryError, Subject};
#[cfg(any(test, feature = "bench"))]
pub use ranker::Limits;
pub use ranker::{Hit, Ranker};
pub use reason::Reason;
pub use seed::Seed;
