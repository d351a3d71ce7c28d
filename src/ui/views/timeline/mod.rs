//! What runs along a track's time axis, under its matrix and in Study.

mod marks;
mod sections;
mod strips;
mod view;

pub use marks::{GRIP_WIDTH, Marks, WORDS_SIZE};
pub use sections::{SECTIONS_HEIGHT, sections_ui};
pub use strips::{Findings, level_ui, overview_ui, strips_height, strips_ui};
pub use view::TimelineView;
