//! Finding tracks by words: the search box's language, and lists by album, artist or folder.

mod filter;
mod groups;
mod restriction;
mod searchable;
mod term;

pub use filter::{Facet, Filter, label_search};
pub use groups::{Grouping, group};
pub use restriction::Restriction;
pub use searchable::{Searchable, folded};
