use super::*;
use crate::ui::action::Browse;

#[test]
fn a_first_start_shows_the_demo_until_a_folder_is_typed() {
    let scratch = Scratch::new();
    let music = scratch.write_wav("mine/Mine.wav", &song(1, "k.s.", 120.0, 8.0)).with_file_name("");
    let mut window = Window::on(scratch);
    window.until(|window| window.selected() == crate::demo::FIRST_TITLE && window.shows("Neighbour 1: Driving rock"));
    window.click("Add my music…");
    window.enter("Path of a folder", "/no/such/folder");
    window.until(|window| window.shows("cannot open /no/such/folder"));
    window.enter("Path of a folder", music.to_str().unwrap());
    window.until(|window| window.selected() == "Mine" && window.shows("no other music"));
    assert!(!window.shows("Add my music…"));
}

#[test]
fn search_and_sorting_change_the_rows() {
    let mut window = Window::new();
    let rows = Window::rows;
    window.click("Sort by: Title ↑");
    window.click("Descending");
    window.until(|window| rows(window) == ["Waltz", "Jig", "Five", "Faster", "Canción"]);
    window.press(Modifiers::NONE, Key::Escape);
    window.press(Modifiers::COMMAND, Key::F);
    window.find("Search").type_text("CANCION bpm:115-125");
    window.until(|window| rows(window) == ["Canción"]);
    window.press(Modifiers::NONE, Key::Escape);
    window.until(|window| rows(window).len() == 5);
}

#[test]
fn a_neighbour_becomes_the_selection_with_back_and_forward() {
    let mut window = Window::new();
    window.click("Neighbour 1: Faster");
    window.click("Explore Faster");
    window.find("Neighbour 1: Canción");
    window.click("Back");
    assert_eq!(window.selected(), "Canción");
    window.press(Modifiers::ALT, Key::ArrowRight);
    assert_eq!(window.selected(), "Faster");
    window.press(Modifiers::NONE, Key::ArrowDown);
    assert_eq!(window.selected(), "Five");
}

#[test]
fn sliders_filters_and_an_on_request_method_rank_anew() {
    let mut window = Window::new();
    let distances = |window: &Window| -> Vec<f32> {
        window.state().finder.neighbours().iter().flat_map(|list| &list.rows).map(|row| row.distance).collect()
    };
    let before = distances(&window);
    let end = window.within("Rhythm to sound", 0.99, 0.5);
    window.drag(PointerButton::Primary, &[end]);
    window.until(|window| distances(window) != before);
    window.click("Method: Blend, adjusted");
    window.harness.get_by_label_contains("Published methods").click();
    window.click("Timbre mixture (turn on)");
    window.until(|window| {
        distances(window).len() == 4
            && window
                .state()
                .finder
                .ranker()
                .is_some_and(|ranker| ranker.method.name == "pampalk-2004" && ranker.members().len() == 5)
    });
    window.click("Filters");
    window.click("Tempo, BPM");
    window.until(|window| {
        window.neighbours().iter().all(|track| (110.0..131.0).contains(&window.pulse_of(track).bpm.unwrap()))
    });
    assert!((1..4).contains(&distances(&window).len()));
}

#[test]
fn a_tempo_can_be_multiplied_typed_and_restored() {
    let mut window = Window::new();
    let bpm = |window: &Window| window.pulse().bpm.unwrap().round();
    window.harness.get_by_label_contains("Tempo: 1").click();
    window.click("2/3");
    window.until(|window| bpm(window) == 80.0);
    window.enter("Tempo in BPM", "97,2");
    window.find("Tempo: 97.2 BPM, corrected");
    window.click("Undo correction");
    window.until(|window| bpm(window) == 120.0);
}

#[test]
fn a_problem_gives_its_reason_and_goes_when_the_file_is_mended() {
    let mut window = Window::new();
    window.click("1 problem");
    window.find("the file is empty");
    window.scratch.write_wav("music/broken.mp3", &song(9, "k.s.", 100.0, 6.0));
    window.click("Retry");
    window.until(|window| window.shows("Every file that was found"));
}

#[test]
fn a_dropped_file_is_a_query_without_joining_the_library() {
    let mut window = Window::new();
    let guest = window.scratch.write_wav("Guest.wav", &song(7, "k...s...s...", 94.0, 12.0));
    window.state().outbox.send(Browse::Open(vec![guest]));
    window.find("Neighbour 1: Waltz");
    assert_eq!((&*window.selected(), window.state().library.snapshot.catalog.tracks().len()), ("Guest", 5));
}

#[test]
fn the_window_opens_on_the_first_song_that_it_is_given_whether_or_not_the_library_has_it() {
    for (name, is_guest) in [("music/b.wav", false), ("c.wav", true)] {
        let scratch = Scratch::new();
        let names = (0..).zip(["music/a.wav", "music/b.wav", "c.wav"]);
        names.for_each(|(seed, name)| _ = scratch.write_wav(name, &song(seed, "k.s.", 120.0, 6.0)));
        index(&scratch.store());
        let files = vec![scratch.path(name), scratch.path("music/a.wav")];
        let mut window = Window::on(scratch);
        window.harness.state().files.0.send(files).unwrap();
        window.until(|window| window.state().selection.first().is_some_and(|track| track.path.ends_with(name)));
        window.until(|window| window.neighbours().iter().any(|track| track.title() == "a"));
        assert_eq!(window.state().selection.has_guest(), is_guest);
    }
}

#[test]
fn a_cover_beside_the_music_is_shown() {
    let scratch = Scratch::new();
    let track = scratch.write_wav("music/a.wav", &song(1, "k.s.", 120.0, 6.0));
    scratch.write("music/Cover.PNG", std::fs::read(crate::testing::fixture("cover.png")).unwrap());
    index(&scratch.store());
    let mut window = Window::on(scratch);
    window.find("a");
    window.until_doing(|window| window.state_mut().list.covers.get(&track).is_some());
    let covers = &mut window.state_mut().list.covers;
    assert!(covers.get(&track).is_some_and(|cover| cover.aspect_ratio() == 1.0 && cover.size()[0] >= 32));
}

#[test]
fn settings_survive_a_restart_and_an_idle_window_stops_drawing() {
    let mut window = Window::new();
    window.click("Jig");
    let middle = window.within("Volume", 0.5, 0.5);
    window.drag(PointerButton::Primary, &[middle]);
    window.harness.remove_cursor();
    window.until(|window| {
        window.harness.output().viewport_output.values().all(|output| output.repaint_delay == Duration::MAX)
    });

    let settings: Settings =
        serde_json::from_str(&serde_json::to_string(&window.state().lasting_settings()).unwrap()).unwrap();
    let mut window = Window::on(window.scratch);
    let state = window.state_mut();
    (state.settings, state.selection) = (settings, Default::default());
    window.until(|window| window.selected() == "Jig");
    assert!((window.state().settings.volume - 0.5).abs() < 0.03);
}

#[test]
fn forgetting_offline_tracks_names_their_corrections_first() {
    let mut window = Window::new();
    window.harness.get_by_label_contains("Tempo: 1").click();
    window.click("2/3");
    window.press(Modifiers::NONE, Key::Escape);
    let (home, away) = (window.scratch.path("music/Canción.wav"), window.scratch.path("Canción.wav"));
    std::fs::rename(&home, &away).unwrap();
    window.click("Add folder…");
    window.click("Forget them…");
    window.find("You have work on 1 offline track:");
    window.click("Forget them, but keep my work");
    window.until(|window| window.state().library.snapshot.catalog.tracks().len() == 4);

    std::fs::rename(&away, &home).unwrap();
    window.until(|window| {
        window
            .state()
            .library
            .snapshot
            .catalog
            .find(&home)
            .and_then(|track| window.pulse_of(track).bpm)
            .is_some_and(|bpm| bpm.round() == 80.0)
    });
}

#[test]
fn the_menu_switches_to_the_demo_and_back() {
    let mut window = Window::new();
    window.click("Menu");
    window.click("Open the demo library");
    window.find("Add my music…");
    window.click("Menu");
    window.click("Open my library");
    window.find("Neighbour 1: Faster");
}

#[test]
fn a_library_that_cannot_be_opened_is_named_and_left_alone() {
    let scratch = Scratch::new();
    let library = scratch.write("library.db", "These words are not a library, however long they go on.");
    let mut window = Window::on(scratch);
    window.until(|window| window.shows("library.db") && window.shows("Add my music…"));
    assert!(std::fs::read(library).unwrap().starts_with(b"These words"));
}
