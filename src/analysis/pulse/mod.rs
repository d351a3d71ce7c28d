//! Tempo, beats, bars, metre and swing.
//!
//! The correlations offer a few levels of the pulse. Beats are tracked at each by dynamic programming (after Ellis
//! 2007, with the period as a part of the state), then counted into bars of 3, 4, 5 and 7, and folded to see how they
//! divide. The reading whose beats and bars suit the music best gives the tempo, the metre and the swing together.

mod bar_pattern;
mod bars;
mod count;
mod counting;
mod division;
mod drift;
mod following;
mod grid;
mod groove;
mod levels;
mod metre;
mod onsets;
mod reading;
mod readings;
#[cfg(test)]
mod tests;
mod tracker;

pub use bar_pattern::BarPattern;
pub use count::Count;
pub use counting::Pulse;
pub use grid::{Beat, Grid};
pub use groove::Groove;
pub use levels::recurrence;
pub use metre::Metre;
pub use onsets::Onsets;
pub use readings::Readings;
