//! Two performances of one piece, matched moment for moment by their harmony.
//!
//! `passages` finds what the two share, in whichever key, and whether that is enough for one piece. `moments` then warps
//! each passage finely, and `matched` reads the result.

mod matched;
mod moments;
mod passages;

pub use matched::{Alignment, RELATIVE_TEMPO};
