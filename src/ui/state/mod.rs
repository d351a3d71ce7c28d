//! Everything that the window shows, in parts that do not know each other. Nothing here draws.

mod comparison;
mod covers;
mod curves;
mod drawn;
mod finder;
mod inspection;
mod library;
mod list;
mod map;
mod notices;
mod pane;
mod reader;
mod selection;
mod side;
mod snapshot;
mod tapper;
mod whole;

pub use comparison::{Comparison, MOST_IN_MATRIX, Standing, Verdicts};
pub use curves::Curves;
pub use finder::Finder;
pub use inspection::Inspection;
pub use library::OpenLibrary;
pub use list::TrackList;
pub use map::{Legend, LibraryMap, Painted};
pub use notices::Notices;
pub use pane::Pane;
pub use reader::{BeatsReader, StructureReader, WaveformReader};
pub use selection::Selection;
pub use side::{SideList, SidePanel};
pub use snapshot::Snapshot;
pub use whole::State;
