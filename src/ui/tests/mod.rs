use std::io::Write;
use std::time::{Duration, Instant};

use egui::{Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};

use super::app::App;
use super::settings::Settings;
use super::start::{Start, Surroundings};
use super::state::State;
use crate::analysis::Pulse;
use crate::dsp::stats;
use crate::library::Track;
use crate::listening::Purpose;
use crate::testing::{Folder as Scratch, index, song};

struct Window {
    harness: Harness<'static, App>,
    scratch: Scratch,
}

const SONGS: [(&str, &str, f32); 5] = [
    ("Canción", "k.h.s.h.k.k.s.h.", 120.0),
    ("Faster", "k.h.s.h.k.k.s.h.", 128.0),
    ("Five", "khshk", 100.0),
    ("Jig", "k..h..s..", 140.0),
    ("Waltz", "k...s...s...", 90.0),
];

impl Window {
    fn on(scratch: Scratch) -> Self {
        let (library, data_folder) = (scratch.path("library.db"), scratch.path("data"));
        let start = Start { library, data_folder, prefers_demo: false, folders: Vec::new(), backup: None };
        let builder = Harness::builder().with_size([1440.0, 900.0]).allow_missing_glyphs().with_step_dt(0.02);
        let harness =
            builder.build_eframe(|creation| App::new(&creation.egui_ctx, None, start, Surroundings::Isolated));
        let mut window = Self { harness, scratch };
        window.until(|window| window.harness.state().state.is_some());
        window
    }

    /// On five songs and a broken file, with "Canción" selected and drawn.
    fn new() -> Self {
        let scratch = Scratch::new();
        for (seed, (title, pattern, bpm)) in (0..).zip(SONGS) {
            scratch.write_wav(format!("music/{title}.wav"), &song(seed, pattern, bpm, 16.0));
        }
        scratch.write("music/broken.mp3", "");
        // So that no second pass moves the rows while a test is clicking them.
        scratch.store().want_passages(true).unwrap();
        index(&scratch.store());
        let mut window = Self::on(scratch);
        ["Neighbour 1: Faster", "Self-similarity matrix"].iter().for_each(|label| _ = window.find(label));
        window
    }

    fn state(&self) -> &State {
        self.harness.state().state.as_ref().unwrap()
    }

    fn state_mut(&mut self) -> &mut State {
        self.harness.state_mut().state.as_mut().unwrap()
    }

    fn neighbours(&self) -> Vec<Track> {
        self.state().finder.neighbour_tracks(&self.state().library.snapshot.catalog)
    }

    #[track_caller]
    fn until(&mut self, holds: impl Fn(&Self) -> bool) {
        self.until_doing(|window| holds(window));
    }

    /// There is no deadline, since a busy machine can miss any. A long wait says where it is, for whoever sees a hang.
    #[track_caller]
    fn until_doing(&mut self, holds: impl Fn(&mut Self) -> bool) {
        let (started, mut place) = (Instant::now(), Some(std::panic::Location::caller()));
        self.harness.run_steps(2);
        while !holds(self) {
            if let Some(place) = place.take_if(|_| started.elapsed() > Duration::from_mins(2)) {
                // Unlike `eprintln!`, this is not held back until the test has ended.
                _ = writeln!(std::io::stderr(), "still waiting at {place}");
            }
            // Ever fewer frames, which would otherwise starve the indexer's threads at their lower priority.
            std::thread::sleep((started.elapsed() / 10).clamp(Duration::from_millis(5), Duration::from_millis(500)));
            self.harness.step();
        }
    }

    fn shows(&self, words: &str) -> bool {
        self.harness.query_all_by_label_contains(words).next().is_some()
    }

    #[track_caller]
    fn find<'a>(&'a mut self, label: &'a str) -> Node<'a> {
        self.until(|window| window.harness.query_all_by_label(label).next().is_some());
        // Panels and menus take a few frames to find their size.
        self.harness.run_steps(20);
        self.harness.query_all_by_label(label).next().unwrap()
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.find(label).click();
        self.harness.run_steps(2);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.harness.run_steps(2);
    }

    fn enter(&mut self, field: &str, text: &str) {
        self.find(field).focus();
        self.press(Modifiers::COMMAND, Key::A);
        self.find(field).type_text(text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn within(&mut self, label: &str, x: f32, y: f32) -> Pos2 {
        self.find(label).rect().lerp_inside(vec2(x, y))
    }

    /// One point is a click.
    fn drag(&mut self, button: PointerButton, path: &[Pos2]) {
        let press = |pos, pressed| egui::Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        self.harness.hover_at(path[0]);
        self.harness.event(press(path[0], true));
        path.iter().for_each(|&point| self.harness.hover_at(point));
        self.harness.event(press(path[path.len() - 1], false));
        self.harness.run_steps(2);
    }

    fn selected(&self) -> String {
        self.state().selection.first().map(Track::title).unwrap_or_default().into()
    }

    fn pulse_of(&self, track: &Track) -> Pulse {
        self.state().keeping.work.pulses.of(track)
    }

    /// Of the selected track.
    fn pulse(&self) -> Pulse {
        self.pulse_of(self.state().selection.first().unwrap())
    }

    fn playing(&self) -> (String, f64) {
        let now = self.state().transport.now().unwrap();
        (now.item.track.title().into(), now.position_s)
    }

    /// Plays this much, a frame of the window to every tenth of a second, and returns its level.
    fn listen(&mut self, seconds: usize) -> f32 {
        let mut heard = Vec::new();
        for _ in 0..10 * seconds {
            heard.extend(self.state_mut().transport.render(4410).into_flattened());
            self.harness.step();
        }
        stats::rms(&heard)
    }

    /// The titles in the list on the left.
    fn rows(&self) -> Vec<String> {
        let State { list, library, .. } = self.state();
        list.latest().tracks.iter().map(|&id| library.snapshot.catalog.get(id).unwrap().title().into()).collect()
    }

    fn queue(&self) -> Vec<String> {
        self.state().transport.queue.items().iter().map(|item| item.track.title().into()).collect()
    }

    fn saved(&mut self, name: &str) -> Vec<u8> {
        let path = self.scratch.path(name);
        self.enter("File to write", path.to_str().unwrap());
        self.until(|window| window.shows(&format!("Saved {}", path.display())));
        std::fs::read(path).unwrap()
    }
}

mod browsing;
mod feel;
mod inspecting;
mod keeping;
mod labels;
mod listening;
mod lists;
mod passages;
mod plots;
mod study;
mod undoing;
