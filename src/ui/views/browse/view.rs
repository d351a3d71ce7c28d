use std::sync::Arc;

use crate::analysis::Grid;
use crate::listening::Transport;
use crate::ui::outbox::Outbox;
use crate::ui::state::facets::Facets;
use crate::ui::state::{Drawing, FamilyFinder, Finder, OpenLibrary, TrackList};
use crate::work::Pulses;

pub struct BrowseView<'a> {
    pub library: &'a OpenLibrary,
    pub pulses: &'a Pulses,
    pub selected_grid: Option<Arc<Grid>>,
    pub finder: &'a Finder,
    pub transport: &'a Transport,
    pub outbox: &'a Outbox,
    /// Its search is what the choices here write to.
    pub list: &'a mut TrackList,
    pub families: &'a mut FamilyFinder,
    pub facets: &'a mut Facets,
    pub drawing: &'a mut Drawing,
}
