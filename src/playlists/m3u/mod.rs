//! Playlists as other players keep them.

mod read;
mod write;

pub use read::read_m3u;
pub use write::{Dialect, write_m3u};
