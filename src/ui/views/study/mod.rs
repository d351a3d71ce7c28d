//! The selected track in bars: its sound, tempo and timing, and the user's annotations.

mod beats;
mod notes;
mod page;
mod plots;

pub use page::{StudyView, study_ui};
