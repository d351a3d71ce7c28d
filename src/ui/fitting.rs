//! Bringing the window within its screen when it opens.

use egui::{Context, Rect, Vec2, ViewportCommand, vec2};

pub const USUAL_SIZE: Vec2 = vec2(1440.0, 900.0);
/// The layout needs no less.
pub const LEAST_SIZE: Vec2 = vec2(1024.0, 640.0);
/// What a frame, a title bar and a task bar may take, since no system tells. In the desktop's own points.
const TRIMMINGS: Vec2 = vec2(16.0, 88.0);

/// In the desktop's own points.
#[derive(Debug, PartialEq)]
struct Fit {
    size: Vec2,
    zoom: f32,
}

/// On a screen too small for the layout, everything is drawn smaller.
fn fit(screen: Vec2, size: Vec2, zoom: f32) -> Fit {
    let room = screen - TRIMMINGS;
    let zoom = zoom.min((room / LEAST_SIZE).min_elem());
    Fit { size: size.max(zoom * LEAST_SIZE).min(room), zoom }
}

/// False until the desktop has told of the screen.
pub fn fit_to_screen(context: &Context) -> bool {
    let (viewport, old_zoom) = (context.input(|input| input.viewport().clone()), context.zoom_factor());
    let Some(screen) = viewport.monitor_size.filter(|screen| screen.min_elem() > 2.0 * TRIMMINGS.y) else {
        return false;
    };
    let (screen, old_size) = (old_zoom * screen, old_zoom * context.content_rect().size());
    let Fit { size, zoom } = fit(screen, old_size, old_zoom);
    // This takes effect in the next frame, so the commands are still in the old points.
    context.set_zoom_factor(zoom);
    context.send_viewport_cmd(ViewportCommand::MinInnerSize(zoom.min(1.0) * LEAST_SIZE / old_zoom));
    if viewport.maximized == Some(true) || viewport.fullscreen == Some(true) {
        return true;
    }
    let is_resized = (size - old_size).length() > 1.0;
    if is_resized {
        context.send_viewport_cmd(ViewportCommand::InnerSize(size / old_zoom));
    }
    if let Some(outer) = viewport.outer_rect.filter(|_| is_resized).map(|outer| outer * old_zoom) {
        // Screens side by side are taken to be of one size.
        let own = Rect::from_min_size(((outer.center().to_vec2() / screen).floor() * screen).to_pos2(), screen);
        context
            .send_viewport_cmd(ViewportCommand::OuterPosition((own.min + (screen - size) * vec2(0.5, 0.3)) / old_zoom));
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_window_shrinks_to_its_screen_and_then_what_is_in_it() {
        assert_eq!(fit(vec2(1920.0, 1080.0), USUAL_SIZE, 1.0), Fit { size: USUAL_SIZE, zoom: 1.0 });
        assert_eq!(fit(vec2(1440.0, 900.0), USUAL_SIZE, 1.0), Fit { size: vec2(1424.0, 812.0), zoom: 1.0 });
        assert_eq!(fit(vec2(960.0, 568.0), USUAL_SIZE, 1.2), Fit { size: vec2(944.0, 480.0), zoom: 0.75 });
        assert_eq!(fit(vec2(2560.0, 1440.0), USUAL_SIZE, 1.5), Fit { size: vec2(1536.0, 960.0), zoom: 1.5 });
    }
}
