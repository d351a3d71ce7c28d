//! A menu in which any track of the library is found by typing.

use egui::{RichText, Ui};

use crate::chart::drawable;
use crate::library::Track;
use crate::search::Filter;
use crate::ui::state::Snapshot;
use crate::ui::widgets::{menu, menu_choice, text_field};
use crate::work::Pulses;

const ROWS: usize = 12;
const WIDTH: f32 = 320.0;

pub fn picker_ui<'a>(
    ui: &mut Ui,
    snapshot: &'a Snapshot,
    pulses: &Pulses,
    search: &mut String,
    name: &str,
    title: RichText,
) -> Option<&'a Track> {
    let mut picked = None;
    menu(ui, title, name, |ui| {
        ui.set_width(WIDTH);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        text_field(ui, search, "Find a track", "Find a track", WIDTH).request_focus();
        let filter = Filter::parse(search);
        for (track, _) in snapshot.matching(&filter, pulses).filter(|(track, _)| track.span_s.is_some()).take(ROWS) {
            if menu_choice(ui, false, &drawable(&track.credit())).clicked() {
                picked = Some(track);
            }
        }
    });
    picked.inspect(|_| search.clear())
}
