//! The library's own kinds of groove.
//!
//! A sample of the tracks with a pulse is clustered under `feel` by k-medoids, and every such track then joins its
//! nearest medoid. Nothing is left to chance, so the same music has the same families. Only their numbers depend on
//! what the library held before.

mod clustering;
mod family;
mod medoids;
mod numbers;

pub use clustering::Families;
pub use family::Family;
