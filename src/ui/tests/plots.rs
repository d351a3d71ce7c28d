use super::*;
use crate::inspect::Span;
use crate::span::length;

const CURVE: &str = "Beat spectrum of Canción";

impl Window {
    fn scroll(&mut self, at: Pos2, points: f32) {
        self.harness.hover_at(at);
        self.harness.event(egui::Event::MouseWheel {
            unit: egui::MouseWheelUnit::Point,
            delta: vec2(0.0, points),
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Trackpad,
            modifiers: Modifiers::NONE,
        });
        self.harness.run_steps(60);
    }

    fn curve_spans(&self) -> [Span; 2] {
        self.state().inspection.curves.zooms[0].spans()
    }
}

/// Where a span starts and ends within a whole, in hundredths.
fn percent(span: &Span, whole: &Span) -> [f64; 2] {
    [span.start, span.end].map(|end| (100.0 * (end - whole.start) / length(whole)).round())
}

#[test]
fn a_curve_zooms_about_the_pointer_and_pans_as_far_as_its_data() {
    let mut window = Window::new();
    let [left, middle, right] = [0.2, 0.5, 0.95].map(|x| window.within(CURVE, x, 0.5));
    let [whole, height] = window.curve_spans();
    window.scroll(left, 160.0 * std::f32::consts::LN_2);
    let [across, up] = window.curve_spans();
    assert_eq!((percent(&across, &whole), up), ([10.0, 60.0], height));

    for _ in 0..3 {
        window.drag(PointerButton::Primary, &[right, middle, left]);
    }
    assert_eq!(percent(&window.curve_spans()[0], &whole), [50.0, 100.0]);
    window.click("Whole Beat spectrum");
    assert_eq!(window.curve_spans()[0], whole);
}

#[test]
fn a_curve_zooms_to_a_box_and_resets_with_a_double_click_or_a_key() {
    let mut window = Window::new();
    let path = [(0.2, 0.1), (0.25, 0.2), (0.6, 0.5)].map(|(x, y)| window.within(CURVE, x, y));
    let whole = window.curve_spans();
    window.drag(PointerButton::Secondary, &path);
    let shown = window.curve_spans();
    let [[from, to], [bottom, top]] = [0, 1].map(|axis| percent(&shown[axis], &whole[axis]));
    assert!((20.0..=25.0).contains(&from) && to == 60.0 && bottom == 50.0 && (80.0..=90.0).contains(&top), "{shown:?}");
    window.press(Modifiers::NONE, Key::Num0);
    assert_eq!(window.curve_spans(), whole);

    window.scroll(path[2], 200.0);
    assert_ne!(window.curve_spans(), whole);
    (0..2).for_each(|_| window.drag(PointerButton::Primary, &path[2..]));
    assert_eq!(window.curve_spans(), whole);
}

#[test]
fn two_tracks_bring_a_legend_which_can_hide_either_when_enlarged() {
    let mut window = Window::new();
    window.find(CURVE);
    assert!(!window.shows("Legend"));
    window.click("Neighbour 1: Faster");
    window.find("Legend: Canción and Faster");
    window.click("Enlarge Beat spectrum");
    window.find("Close Beat spectrum");
    let is_drawn = |window: &Window| {
        window.harness.get_by_role_and_label(egui::Role::CheckBox, "Faster").accesskit_node().toggled()
            == Some(egui::accesskit::Toggled::True)
    };
    assert!(is_drawn(&window));
    window.harness.get_by_role_and_label(egui::Role::CheckBox, "Faster").click();
    window.until(|window| !is_drawn(window));
}

#[test]
fn the_matrix_follows_its_novelty_strip_along_the_diagonal_and_stops_at_sixteen_frames() {
    let mut window = Window::new();
    let at = window.within("Novelty", 0.25, 0.5);
    window.scroll(at, 160.0 * std::f32::consts::LN_2);
    let [across, up] = window.state().inspection.pane.zoom.spans();
    assert!(
        (across.start - 2.0).abs() < 0.05 && (across.end - 10.0).abs() < 0.05 && (up.start - across.start).abs() < 1e-6
    );

    let at = window.within("Self-similarity matrix", 0.5, 0.5);
    window.scroll(at, 2000.0);
    assert!((length(&window.state().inspection.pane.time_span_s()) - 16.0 * crate::inspect::FRAME_S).abs() < 1e-3);
    window.click("Whole track");
    assert!(!window.state().inspection.pane.zoom.is_zoomed());
}

#[test]
fn a_box_on_the_map_keeps_its_shape() {
    let mut window = Window::new();
    window.click("Map");
    let path = [(0.2, 0.4), (0.22, 0.42), (0.7, 0.5)].map(|(x, y)| window.within("Map of the library", x, y));
    let whole = window.state().map.zoom.spans();
    window.drag(PointerButton::Secondary, &path);
    let shown = window.state().map.zoom.spans();
    let [across, up] = [0, 1].map(|axis| length(&shown[axis]) / length(&whole[axis]));
    assert!((0.47..0.51).contains(&across) && (across - up).abs() < 1e-6, "{across} by {up}");
}

#[test]
fn the_smallest_window_shows_two_curves_with_room_to_read_them() {
    let mut window = Window::new();
    window.find("Plot: Rhythmic signature");
    window.harness.set_size(vec2(1024.0, 640.0));
    assert!(window.find(CURVE).rect().height() > 100.0);
    assert!(window.shows("Plot: Periodicity") && !window.shows("Plot: Rhythmic signature"));
}
