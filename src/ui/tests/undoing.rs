//! The one history, work without a track, and backups.

use super::*;
use crate::annotations::{self, Marked, SectionEdit, Tier};
use crate::testing::{correct_tempo, tempi_bpm};
use crate::ui::settings::Tab;
use crate::work::{Edit, Work};

impl Window {
    fn until_bpm(&mut self, bpm: f32) {
        self.until(|window| window.pulse().bpm.unwrap().round() == bpm);
    }

    fn correct_to_two_thirds(&mut self) {
        self.harness.get_by_label_contains("Tempo: 1").click();
        self.click("2/3");
        self.until_bpm(80.0);
        self.press(Modifiers::NONE, Key::Escape);
    }

    /// Waits until the window has said so.
    fn undo(&mut self, name: &str) {
        self.press(Modifiers::COMMAND, Key::Z);
        self.until(|window| window.shows(name));
    }

    fn work(&self) -> &Work {
        &self.state().keeping.work
    }
}

#[test]
fn changes_of_every_kind_are_undone_in_order_where_they_were_made_and_redone() {
    let mut window = Window::new();
    window.click("Add the list to a playlist…");
    window.enter("Name of a new playlist", "Evening");
    window.find("Showing: Evening");
    window.correct_to_two_thirds();
    window.click("Study");
    window.until(|window| window.shows("Found beat"));
    window.click("Spectrogram");
    window.press(Modifiers::NONE, Key::S);
    let sections =
        |window: &Window| window.work().own(window.state().selection.first().unwrap()).annotations.sections.len();
    window.until(|window| sections(window) == 2);
    window.click("Explore");
    window.click("Entry 2: Faster");
    window.until(|window| window.selected() == "Faster");

    window.click("Menu");
    window.until(|window| window.shows("Undo splitting a section"));
    window.press(Modifiers::NONE, Key::Escape);
    window.undo("Undid splitting a section");
    assert_eq!((&*window.selected(), window.state().settings.tab, sections(&window)), ("Canción", Tab::Explore, 0));
    window.find("Guessed section A at 0:00");
    window.undo("Undid correcting the tempo");
    assert_eq!((window.pulse().bpm.unwrap().round(), window.work().playlists().len()), (120.0, 1));
    window.undo("Undid creating \"Evening\"");
    assert!(window.work().playlists().is_empty());

    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    window.find("Showing: Evening");
    window.press(Modifiers::COMMAND, Key::Y);
    window.until_bpm(80.0);
    assert_eq!(sections(&window), 0);
}

#[test]
fn replacing_and_clearing_the_queue_are_undone() {
    let mut window = Window::new();
    window.click("Add the list to a playlist…");
    window.enter("Name of a new playlist", "Evening");
    window.click("Play this list");
    let whole = window.queue();
    window.find("Search").focus();
    window.find("Search").type_text("bpm:115-139");
    window.until(|window| window.state().list.latest().tracks.len() == 2);
    window.click("Play this list");
    window.until(|window| window.queue() == ["Faster"]);
    window.undo("Undid replacing the queue");
    assert_eq!(window.queue(), whole);
    window.click("Clear the queue");
    assert!(window.queue().is_empty());
    window.undo("Undid clearing the queue");
    assert_eq!((window.queue(), whole.len()), (whole, 4));
}

#[test]
fn an_undo_leaves_what_a_command_has_changed_and_says_so() {
    let mut window = Window::new();
    window.correct_to_two_thirds();
    correct_tempo(&window.scratch.store(), 0, 99.0);
    window.until_bpm(99.0);
    window.undo("Cannot undo correcting the tempo");
    assert_eq!(tempi_bpm(&window.scratch.store())[0], 99.0);
}

#[test]
fn edits_that_wait_for_a_busy_library_are_written_when_the_window_closes() {
    let mut window = Window::new();
    let other = rusqlite::Connection::open(window.scratch.path("library.db")).unwrap();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    let track = window.state().selection.first().unwrap().clone();
    for count in 0..50 {
        let note = annotations::Edit::AddNote(Marked::new(1.0..1.0, &format!("{count}")));
        window.state().outbox.send(Edit::Annotate(track.clone().into(), vec![note]));
    }
    window.harness.step();
    let Window { harness, scratch } = window;
    drop(other);
    drop(harness);
    assert_eq!(Work::read(&scratch.store()).unwrap().own(&track).annotations.notes.len(), 50);
}

#[test]
fn work_that_has_lost_its_track_is_exported_discarded_brought_back_and_given_away() {
    let scratch = Scratch::new();
    let [old, _] = [(1, "Old"), (2, "Other")]
        .map(|(seed, title)| scratch.write_wav(format!("music/{title}.wav"), &song(seed, "k.s.", 120.0, 8.0)));
    let store = scratch.store();
    index(&store);
    correct_tempo(&store, 0, 61.0);
    let section = annotations::Edit::Sections(Tier::Section, SectionEdit::Add(Marked::new(1.0..3.0, "Verse")));
    store.apply(Edit::Annotate(store.catalog().unwrap().tracks()[0].clone().into(), vec![section])).unwrap();
    std::fs::remove_file(old).unwrap();
    index(&store);

    let mut window = Window::on(scratch);
    window.click("Work on 1 lost track");
    window.find("61 BPM, 1 section");
    window.click("Export its annotations…");
    assert_eq!(window.saved("kept.txt"), b"1.000000\t3.000000\tVerse\n");
    window.click("Work on 1 lost track");
    window.click("Discard this work");
    window.find("All your work has its track.");
    window.undo("Undid discarding work");
    window.click("Track: Give to");
    window.find("Find a track").type_text("other");
    window.harness.run_steps(20);
    window
        .harness
        .query_all_by_label("Other")
        .find(|node| node.accesskit_node().role() != egui::Role::Label && node.rect().left() > 400.0)
        .unwrap()
        .click();
    window.find("All your work has its track.");
    assert_eq!(tempi_bpm(&store)[1], 61.0);
}

#[test]
fn a_backup_is_made_and_restored_and_the_restore_is_taken_back() {
    let mut window = Window::new();
    let open_backups = |window: &mut Window| ["Menu", "Backups…"].iter().for_each(|label| window.click(label));
    open_backups(&mut window);
    window.click("Back up…");
    window.saved("backup.db");
    window.correct_to_two_thirds();

    open_backups(&mut window);
    window.click("Restore from a file…");
    window.enter("Path of a backup", window.scratch.path("backup.db").to_str().unwrap());
    window.until(|window| window.shows("Restored backup.db") && window.selected() == "Canción");
    window.until_bpm(120.0);
    open_backups(&mut window);
    window.click("Restore: The library before a restore");
    window.until(|window| window.shows("Restored library-replaced") && window.selected() == "Canción");
    window.until_bpm(80.0);
}

#[test]
fn a_swing_is_corrected_and_halving_the_grid_keeps_the_downbeat() {
    let mut window = Window::new();
    let downbeats_s = |window: &Window| -> Vec<f64> {
        let grid = window.state().inspection.grid.of(window.state().selection.first().unwrap()).unwrap_or_default();
        grid.beats.iter().filter(|beat| beat.position == 1).map(|beat| beat.time_s).collect()
    };
    window.until(|window| !downbeats_s(window).is_empty());
    let moved_s = downbeats_s(&window)[1] + 0.5;
    let has_it = |window: &Window| downbeats_s(window).iter().any(|time_s| (time_s - moved_s).abs() < 0.03);
    window.click("Metre: 4/4, straight");
    window.click("Triplets");
    window.until(|window| window.pulse().swing == Some(2.0));
    window.click("A beat later");
    window.until(has_it);
    let corrected_s = window.work().own(window.state().selection.first().unwrap()).corrections.downbeat_s.unwrap();
    window.press(Modifiers::NONE, Key::Escape);
    window.harness.get_by_label_contains("Tempo: 1").click();
    window.click("Halve");
    window.until(|window| (3..6).contains(&downbeats_s(window).len()));
    assert!(downbeats_s(&window).iter().any(|time_s| (time_s - corrected_s).abs() < 0.03));
}
