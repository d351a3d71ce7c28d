//! Two tracks side by side, or the distances within a larger selection.

mod group;
mod pair;
mod performances;
mod standings;
mod view;

pub use pair::compare_ui;
pub use view::CompareView;
