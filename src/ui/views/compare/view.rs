use crate::inspect::{Settings, View};
use crate::listening::Transport;
use crate::methods::{Balance, Method};
use crate::ui::outbox::Outbox;
use crate::ui::state::{Comparison, Finder, GridReader, OpenLibrary, Selection, StructureReader};
use crate::work::Work;

pub struct CompareView<'a> {
    pub library: &'a OpenLibrary,
    pub work: &'a Work,
    pub selection: &'a Selection,
    pub finder: &'a Finder,
    pub transport: &'a Transport,
    pub method: &'static Method,
    pub balance: Balance,
    pub outbox: &'a Outbox,
    pub comparison: &'a mut Comparison,
    /// Shared with the Explore view, so that the selected track is read once.
    pub own_structure: &'a mut StructureReader,
    /// Of the two tracks, and shared likewise.
    pub grids: [&'a mut GridReader; 2],
    pub matrix: &'a mut Settings,
    pub curves: &'a mut [View; 3],
    pub aligns_tempo: &'a mut bool,
    pub aligns_performances: &'a mut bool,
    /// Whether the matrix is all that is shown.
    pub is_full: bool,
}
