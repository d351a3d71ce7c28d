//! The list on the left: the library, a playlist or a family.

mod header;
mod panel;
mod rows;
mod view;

pub use panel::library_ui;
pub use view::LibraryView;
