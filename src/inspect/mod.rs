//! What is drawn for one track or a pair, as numbers with axes. Nothing here knows how it will be shown.

mod compare;
mod csv;
mod curves;
mod figure;
mod frames;
mod novelty;
mod peaks;
mod ssm;
mod structure;
mod subject;
#[cfg(test)]
mod tests;
mod view;

pub use self::csv::to_csv;
pub use compare::distance_matrix;
pub use curves::{Overlay, figure};
pub use figure::{Figure, Image, Levels, Line, Mark, Palette, Role, Scale, Span, Unit};
pub use frames::{FRAME_S, Features, Waveform};
pub use ssm::{Details, Distance, Region, Settings, Similarity, TABLE_CELLS};
pub use structure::Structure;
pub use subject::Subject;
pub use view::View;
