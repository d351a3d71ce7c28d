//! Annotating, and the views in bars.

use std::sync::Arc;

use super::*;
use crate::analysis::Grid;
use crate::annotations::Annotations;
use crate::ui::action::Browse;
use crate::ui::settings::Tab;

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

fn names(window: &Window) -> Vec<String> {
    own(window).sections.into_iter().map(|section| section.text).collect()
}

fn grid(window: &Window) -> Arc<Grid> {
    window.state().inspection.structure.current().unwrap().grid.clone()
}

impl Window {
    /// Into the field that is open over a section, as it stands.
    #[track_caller]
    fn name(&mut self, text: &str, then: Key) {
        self.find("Name of the section").type_text(text);
        self.press(Modifiers::NONE, then);
    }

    #[track_caller]
    fn choose(&mut self, label: &str, share: f32, item: &str) {
        let place = self.within(label, share, 0.5);
        self.drag(PointerButton::Secondary, &[place]);
        self.click(item);
    }
}

#[test]
fn sections_are_split_named_moved_merged_and_undone_under_the_matrix_and_in_study() {
    for tab in [Tab::Explore, Tab::Study] {
        let mut window = studying();
        window.state_mut().settings.tab = tab;
        window.choose("Guessed section A at 0:00", 0.5, "Start again from one section");
        window.until(|window| names(window) == ["A"]);
        window.press(Modifiers::NONE, Key::S);
        window.until(|window| names(window) == ["A", "A"]);
        let boundary_s = own(&window).sections[1].span_s.start;
        assert_eq!(grid(&window).nearest_s(8.0, true), Some(boundary_s));

        window.choose("Your section A at 0:00", 0.5, "Name");
        window.name("Verse", Key::Tab);
        window.name("Chorus", Key::Tab);
        window.until(|window| names(window) == ["Verse", "Chorus"]);
        window.press(Modifiers::NONE, Key::F2);
        window.name("Not this", Key::Escape);
        let [from, to] = [1.0, 0.75].map(|share| window.within("Your section Verse at 0:00", share, 0.5));
        window.drag(PointerButton::Primary, &[from, from - vec2(20.0, 0.0), to]);
        window.until(|window| (own(window).sections[1].span_s.start + 2.0 - boundary_s).abs() < 0.05);

        window.choose("Your section Verse at 0:00", 0.35, "Start a part here");
        window.find("Your part a at 0:00");
        window.choose("Your section Verse at 0:00", 0.5, "Merge with the next");
        window.until(|window| names(window) == ["Verse"]);
        window.press(Modifiers::COMMAND, Key::Z);
        window.until(|window| names(window) == ["Verse", "Chorus"]);
        assert_eq!((window.state().settings.tab, own(&window).subsections.len()), (tab, 2));

        window.click(if tab == Tab::Study { "Export Spectrogram" } else { "Export Self-similarity" });
        if tab == Tab::Explore {
            window.click("Matrix…");
        }
        ["Vector (SVG)", "Title and footer", "Level"].into_iter().for_each(|label| window.click(label));
        let drawing = String::from_utf8(window.saved("figure.svg")).unwrap();
        let shown = ["Chorus", "Parts", "Level", "Canción"].map(|words| drawing.contains(&format!(">{words}</text>")));
        assert_eq!(shown, [true, true, false, false]);
    }
}

#[test]
fn the_first_change_to_a_guessed_section_makes_them_all_the_user_s_as_one_step() {
    let mut window = studying();
    let guessed = window.state().inspection.structure.current().unwrap().sections.len();
    window.choose("Guessed section A at 0:00", 0.5, "Name");
    window.name("Intro", Key::Enter);
    window.until(|window| names(window).len() == guessed && names(window)[0] == "Intro");
    window.click("Undo");
    window.until(|window| own(window).is_empty());
}

#[test]
fn a_late_tap_makes_a_downbeat_on_its_onset_and_the_grid_is_edited_from_there() {
    let mut window = studying();
    let track = window.state().selection.first().unwrap().clone();
    window.state().outbox.play_from(&track, 5.16);
    window.press(Modifiers::NONE, Key::D);
    window.until(|window| !grid(window).own_s.is_empty());
    let positions =
        |window: &Window| -> Vec<u8> { grid(window).beats_in(&(4.9..7.6)).iter().map(|beat| beat.position).collect() };
    assert!((grid(&window).own_s[0] - 5.0).abs() < 0.01 && positions(&window) == [1, 2, 3, 4, 1, 2]);
    window.press(Modifiers::SHIFT, Key::D);
    window.enter("Metre", "3/4");
    window.until(|window| positions(window) == [1, 2, 3, 1, 2, 3]);

    window.state_mut().selection.passage_s = Some(4.9..7.6);
    for (item, left) in
        [("Halve the passage's beats", 4), ("Remove the passage's beats", 0), ("Return to the found beats", 6)]
    {
        window.click("Grid: Beats");
        window.click(item);
        window.until(|window| positions(window).len() == left);
    }
}

#[test]
fn one_key_goes_to_where_the_tracker_is_unsure() {
    let scratch = Scratch::new();
    let mut random = fastrand::Rng::with_seed(1);
    let stumbling = (0..40).flat_map(|_| song(random.u64(..9), "k...", 60.0, 0.15 + 0.6 * random.f32()));
    scratch.write_wav("music/a.wav", &[song(1, "k.h.s.h.", 120.0, 24.0), stumbling.collect()].concat());
    index(&scratch.store());
    let mut window = Window::on(scratch);
    window.until(|window| window.shows("Guessed section"));
    window.press(Modifiers::NONE, Key::U);
    let passage_s = window.state().selection.passage_s.clone().unwrap();
    assert!(passage_s.start > 20.0 && (window.playing().1 + 3.0 - passage_s.start).abs() < 0.1, "{passage_s:?}");
    window.until(|window| window.shows("Unsure beat"));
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
    assert_eq!(own(&window).in_words(), "1 beat and 1 note");
    import(&mut window, "0\t4\tIntro");
    window.until(|window| own(window).in_words() == "1 section, 1 beat and 1 note");
}

#[test]
fn the_panels_fold_away_until_a_search_and_the_enlarged_matrix_is_square() {
    let mut window = Window::new();
    let usual = window.find("Self-similarity matrix").rect();
    window.click("Fill the window with the matrix");
    let large = window.find("Self-similarity matrix").rect();
    assert!(large.height() > 1.2 * usual.height() && (large.aspect_ratio() - 1.0).abs() < 0.01, "{large:?}");
    window.press(Modifiers::NONE, Key::E);
    window.press(Modifiers::NONE, Key::P);
    assert!(!window.shows("Neighbour 1"));
    window.press(Modifiers::COMMAND, Key::F);
    window.find("Neighbour 1: Faster");
}

#[test]
fn work_is_carried_to_other_performances_as_one_step_and_each_is_heard_at_the_same_bar() {
    let scratch = Scratch::new();
    for (title, seed, bpm) in [("a", 1, 120.0), ("b", 1, 100.0), ("c", 1, 150.0), ("d", 2, 120.0)] {
        scratch.write_wav(format!("music/{title}.wav"), &song(seed, "k.h.s.h.", bpm, 48.0 * 60.0 / bpm));
    }
    index(&scratch.store());
    let corpus = scratch.write("corpus/a.lab", "0\t10\tA\n10\t24\tB\n").with_file_name("");
    scratch.write("corpus/e.lab", "0\t10\tA\n");
    let mut window = Window::on(scratch);
    window.click("Study");
    window.click("Annotations: Annotate");
    window.click("Import annotations…");
    window.enter("Path of the annotations", corpus.to_str().unwrap());
    window.until(|window| window.shows("e.lab: no track has its name") && names(window) == ["A", "B"]);
    window.click("Close");

    let tracks = window.state().library.snapshot.catalog.tracks().to_vec();
    let select = |window: &Window, count| {
        window.state().outbox.send(Browse::Select(tracks[..count].iter().map(|track| track.id).collect()))
    };
    select(&window, 4);
    window.click("Compare");
    window.click("Same piece");
    window.find("d does not seem to be the same piece");
    window.click("Carry over");
    let boundaries_s = |window: &Window| -> Vec<Option<f64>> {
        let own = tracks.iter().map(|track| window.state().keeping.work.own(track));
        own.map(|own| own.annotations.sections.get(1).map(|section| (4.0 * section.span_s.start).round() / 4.0))
            .collect()
    };
    window.until(|window| boundaries_s(window) == [Some(10.0), Some(12.0), Some(8.0), None]);
    window.press(Modifiers::COMMAND, Key::Z);
    window.until(|window| boundaries_s(window) == [Some(10.0), None, None, None]);

    let fastest = window.within("tempo, BPM", 0.5, 0.05);
    window.drag(PointerButton::Primary, &[fastest]);
    let (title, position_s) = window.playing();
    let bar_s = grid(&window).nearest_s(1.25 * position_s, true).unwrap();
    assert!(
        title == "c" && (9.0..15.0).contains(&bar_s) && (1.25 * position_s - bar_s).abs() < 0.06,
        "{title} at {position_s}, for {bar_s}"
    );
    window.press(Modifiers::NONE, Key::X);
    // Against the true place, which the alignment finds to within two cells of 46 ms.
    assert!(window.playing().0 == "a" && (window.playing().1 - 1.25 * position_s).abs() < 0.1);
    window.click("Export Performances");
    window.click("Numbers (CSV)");
    assert!(String::from_utf8(window.saved("bars.csv")).unwrap().contains("\nc,3,"));

    select(&window, 2);
    window.until(|window| window.shows("Relative tempo of") && window.shows("Hear b"));
    assert!(!window.shows("Plot: "));
}
