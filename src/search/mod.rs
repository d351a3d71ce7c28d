//! Finding music: by likeness, as neighbours, playlists and a map; by words; and measuring how well the first works.

pub mod eval;
mod filter;
mod m3u;
pub mod map;
mod neighbours;
pub mod playlist;
mod ranker;
mod reason;
mod restriction;
mod seed;
#[cfg(test)]
mod tests;

pub use filter::{Filter, Searchable};
pub use m3u::{Dialect, file_url, write_m3u};
pub use neighbours::{Listing, Neighbour, Neighbours};
#[cfg(any(test, feature = "bench"))]
pub use ranker::Limits;
pub use ranker::{Hit, Ranker, Seed};
pub use reason::Reason;
pub use restriction::Restriction;
pub use seed::SearchError;
