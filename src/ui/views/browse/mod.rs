//! The library by feel: tempo, metre and swing, a rhythm of the user's own, and the families of grooves.

mod facets;
mod families;
mod page;
mod steps;
mod view;

pub use page::browse_ui;
pub use view::BrowseView;
