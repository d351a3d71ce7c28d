//! Sound that Tactus makes itself: the instruments in `assets/`, and rhythms that the user types or draws.

mod rhythm;
mod sounds;

pub use rhythm::{DRUMS, Rhythm, Stroke};
pub use sounds::{Kit, Sounds, add_reverb};
