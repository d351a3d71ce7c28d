use std::sync::Arc;

use crate::inspect::Structure;
use crate::library::Track;
use crate::ui::outbox::Outbox;
use crate::ui::settings::Snap;
use crate::ui::state::{Pane, SectionName};
use crate::ui::views::passage::PassagePicker;
use crate::work::Own;

pub struct TimelineView<'a> {
    pub track: &'a Track,
    pub own: Arc<Own>,
    pub structure: &'a Structure,
    pub position_s: Option<f64>,
    pub snap: Snap,
    pub outbox: &'a Outbox,
    pub picker: PassagePicker<'a>,
    /// The matrix, whose time axis the strips share.
    pub pane: &'a mut Pane,
    pub naming: &'a mut Option<SectionName>,
}
