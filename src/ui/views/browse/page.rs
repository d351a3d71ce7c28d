//! The three cards, one above the other.

use egui::Ui;

use super::view::BrowseView;
use super::{facets, families, steps};
use crate::ui::theme::GAP;
use crate::ui::widgets::{card, split_top};

pub fn browse_ui(ui: &mut Ui, view: &mut BrowseView) {
    let found = view.families.get(view.finder, view.pulses);
    let counts = view.facets.counts(&view.library.snapshot, found.as_ref(), &view.list.filter, view.pulses);
    let mut room = ui.max_rect();
    let [facets_height, steps_height] = if room.height() > 640.0 { [176.0, 178.0] } else { [136.0, 152.0] };
    let mut inside = card(ui, "facets", split_top(&mut room, facets_height, GAP));
    if let Some(counts) = &counts {
        facets::facets_ui(&mut inside, view, counts);
    }
    steps::steps_ui(&mut card(ui, "steps", split_top(&mut room, steps_height, GAP)), view);
    families::families_ui(&mut card(ui, "families", room), view, found.as_deref(), counts.as_deref());
}
