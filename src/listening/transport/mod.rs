//! What is playing and what follows it.

mod controls;
mod handover;
mod songs;
mod state;

pub use state::{Manner, Pose, Repeat, Transport};
