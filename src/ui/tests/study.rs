//! Annotating, and the views in bars.

use super::*;
use crate::annotations::Annotations;

fn own(window: &Window) -> Annotations {
    window.state().keeping.work.own(window.state().selection.first().unwrap()).annotations.clone()
}

/// With the playhead in the middle of the track.
fn studying() -> Window {
    let mut window = Window::new();
    window.click("Study");
    window.until(|window| window.shows("Timing of") && window.shows("Bar pattern of") && window.shows("Found beat"));
    window.click("Spectrogram");
    window
}

#[test]
fn sections_are_split_named_moved_merged_and_undone() {
    let mut window = studying();
    window.press(Modifiers::NONE, Key::S);
    window.until(|window| own(window).sections.len() == 2);
    let boundary_s = own(&window).sections[1].span_s.start;
    assert_eq!(window.state().inspection.structure.current().unwrap().grid.nearest_s(8.0, true), Some(boundary_s));

    let first = window.within("Your section A at 0:00", 0.5, 0.5);
    window.drag(PointerButton::Secondary, &[first]);
    window.click("Name…");
    window.enter("Your words", "Verse");
    let from = window.within("Your section Verse at 0:00", 1.0, 0.5);
    window.drag(PointerButton::Primary, &[from, from - vec2(20.0, 0.0), from - vec2(85.0, 0.0)]);
    window.until(|window| (own(window).sections[1].span_s.start + 2.0 - boundary_s).abs() < 0.05);

    window.drag(PointerButton::Secondary, &[first]);
    window.click("Merge with the next");
    window.until(|window| own(window).sections.len() == 1);
    window.click("Undo");
    window.until(|window| own(window).sections.len() == 2);
}

#[test]
fn beats_and_notes_travel_through_a_file_and_a_bad_one_changes_nothing() {
    let mut window = studying();
    window.press(Modifiers::NONE, Key::B);
    window.until(|window| window.shows("Your beat"));
    window.press(Modifiers::NONE, Key::W);
    window.enter("Your words", "Late, again");
    window.until(|window| own(window).notes.len() == 1);
    window.click("Annotations: Annotate");
    window.click("Export annotations…");
    window.click("JAMS");
    assert!(String::from_utf8(window.saved("mine.jams")).unwrap().contains("Late, again"));

    let import = |window: &mut Window, text: &str| {
        let path = window.scratch.write("labels.txt", text);
        window.click("Annotations: Annotate");
        window.click("Import annotations…");
        window.enter("Path of the annotations", path.to_str().unwrap());
    };
    import(&mut window, "0\t4\tIntro\nsoon\t5\tB");
    window.until(|window| window.shows("line 2"));
    assert_eq!(own(&window).in_words(), "0 sections, 1 beat and 1 note");
    import(&mut window, "0\t4\tIntro");
    window.until(|window| own(window).in_words() == "1 section, 1 beat and 1 note");
}

#[test]
fn a_matrix_fills_the_window_and_one_key_switches_between_aligned_performances() {
    let mut window = Window::new();
    window.click("Fill the window with the matrix");
    assert!(window.find("Self-similarity matrix").rect().width() > 1300.0);
    window.press(Modifiers::NONE, Key::E);
    window.click("Compare");
    window.click("Same piece");
    window.until(|window| window.shows("Relative tempo of"));
    window.click("Cross-similarity matrix");
    let expected_s =
        window.state().comparison.performances.current().unwrap().alignment.across_s(0, window.playing().1);
    window.press(Modifiers::NONE, Key::X);
    assert!(window.playing().0 == "Faster" && (window.playing().1 - expected_s).abs() < 0.01);
}
