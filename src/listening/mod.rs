//! What is heard and what follows it: the queue, auditions, loops, radio, journeys and joins in time. Nothing here
//! knows the window.

mod beat_source;
mod item;
mod journey;
mod loudness;
mod matching;
mod queue;
mod radio;
#[cfg(test)]
mod tests;
mod transport;

pub use beat_source::BeatSource;
pub use item::{Opening, PlayItem, Purpose, Unplayable};
pub use journey::plan_journey;
pub use queue::Queue;
pub use radio::{RadioEnd, RadioPlan};
pub use transport::{Manner, Pose, Repeat, Transport};
