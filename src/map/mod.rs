//! The library in two dimensions, with each track near its nearest neighbours.
//!
//! The principal components of the tracks' distances to some landmarks give the broad shape. Then neighbours attract
//! and random pairs repel, as in LargeVis and UMAP. Every step is seeded, so the same library gives the same map.

mod forces;
mod graph;
mod layout;
mod outline;

pub use layout::Layout;
#[cfg(any(test, feature = "bench"))]
pub use layout::kept_share;
pub use outline::NEIGHBOURS;
#[cfg(any(test, feature = "bench"))]
pub use outline::Outline;
