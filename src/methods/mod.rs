//! Every way of measuring how alike two tracks are: one module for each paper, one for our own ranking, and the one
//! list of them.

pub mod antonopoulos;
pub mod battenberg;
mod compact;
pub mod gkiokas;
pub mod lidy;
mod list;
mod metric;
mod ours;
pub mod pampalk;
mod space;
#[cfg(test)]
mod tests;

pub use list::{Indexed, METHODS, Method, extractors};
pub use metric::{Balance, Closeness, Likeness};
pub use ours::{DescribedGroove, GrooveFinder, PackedFeature};
pub use space::{Model, Sketches, Space};
