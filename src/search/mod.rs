//! Finding music: by likeness, as neighbours, playlists and a map; by words; and measuring how well the first works.

mod describer;
pub mod eval;
mod families;
mod filter;
mod flow;
mod groups;
mod m3u;
pub mod map;
mod neighbours;
pub mod playlist;
mod pull;
mod query;
mod ranker;
mod reason;
mod restriction;
mod sample;
mod searchable;
mod seed;
mod shortlist;
#[cfg(test)]
mod tests;

pub use families::{Families, Family};
pub use filter::{Facet, Filter};
pub use flow::MOST_IN_FLOW;
pub use groups::{Grouping, group};
pub use m3u::{Dialect, read_m3u, write_m3u};
pub use neighbours::{Listing, Neighbour, Neighbours};
pub use query::{Feedback, Query, SearchError, Subject};
#[cfg(any(test, feature = "bench"))]
pub use ranker::Limits;
pub use ranker::{Hit, Ranker};
pub use reason::Reason;
pub use restriction::Restriction;
pub use searchable::Searchable;
pub use seed::Seed;
