//! The library as a map, on which near tracks are alike.

mod dots;
mod legend;
mod view;

pub use view::{MapView, map_ui};
