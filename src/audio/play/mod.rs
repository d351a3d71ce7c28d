//! Playback, on four kinds of thread.
//!
//! The caller's changes the `Deck`, which alone knows what is playing. A thread for each passage decodes and stretches
//! ahead into a `Voice`. The device's callback runs the `Mixer`, which takes no lock, allocates and frees nothing, and
//! calls no other part of the program. One more thread opens and watches the device.

mod deck;
mod device;
mod feed;
mod metronome;
mod mixer;
mod pace;
mod passage;
mod player;
mod stretch;
mod supervisor;
#[cfg(test)]
mod tests;
mod voice;

pub use metronome::{Clicks, Tick};
pub use pace::{Moment, Pace};
pub use passage::{Join, Passage, Status};
pub use player::{Player, RENDERED_RATE_HZ};
pub use supervisor::Notify;
