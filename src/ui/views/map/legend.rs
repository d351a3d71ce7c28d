//! What the map's colours mean.

use egui::epaint::Mesh;
use egui::{Label, Rect, Sense, Ui, vec2};

use crate::ui::state::Legend;
use crate::ui::widgets::faint;

pub fn legend_ui(ui: &mut Ui, legend: &Legend) {
    let swatch = |ui: &mut Ui, width: f32| ui.allocate_exact_size(vec2(width, 8.0), Sense::hover()).0;
    match legend {
        Legend::Tempo { range_bpm, colours } => {
            ui.label(faint(range_bpm.start().to_string()));
            let (bar, mut mesh) = (swatch(ui, 3.0 * colours.len() as f32), Mesh::default());
            for (step, &colour) in (0u8..).zip(colours) {
                mesh.add_colored_rect(
                    Rect::from_min_size(bar.min + vec2(3.0 * f32::from(step), 0.0), vec2(3.0, 8.0)),
                    colour,
                );
            }
            ui.painter().add(mesh);
            ui.label(faint(format!("{} BPM; grey has no steady pulse", range_bpm.end())));
        }
        Legend::Classes(classes) if classes.is_empty() => _ = ui.label(faint("No track has one")),
        Legend::Classes(classes) => {
            ui.spacing_mut().item_spacing.x = 3.0;
            for (name, colour) in classes {
                if ui.available_width() > 50.0 {
                    let centre = swatch(ui, 8.0).center();
                    ui.painter().circle_filled(centre, 4.0, *colour);
                    ui.add(Label::new(faint(name)).truncate());
                    ui.add_space(4.0);
                }
            }
        }
    }
}
