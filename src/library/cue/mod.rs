//! CUE sheets, which divide one file into an album's tracks.

mod division;
mod matching;
mod sheet;
#[cfg(test)]
mod tests;

pub use division::{Part, Plan, divide};
pub use matching::{is_sheet, plans_for};
