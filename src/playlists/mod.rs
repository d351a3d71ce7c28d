//! Lists of tracks: radios and journeys, an order that flows, and M3U files.

mod contents;
mod flow;
mod m3u;
mod routes;

pub use contents::tracks_of;
pub use flow::MOST_IN_FLOW;
pub use m3u::{Dialect, read_m3u, write_m3u};
