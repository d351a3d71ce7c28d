//! A waveform as bars, and the playhead.

use egui::epaint::Mesh;
use egui::{Color32, Painter, Rect, Stroke, pos2, vec2};

use crate::inspect::{Scale, Waveform};

const BAR_PITCH: f32 = 3.0;

/// `colour` is given each bar's time.
pub fn paint_waveform(painter: &Painter, rect: Rect, waveform: &Waveform, x: &Scale, colour: impl Fn(f64) -> Color32) {
    let (mut mesh, bars) = (Mesh::default(), (rect.width() / BAR_PITCH) as u32);
    let time_s = |bar: u32| x.time_s(x.span.start + f64::from(bar) / f64::from(bars) * x.length());
    for bar in 0..bars {
        let height = (waveform.share(time_s(bar)..time_s(bar + 1)) * rect.height()).max(1.5);
        let centre = pos2(rect.left().round() + bar as f32 * rect.width() / bars as f32, rect.center().y).round();
        mesh.add_colored_rect(Rect::from_center_size(centre + vec2(1.0, 0.0), vec2(2.0, height)), colour(time_s(bar)));
    }
    painter.add(mesh);
}

pub fn paint_playhead(painter: &Painter, rect: Rect, x: f32, colour: Color32) {
    if rect.x_range().contains(x) {
        painter.vline(x, rect.y_range(), Stroke::new(1.5, colour));
    }
}
