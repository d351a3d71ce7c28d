use super::*;
use crate::ui::export::{Content, Export};

#[test]
fn either_time_of_a_cell_can_be_heard_or_both_in_turn() {
    let mut window = Window::new();
    let cell = window.within("Self-similarity matrix", 0.25, 0.25);
    for (button, time_s) in [(PointerButton::Primary, 4.0), (PointerButton::Secondary, 12.0)] {
        window.until(|window| !window.state().inspection.pane.layers().is_empty());
        window.drag(button, &[cell]);
        assert!((window.playing().1 - time_s).abs() < 0.02);
    }
    assert!(window.shows("0:04.00 against 0:12.00\nlag 8.00 s"));
    window.click("Both");
    window.listen(4);
    assert!((window.playing().1 - 13.0).abs() < 0.2);
}

#[test]
fn a_passage_is_zoomed_to_looped_and_used_as_the_query() {
    let mut window = Window::new();
    let path = [0.25, 0.4, 0.5].map(|x| window.within("Waveform of the whole track", x, 0.5));
    window.drag(PointerButton::Primary, &path);
    window.click("Zoom in");
    window.until(|window| {
        window.state().inspection.pane.layers().last().is_some_and(|layer| layer.figure.x.length() < 4.1)
    });
    window.until(|window| {
        window.shows("Guessed section")
            && window.state().inspection.structure.current().unwrap().grid.pulse.bpm.is_some()
    });
    window.click("Loop");
    window.listen(9);
    assert_eq!(window.state().transport.purpose(), Some(Purpose::Loop));
    let (looped_s, grid) = (
        window.state().selection.passage_s.clone().unwrap(),
        window.state().inspection.structure.current().unwrap().grid.clone(),
    );
    assert!([looped_s.start, looped_s.end].iter().all(|&end_s| grid.nearest_s(end_s, true) == Some(end_s)));
    assert!((window.playing().1 - looped_s.start - 9.0 % (looped_s.end - looped_s.start)).abs() < 0.1);

    let distance = |window: &Window| window.state().finder.neighbours().unwrap().rows[0].distance;
    let before = distance(&window);
    window.click("Find this groove");
    window.until(|window| window.shows("Near the passage 0:0"));
    window.until(|window| distance(window) != before);
}

#[test]
fn plots_and_sections_are_exported() {
    let mut window = Window::new();
    window.click("Export Self-similarity");
    window.click("Matrix…");
    assert!(window.saved("matrix.png").starts_with(b"\x89PNG"));
    window.until(|window| window.shows("Guessed section"));
    window.click("Export Self-similarity");
    window.click("Sections, as labels…");
    assert!(window.saved("sections.txt").starts_with(b"0.000000\t"));
    window.click("Plot: Periodicity");
    window.click("Tempogram");
    window.click("Export Tempogram");
    // The name alone chooses the form.
    assert!(window.saved("tempogram.csv").starts_with(b"# figure,Tempogram"));
}

#[test]
fn an_export_never_takes_the_name_of_a_music_file() {
    let mut export = Export::new("list", Content::Playlist(Vec::new()));
    export.typed_path = "/music/song.mp3".into();
    assert_eq!(export.path(), std::path::Path::new("/music/song.mp3.m3u8"));
}

#[test]
fn compare_ranks_a_pair_and_draws_a_larger_selection_as_a_matrix() {
    let mut window = Window::new();
    window.press(Modifiers::NONE, Key::Num2);
    ["Cross-similarity matrix", "Feel ranks it 1 of 4", "Signature warping of Canción and Faster"]
        .iter()
        .for_each(|label| _ = window.find(label));
    window.find("Waltz").click_modifiers(Modifiers::SHIFT);
    let last_against_first = window.within("Distance matrix of 5 tracks", 0.9, 0.9);
    window.drag(PointerButton::Primary, &[last_against_first]);
    window.find("Second track: Waltz");
}

#[test]
fn the_metre_the_downbeat_and_the_level_of_the_grid_are_corrected_and_the_click_follows() {
    let mut window = Window::new();
    let beats = |window: &Window| {
        window.state().inspection.grid.of(window.state().selection.first().unwrap()).unwrap_or_default()
    };
    let downbeats_s = |window: &Window| -> Vec<f64> {
        beats(window).beats.iter().filter(|beat| beat.position == 1).map(|beat| beat.time_s).collect()
    };
    window.until(|window| !downbeats_s(window).is_empty());
    let (before_s, count) = (downbeats_s(&window)[2], beats(&window).beats.len());
    let has_downbeat =
        |window: &Window, time_s: f64| downbeats_s(window).iter().any(|found_s| (found_s - time_s).abs() < 0.03);
    window.click("Metre: 4/4, straight");
    window.click("A beat later");
    window.until(|window| has_downbeat(window, before_s + 0.5));
    let open = |window: &mut Window, menu: &str| {
        window.press(Modifiers::NONE, Key::Escape);
        window.harness.get_by_label_contains(menu).click();
    };
    open(&mut window, "Tempo: ");
    window.click("Halve");
    window.until(|window| beats(window).beats.len().abs_diff(count / 2) <= 1);
    open(&mut window, "Metre: ");
    window.enter("Another metre", "11/4");
    window.find("Bar pattern of 11 beats");
    window.click("Undo these corrections");
    open(&mut window, "Tempo: ");
    window.click("Double");
    window.until(|window| beats(window).beats.len() == count && beats(window).bar.beats() == 4);
    window.press(Modifiers::NONE, Key::Escape);

    window.click("Neighbour 1: Faster");
    window.find("Bar pattern of 4 beats, overlaid");
    let level = |window: &mut Window| {
        window.press(Modifiers::NONE, Key::Enter);
        window.listen(4)
    };
    let plain = level(&mut window);
    window.click("Click on the beats");
    // The click begins once the beats have been read.
    window.until_doing(|window| level(window) > 1.01 * plain);
}

#[test]
fn a_stumbling_drummer_gets_a_tempo_in_doubt_and_no_metre_until_the_user_gives_one() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1));
    let strokes = ["k...", "h...", "s...", "h..."].iter().cycle().take(80);
    let strokes = strokes.flat_map(|stroke| crate::testing::drums(stroke, 30.0, 0.19 + 0.22 * random.f32()));
    scratch.write_wav("music/Stumbling.wav", &strokes.collect::<Vec<f32>>());
    index(&scratch.store());
    let mut window = Window::on(scratch);
    window.until(|window| window.shows("Metre: "));
    assert!(window.shows("BPM, unsure") && window.shows("No clear metre"), "{:?}", window.pulse());
    window.click("Metre: No clear metre");
    window.click("3/4");
    window.until(|window| window.shows("3/4, corrected"));
    assert!(window.shows("BPM, unsure"));
}
