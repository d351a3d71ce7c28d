use super::*;

#[test]
fn a_click_on_a_neighbour_plays_its_highlight_and_overlays_its_curves() {
    let mut window = Window::new();
    window.click("Neighbour 1: Faster");
    let highlight_s = window.state().selection.partner().unwrap().summary().unwrap().highlight_s;
    assert_eq!(window.playing(), ("Faster".into(), highlight_s.into()));
    assert!(window.listen(1) > 0.01);
    window.until(|window| {
        window.state().inspection.curves.get(0).is_some_and(|drawn| drawn.unwrap().figure.lines.len() == 2)
    });

    window.press(Modifiers::NONE, Key::Space);
    window.listen(1);
    assert_eq!(window.listen(1), 0.0);
    window.press(Modifiers::SHIFT, Key::Enter);
    assert_eq!(window.playing(), ("Faster".into(), 0.0));
    let three_quarters = window.within("Position in the track", 0.75, 0.5);
    window.drag(PointerButton::Primary, &[three_quarters]);
    assert!((window.playing().1 - 12.0).abs() < 0.05);
}

#[test]
fn audition_all_plays_each_neighbour_in_turn_and_stops() {
    let mut window = Window::new();
    window.click("Audition all");
    for neighbour in window.neighbours() {
        assert_eq!(
            (window.state().transport.playing(), window.state().selection.partner_id()),
            (Some(neighbour.id), Some(neighbour.id))
        );
        window.listen(10);
    }
    assert!(window.state().transport.now().is_none());
}

#[test]
fn a_radio_fills_a_queue_that_can_be_edited_exported_and_played_through() {
    let mut window = Window::new();
    window.click("Start radio");
    window.until(|window| window.queue().len() == 4);
    let planned = window.queue();
    let [first, third] =
        [1, 3].map(|place| window.within(&format!("Queued {place}: {}", planned[place - 1]), 0.4, 0.5));
    window.drag(PointerButton::Primary, &[third, first.lerp(third, 0.5), first]);
    assert_eq!(window.queue(), [2, 0, 1, 3].map(|place| planned[place].clone()));
    window.find(&format!("Queued 4: {}", planned[3])).hover();
    window.click("Remove from the queue");

    window.click("Export the list…");
    assert_eq!(String::from_utf8(window.saved("radio.m3u8")).unwrap().matches("#EXTINF").count(), 4);
    window.listen(17);
    let (title, position_s) = window.playing();
    assert!(title == planned[2] && (position_s - 1.0).abs() < 0.01, "{title} at {position_s}");
}

#[test]
fn a_journey_starts_from_a_track_s_menu() {
    let mut window = Window::new();
    window.find("Waltz").click_secondary();
    window.click("Journey here from the selected track");
    window.until(|window| window.queue().len() == 4);
    assert_eq!((&*window.playing().0, &*window.queue()[3]), ("Canción", "Waltz"));
}

#[test]
fn a_setting_auditions_library_tracks_on_a_click() {
    let mut window = Window::new();
    window.click("Jig");
    assert!(window.state().transport.now().is_none());
    window.click("Menu");
    window.click("Audition a library track on a click");
    window.press(Modifiers::NONE, Key::Escape);
    window.click("Waltz");
    assert_eq!(window.playing().0, "Waltz");
}

#[test]
fn a_lasso_on_the_map_makes_a_playlist() {
    let mut window = Window::new();
    window.click("Map");
    window.click("Lasso");
    let corners = [(0.01, 0.01), (0.02, 0.01), (0.99, 0.01), (0.99, 0.99), (0.01, 0.99), (0.01, 0.02)];
    let path = corners.map(|(x, y)| window.within("Map of the library", x, y));
    window.drag(PointerButton::Primary, &path);
    window.click("Play 5 tracks");
    assert!(window.queue().len() == 4 && window.listen(1) > 0.01);
}

#[test]
fn clearing_the_queue_stops_the_radio_and_not_the_track() {
    let mut window = Window::new();
    window.click("Start radio");
    window.until(|window| window.queue().len() == 4);
    window.click("Clear the queue");
    assert!(window.listen(1) > 0.01);
    assert!(window.queue().is_empty() && window.state().transport.radio().is_none());
}

#[test]
fn a_row_plays_on_down_its_list_past_an_audition_and_a_restart() {
    let mut window = Window::new();
    window.click("Faster");
    window.press(Modifiers::NONE, Key::Enter);
    window.listen(5);
    window.click("Canción");
    window.press(Modifiers::SHIFT, Key::Q);
    let queued = ["Canción", "Five", "Jig", "Waltz"];
    window.find("Neighbour 1: Faster");
    (0..2).for_each(|_| window.press(Modifiers::NONE, Key::ArrowRight));
    window.listen(2);
    assert_ne!(window.playing().0, "Faster");
    window.press(Modifiers::NONE, Key::Backspace);
    let is_at_its_place = |window: &Window| window.playing().0 == "Faster" && (window.playing().1 - 5.0).abs() < 0.02;
    assert!(is_at_its_place(&window) && window.queue() == queued, "{:?}", window.playing());

    window.press(Modifiers::NONE, Key::ArrowRight);
    let Window { harness, scratch } = window;
    drop(harness);
    let mut window = Window::on(scratch);
    window.until(|window| window.queue() == queued);
    assert!(window.listen(1) == 0.0 && is_at_its_place(&window));
    window.click("Play");
    window.listen(12);
    window.click("Showing: Library");
    window.click("History");
    window.until(|window| window.rows() == ["Canción", "Faster"]);
}
