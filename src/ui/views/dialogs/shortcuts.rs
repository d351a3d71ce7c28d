//! The shortcut sheet.

use egui::{Align, Layout, Ui, vec2};

use crate::ui::command::GROUPS;
use crate::ui::widgets::{faint, heading};

pub fn shortcuts_ui(ui: &mut Ui) {
    ui.spacing_mut().item_spacing = vec2(36.0, 2.0);
    ui.columns(2, |columns| {
        for (ui, groups) in columns.iter_mut().zip([&GROUPS[..3], &GROUPS[3..]]) {
            for group in groups {
                ui.add_space(8.0);
                ui.label(heading(group.title));
                for entry in group.entries {
                    let Some(keys) = entry.command.keys(ui.ctx()) else { continue };
                    ui.allocate_ui_with_layout(
                        vec2(ui.available_width(), 20.0),
                        Layout::left_to_right(Align::Center),
                        |ui| {
                            ui.label(entry.text.trim_end_matches('…'));
                            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(faint(keys)));
                        },
                    );
                }
            }
        }
    });
}
