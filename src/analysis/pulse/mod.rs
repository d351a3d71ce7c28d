//! Tempo, beats, bars, metre and swing, and how sure they are.
//!
//! A small network (`inputs`, `network`, `evidence`) gives the odds of a beat and of a downbeat at each moment, and
//! the chances of each tempo, length of bar and division of the beat. Dynamic programming finds the beats at its
//! favourite levels (`levels`, `tracker`, `tracking`). They are made even where one tempo fits, left out where there is
//! no music, and counted into bars (`even`, `bars`, `parts`, `reading`), and the best level is kept (`readings`). The
//! onsets between the beats give the swing's ratio and the bar pattern. Between the user's own beats, `anchored` tracks
//! again.

mod anchored;
mod bar_pattern;
mod bars;
mod beat;
mod count;
mod counting;
mod division;
mod even;
mod evidence;
mod following;
mod grid;
mod inputs;
mod levels;
mod metre;
mod network;
mod onsets;
mod parts;
mod reading;
mod readings;
#[cfg(test)]
mod tests;
mod tracker;
mod tracking;
mod typical_bar;

pub use anchored::{Gap, Odds};
pub use bar_pattern::BarPattern;
pub use beat::Beat;
pub use count::Count;
pub use counting::{Confidence, Pulse};
pub use evidence::Evidence;
pub use following::Follower;
pub use grid::Grid;
pub use metre::{Metre, OwnMetre};
pub use onsets::Onsets;
pub use readings::Readings;
pub use tracking::Wanted;
pub use typical_bar::{FirstTypicalBar, TypicalBar};
