use super::*;
use crate::ui::action::{Action, Show};
use crate::ui::dialog::Dialog;
use crate::work::{Edit, Work};

impl Window {
    fn marked(&self) -> Vec<String> {
        let State { selection, library, .. } = self.state();
        library.snapshot.catalog.cloned(selection.ids().to_vec()).iter().map(|track| track.title().into()).collect()
    }

    /// To a place that may only appear once the drag has begun, and this far down it.
    fn carry(&mut self, row: &str, target: &str, height: f32) {
        let from = self.within(row, 0.4, 0.5);
        let press = |pos, pressed| egui::Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.harness.hover_at(from);
        self.harness.event(press(from, true));
        self.harness.hover_at(from + vec2(20.0, 0.0));
        let to = self.within(target, 0.4, height);
        self.harness.hover_at(to);
        self.harness.event(press(to, false));
        self.harness.run_steps(2);
    }
}

#[test]
fn the_keys_mark_rows_which_drag_together_to_the_queue_and_a_playlist_and_are_deleted_there() {
    let mut window = Window::new();
    for (modifiers, key, marked) in [
        (Modifiers::NONE, Key::End, &["Waltz"][..]),
        (Modifiers::SHIFT, Key::PageUp, &["Waltz", "Jig", "Five", "Faster", "Canción"]),
        (Modifiers::NONE, Key::PageDown, &["Waltz"]),
        (Modifiers::COMMAND, Key::A, &["Waltz", "Canción", "Faster", "Five", "Jig"]),
        (Modifiers::NONE, Key::Home, &["Canción"]),
        (Modifiers::SHIFT, Key::ArrowDown, &["Canción", "Faster"]),
        (Modifiers::SHIFT, Key::ArrowDown, &["Canción", "Faster", "Five"]),
        (Modifiers::NONE, Key::Delete, &["Canción", "Faster", "Five"]),
    ] {
        window.press(modifiers, key);
        assert_eq!(window.marked(), marked, "{key:?}");
    }
    window.carry("Faster", "Drop on The queue", 0.5);
    window.click("Queue");
    window.carry("Waltz", "Queued 2: Faster", 0.2);
    assert_eq!(window.queue(), ["Canción", "Waltz", "Faster", "Five"]);
    window.click("Queued 1: Canción");
    window.press(Modifiers::SHIFT, Key::ArrowDown);
    window.carry("Queued 2: Waltz", "Queued 3: Faster", 0.8);
    assert_eq!(window.queue(), ["Faster", "Canción", "Waltz", "Five"]);
    window.press(Modifiers::NONE, Key::Delete);
    assert_eq!(window.queue(), ["Faster", "Five"]);

    window.carry("Faster", "Drop on A new playlist…", 0.5);
    window.enter("Name of a new playlist", "Evening");
    window.find("Entry 3: Five");
    window.carry("Queued 1: Faster", "Entry 3: Five", 0.8);
    window.click("Entry 4: Faster");
    window.press(Modifiers::SHIFT, Key::ArrowUp);
    window.carry("Entry 4: Faster", "Entry 1: Canción", 0.2);
    window.click("Entry 4: Faster");
    assert_eq!(window.rows(), ["Five", "Faster", "Canción", "Faster"]);
    window.press(Modifiers::NONE, Key::Delete);
    window.until(|window| window.rows() == ["Five", "Faster", "Canción"] && window.shows("0:48"));
}

#[test]
fn the_table_sorts_by_its_headings_and_an_empty_list_says_why() {
    let mut window = Window::new();
    window.click("Widen the list into a table");
    window.click("Column Tempo");
    window.click("Column Tempo");
    let tempi = |window: &Window| -> Vec<f32> {
        let tracks = window.state().library.snapshot.catalog.cloned(window.state().list.latest().tracks.clone());
        tracks.iter().map(|track| -window.pulse_of(track).bpm.unwrap()).collect()
    };
    window.until(|window| tempi(window).is_sorted() && window.state().list.rows().is_some());
    assert!(!window.shows("Self-similarity matrix"));
    for (search, words) in [("bpm:abc", "bpm:abc cannot be read"), ("jig waltz", "Leave out waltz for 1 track")] {
        window.enter("Search", search);
        window.until(|window| window.shows(words));
    }
    window.enter("Search", "-a -five");
    window.until(|window| window.selected() == "Jig");
    window.press(Modifiers::NONE, Key::Num6);
    window.find("Self-similarity matrix");
}

#[test]
fn an_opened_playlist_shows_what_is_missing_which_is_found_and_copied_to_a_folder() {
    let mut window = Window::new();
    let list = window.scratch.write("Evening.m3u", "music/Five.wav\nelsewhere/07 - jig.mp3\n");
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::O);
    window.enter("Path of a file", list.to_str().unwrap());
    window.click("1 missing");
    window.click("Entry 2: Find");
    window.harness.run_steps(20);
    window.harness.get_all_by_label("Jig").last().unwrap().click();
    window.until(|window| window.rows() == ["Five", "Jig"] && !window.shows("missing"));
    window.click("More for this list");
    window.click("Copy to a folder…");
    let stick = window.scratch.path("stick");
    window.enter("Folder to copy to", stick.to_str().unwrap());
    window.until(|window| window.shows("Copied 2 tracks"));
    assert!(stick.join("Evening/02 Jig.wav").exists());
}

#[test]
fn a_job_that_ends_leaves_the_open_dialog_alone() {
    let mut window = Window::new();
    window.click("Add the list to a playlist…");
    window.find("Name of a new playlist");
    let edit = Edit::NewPlaylist { name: "Imported".into(), search: None, entries: Vec::new() };
    window.state().outbox.send(Action::All(vec![edit.into(), Show::DialogInTurn(Dialog::Backups(Vec::new())).into()]));
    window.find("Showing: Imported");
    window.enter("Name of a new playlist", "Typed");
    window.find("Backups");
    window.until(|window| Work::read(&window.scratch.store()).unwrap().playlists().len() == 2);
}

#[test]
fn a_side_panel_regains_its_width_after_a_small_window() {
    let mut window = Window::new();
    let edge = window.within("Edge of the left panel", 0.5, 0.5);
    window.drag(PointerButton::Primary, &[edge, edge + vec2(20.0, 0.0), egui::pos2(450.0, edge.y)]);
    let widths = [vec2(1024.0, 640.0), vec2(1440.0, 900.0)].map(|size| {
        window.harness.set_size(size);
        window.within("Edge of the left panel", 0.5, 0.5).x.round()
    });
    assert!(widths[0] < 280.0 && widths[1] == 450.0, "{widths:?}");
}
