//! What is heard and what follows it: the queue, auditions, loops, radio and journeys. Nothing here knows the window.

mod item;
mod journey;
mod loudness;
mod queue;
mod radio;
#[cfg(test)]
mod tests;
mod transport;

pub use item::{PlayItem, Purpose, Unplayable};
pub use journey::plan_journey;
pub use radio::{RadioEnd, RadioPlan};
pub use transport::{Pose, Transport};
