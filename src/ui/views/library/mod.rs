//! The list on the left: the library, the history, a label, a playlist or a family.

mod header;
mod panel;
mod rows;
mod table;
mod view;

pub use panel::library_ui;
pub use view::LibraryView;
