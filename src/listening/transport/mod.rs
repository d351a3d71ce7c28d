//! What is playing and what follows it.

mod controls;
mod handover;
mod state;

pub use state::{Manner, Pose, Transport};
