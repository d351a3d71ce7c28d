//! A menu in which any track of the library is found by typing.

use egui::{RichText, Ui};

use crate::chart::drawable;
use crate::library::Track;
use crate::search::Filter;
use crate::ui::state::Snapshot;
use crate::ui::widgets::{faint, menu, menu_choice, text_field};
use crate::work::Work;

const ROWS: usize = 12;
const WIDTH: f32 = 320.0;

pub fn picker_ui<'a>(
    ui: &mut Ui,
    snapshot: &'a Snapshot,
    work: &Work,
    search: &mut String,
    name: &str,
    title: RichText,
) -> Option<&'a Track> {
    let mut picked = None;
    menu(ui, title, name, |ui| {
        ui.set_width(WIDTH);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        text_field(ui, search, "Find a track", "Find a track", WIDTH).request_focus();
        let filter = Filter::parse(search, &work.labels);
        let mut found = snapshot
            .matching(&filter, &work.pulses)
            .filter(|(track, _)| track.span_s.is_some() && track.is_online)
            .peekable();
        if found.peek().is_none() {
            ui.label(faint("No track matches. Try fewer words."));
        }
        for (track, _) in found.take(ROWS) {
            if menu_choice(ui, false, &drawable(&track.credit())).clicked() {
                picked = Some(track);
            }
        }
    });
    picked.inspect(|_| search.clear())
}
