use super::*;
use crate::ui::state::Legend;

#[test]
fn a_label_is_given_learns_from_one_key_at_a_time_and_is_undone() {
    let mut window = Window::new();
    window.press(Modifiers::SHIFT, Key::L);
    window.enter("Name of a label", "Rock");
    window.click("Find more");
    window.find("Suggestion 1: Faster");
    assert_eq!(window.playing().0, "Faster");
    window.press(Modifiers::NONE, Key::Y);
    window.until(|window| window.rows() == ["Canción", "Faster"] && window.playing().0 != "Faster");
    let refused = window.playing().0;
    window.press(Modifiers::NONE, Key::N);
    window.until(|window| window.playing().0 != refused);
    assert!(window.shows("Suggestion 2") && !window.shows("Suggestion 3"));

    (0..2).for_each(|_| window.press(Modifiers::COMMAND, Key::Z));
    window.until(|window| window.rows() == ["Canción"] && window.shows("Suggestion 4"));
    window.click("Stop suggesting");
    assert!(window.state().transport.now().is_none());
    window.click("Neighbour 1: Faster");
    window.find("Neighbour 1 of 4");
    window.click("Canción");
    window.press(Modifiers::NONE, Key::Delete);
    window.find("Showing: Library");
}

#[test]
fn labels_come_from_a_key_the_folders_and_a_lasso_and_colour_the_map_and_bound_a_radio() {
    let mut window = Window::new();
    let labelled = |window: &Window, name: &str| {
        let labels = &window.state().keeping.work.labels;
        labels.count(&labels.named(name).unwrap())
    };
    window.press(Modifiers::NONE, Key::H);
    window.click("Neighbour 1: Faster");
    window.press(Modifiers::NONE, Key::H);
    window.until(|window| labelled(window, "favourite") == 2);
    window.click("Showing: Library");
    window.click("Favourite");
    window.click("More for this list");
    window.click("Radio within this label");
    window.until(|window| window.shows("has no more tracks"));
    assert_eq!((window.playing().0, window.queue()), ("Canción".into(), vec!["Faster".into()]));

    window.click("Map");
    window.click("Lasso");
    let corners = [(0.01, 0.01), (0.02, 0.01), (0.99, 0.01), (0.99, 0.99), (0.01, 0.99), (0.01, 0.02)];
    let path = corners.map(|(x, y)| window.within("Map of the library", x, y));
    window.drag(PointerButton::Primary, &path);
    window.click("Label…");
    window.click("Folder");
    window.until(|window| labelled(window, "music") == 5);
    window.click("Colour by: Tempo");
    window.click("Label");
    window.until(|window| {
        let painted = window.state().map.latest();
        painted.is_some_and(|painted| matches!(&painted.legend, Legend::Classes(all) if all[0].0 == "music"))
    });
}
