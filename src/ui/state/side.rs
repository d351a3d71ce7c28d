//! The panel on the right, which lists the neighbours or the queue.

use crate::search::Restriction;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum SideList {
    #[default]
    Neighbours,
    Queue,
}

#[derive(Default)]
pub struct SidePanel {
    pub list: SideList,
    pub restriction: Restriction,
    /// Asks the list to scroll to the neighbour being heard.
    pub reveals_partner: bool,
}
