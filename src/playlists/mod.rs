//! Lists of tracks: radios and journeys, an order that flows, and the files and folders that other players read.

mod contents;
mod copying;
mod flow;
mod formats;
mod importing;
mod m3u;
mod routes;

pub use contents::tracks_of;
pub use copying::{copy_to, portable_name};
pub use flow::MOST_IN_FLOW;
pub use formats::EXTENSIONS;
pub use importing::import;
pub use m3u::{Dialect, write_m3u};
