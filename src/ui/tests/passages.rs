use super::*;
use crate::ui::settings::Tab;

/// Beside the five songs, a mix of a waltz, rock and the same waltz. Only the window's own second pass hears them whole.
fn with_a_mix() -> Window {
    let (scratch, waltz) = (Scratch::new(), song(7, SONGS[4].1, 96.0, 20.0));
    for (seed, (title, pattern, bpm)) in (0..).zip(SONGS) {
        scratch.write_wav(format!("music/{title}.wav"), &song(seed, pattern, bpm, 16.0));
    }
    scratch.write_wav("music/Mix.wav", &[waltz.clone(), song(8, SONGS[0].1, 144.0, 50.0), waltz].concat());
    index(&scratch.store());
    let mut window = Window::on(scratch);
    window.until(|window| window.state().finder.coverage().is_some_and(|coverage| coverage.heard == 6));
    window
}

impl Window {
    fn select(&mut self, title: &str) {
        let catalog = self.state().library.snapshot.catalog.clone();
        let track = catalog.tracks().iter().find(|track| track.title() == title).unwrap();
        self.state().outbox.send(crate::ui::action::Browse::Explore(track.id));
        self.until(|window| window.selected() == title && window.state().finder.neighbours().is_some());
    }

    /// The whole label of the first thing whose own begins so.
    fn label(&mut self, start: &str) -> String {
        self.until(|window| window.shows(start));
        self.harness.query_all_by_label_contains(start).next().unwrap().accesskit_node().label().unwrap()
    }
}

#[test]
fn a_passage_is_listed_with_its_times_plays_from_there_and_opens_in_compare_at_its_place() {
    let mut window = with_a_mix();
    window.select("Faster");
    window.click("Passages");
    window.until(|window| window.state().finder.lists_passages() && window.state().finder.neighbours().is_some());
    let rows = window.state().finder.neighbours().unwrap().rows.clone();
    let rank = rows.iter().position(|row| row.part().unwrap().span_s.end > 60.0).unwrap();
    let (span_s, label) =
        (rows[rank].part().unwrap().span_s.clone(), window.label(&format!("Neighbour {}: ", rank + 1)));
    // Spans are found in blocks of 0.74 s, and then moved to a beat.
    assert!(rank < 2 && (span_s.start - 20.0).abs() < 1.0 && label.contains("Mix, 0:"), "{label} {span_s:?}");

    window.click(&label);
    assert_eq!(window.playing(), ("Mix".into(), span_s.start));
    assert!(window.listen(1) > 0.01);
    window.press(Modifiers::NONE, Key::Num2);
    window.until(|window| (window.state().comparison.pane.zoom.spans()[1].start - span_s.start).abs() < 0.01);
    assert!(window.state().settings.tab == Tab::Compare && window.state().comparison.pane.time_span_s().start == 0.0);

    window.press(Modifiers::NONE, Key::ArrowRight);
    assert!(window.state().selection.is_partner(&rows[rank + 1]));
    window.press(Modifiers::NONE, Key::V);
    window.until(|window| window.shows("Neighbour 1: Canción") && !window.shows("Canción, 0:00"));
}

#[test]
fn a_click_on_a_groove_makes_it_the_query_and_its_other_place_is_listed_and_marked() {
    let mut window = with_a_mix();
    window.select("Mix");
    window.click("Passages");
    let groove = window.label("Groove at 0:00");
    assert!(groove.ends_with("96 BPM · 3/4") && window.shows("144 BPM · 4/4"), "{groove}");
    window.click(&groove);
    let mark = window.label("Like the passage: 1:");
    assert!(window.shows("Near the passage 0:00") && window.shows("Neighbour 1: Mix, 1:"));
    window.click(&mark);
    assert!(window.playing().0 == "Mix" && (window.playing().1 - 70.0).abs() < 0.1);
}

#[test]
fn among_tracks_an_audition_starts_at_the_nearest_passage() {
    let mut window = with_a_mix();
    window.select("Waltz");
    let label = window.label("Neighbour 1: Mix, ");
    window.click(&label);
    let (title, position_s) = window.playing();
    assert!(title == "Mix" && [0.0, 70.0].iter().any(|start_s| (position_s - start_s).abs() < 0.1), "{position_s}");
}

#[test]
fn the_second_pass_can_be_turned_off_and_the_list_then_says_what_it_covers() {
    let mut window = with_a_mix();
    window.click("Menu");
    window.click("Hear whole tracks, to find passages");
    window.until(|window| window.state().library.snapshot.skips_second_pass);
    window.press(Modifiers::NONE, Key::Escape);
    window.scratch.write_wav("music/Later.wav", &song(9, SONGS[2].1, 110.0, 16.0));
    window.state_mut().library.rescan();
    window.click("Passages");
    window.until(|window| window.shows("6 of 7 tracks heard whole") && window.state().library.progress.is_settled);

    window.click("Menu");
    window.click("Hear whole tracks, to find passages");
    window.until(|window| window.state().finder.coverage().is_some_and(|coverage| coverage.heard == 7));
}
