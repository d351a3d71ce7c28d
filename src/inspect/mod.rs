//! What is drawn for one track or a pair, as numbers with axes. Nothing here knows how it will be shown.

mod alignment;
mod along;
mod bars;
mod cells;
mod compare;
mod csv;
mod curves;
mod features;
mod figure;
mod fine_onsets;
mod form;
mod frames;
mod lanes;
mod matrices;
mod novelty;
mod peaks;
mod plot;
mod scale;
mod ssm;
mod stream;
mod structure;
mod subject;
#[cfg(test)]
mod tests;
mod time_axis;
mod view;
mod waveform;

pub use self::csv::to_csv;
pub use alignment::Alignment;
pub use along::Along;
pub use cells::Details;
pub use compare::distance_matrix;
pub use curves::Overlay;
pub use figure::{Class, Figure, Image, Levels, Line, Mark, Palette, Point, Role};
pub use fine_onsets::FineOnsets;
pub use frames::Features;
pub use plot::{FigureError, Given, Slot};
pub use scale::{Scale, Span, Unit};
pub use ssm::{Distance, Region, Settings, Similarity, TABLE_CELLS};
pub use stream::FRAME_S;
pub use structure::Structure;
pub use subject::Subject;
pub use time_axis::{Measure, TimeAxis};
pub use view::View;
pub use waveform::Waveform;
