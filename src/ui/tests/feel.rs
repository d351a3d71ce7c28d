use super::*;

fn listed(window: &Window) -> Vec<String> {
    let (catalog, rows) = (&window.state().library.snapshot.catalog, window.state().list.latest());
    rows.tracks.iter().map(|&id| catalog.get(id).unwrap().title().into()).collect()
}

#[test]
fn choices_in_browse_narrow_the_library_and_each_other_and_can_narrow_the_neighbours() {
    let mut window = Window::new();
    window.click("Browse");
    let path = [0.4, 0.45, 0.5].map(|x| window.within("Histogram of tempi", x, 0.5));
    window.drag(PointerButton::Primary, &path);
    assert_eq!(window.state().list.search, "bpm:115-139");
    window.click("4/4: 2 tracks");
    window.until(|window| window.state().list.search.ends_with("metre:4/4") && listed(window) == ["Canción", "Faster"]);
    window.click("Filters");
    window.click("Use the library's search");
    window.until(|window| window.neighbours().len() == 1);
}

#[test]
fn a_family_is_listed_and_heard() {
    let mut window = Window::new();
    window.click("Browse");
    window.until(|window| window.shows("Family 1: "));
    window.harness.get_by_label_contains("Family 1: ").click();
    window.until(|window| window.shows("Showing: Family 1") && (2..5).contains(&listed(window).len()));
    assert_eq!(window.playing().0, listed(&window)[0]);
}

#[test]
fn a_rhythm_is_drawn_heard_tapped_and_used_as_the_query() {
    let mut window = Window::new();
    window.click("Browse");
    window.click("Metre of the rhythm: 4/4");
    window.click("3/4");
    ["kick 1: Rest", "snare 5: Rest", "snare 9: Rest"].iter().for_each(|step| window.click(step));
    window.find("Neighbour 1: Waltz");
    window.click("Loop the rhythm");
    window.until(|window| window.state().transport.now().is_some());
    assert!(window.listen(2) > 0.01);
    // Two seconds are one bar at 110 BPM and two steps more.
    window.press(Modifiers::NONE, Key::K);
    window.find("hat 3: Full");
    window.click("Use the selected track again");
    window.find("Neighbour 1: Faster");
    window.click("Rhythm: Start from");
    window.click("The selected track's bar");
    ["kick 1: Full", "snare 5: Full", "snare 2: Rest", "kick 16: Rest", "Use the selected track again"]
        .iter()
        .for_each(|label| _ = window.find(label));
}

#[test]
fn feedback_shows_changes_the_list_and_is_taken_back() {
    let mut window = Window::new();
    window.click("Neighbour 1: Faster");
    window.press(Modifiers::NONE, Key::N);
    window.until(|window| window.neighbours().len() == 3);
    window.click("Take back: Less like Faster");
    window.find("Neighbour 1: Faster");
}
