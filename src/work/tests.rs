use std::fs;

use super::history::History;
use super::*;
use crate::annotations::{self, Annotations, BeatEdit, Marked, OwnBeat, SectionEdit, Tier};
use crate::library::{Store, Track};
use crate::testing::{Folder as Scratch, index, song};

mod following;
mod importing;
mod labels;
mod pulse;
mod undoing;

fn tune(seed: u64) -> Vec<f32> {
    song(seed, "k.h.s.h.k.k.s.h.", 120.0, 24.0)
}

struct Library {
    scratch: Scratch,
    store: Store,
}

impl Library {
    fn of(music: &[(&str, Vec<f32>)]) -> Self {
        let scratch = Scratch::new();
        music.iter().for_each(|(title, samples)| _ = scratch.write_wav(format!("music/{title}.wav"), samples));
        let store = scratch.store();
        index(&store);
        Self { scratch, store }
    }

    fn track(&self, title: &str) -> Track {
        self.store.catalog().unwrap().tracks().iter().find(|track| track.title() == title).unwrap().clone()
    }

    fn work(&self) -> Work {
        Work::read(&self.store).unwrap()
    }

    fn own(&self, title: &str) -> Own {
        Own::clone(&self.work().own(&self.track(title)))
    }

    /// With the upkeep that follows it.
    fn apply(&self, edit: Edit) -> Step {
        let Outcome::Made(step) = self.store.apply(edit).unwrap() else { panic!("it changed nothing") };
        self.work().tend_all(&self.store, &self.store.catalog().unwrap());
        step
    }

    fn correcting(&self, title: &str, correction: Correction) -> Edit {
        Edit::Correct(self.track(title).into(), correction)
    }

    fn marking(&self, title: &str, edit: annotations::Edit) -> Edit {
        Edit::Annotate(self.track(title).into(), vec![edit])
    }

    fn listing(&self, name: &str, titles: &[&str]) -> Edit {
        let entries = titles.iter().map(|title| Entry::of(&self.track(title))).collect();
        Edit::NewPlaylist { name: name.into(), search: None, entries }
    }

    fn labelling(&self, name: &str, verdict: Verdict, titles: &[&str]) -> Edit {
        let tracks: Vec<Track> = titles.iter().map(|title| self.track(title)).collect();
        Edit::Label(LabelEdit::set(self.work().labels.named(name).unwrap(), verdict, &tracks))
    }

    fn labels(&self, title: &str) -> Vec<String> {
        self.work().labels.of(&self.track(title)).map(Label::to_string).collect()
    }

    /// Of the first playlist, without those that lead to no track.
    fn listed(&self) -> Vec<String> {
        let (work, catalog) = (self.work(), self.store.catalog().unwrap());
        let tracks = work.playlists()[0].entries.iter().filter_map(|entry| entry.track(&catalog));
        tracks.map(|track| track.title().into()).collect()
    }

    fn lost(&self) -> Vec<Lost> {
        lost_work(&self.store, &self.store.catalog().unwrap(), &self.work()).unwrap()
    }

    fn remove(&self, title: &str) {
        fs::remove_file(self.scratch.path(format!("music/{title}.wav"))).unwrap();
    }
}

fn section(start_s: f64, end_s: f64) -> annotations::Edit {
    annotations::Edit::Sections(Tier::Section, SectionEdit::Add(Marked::new(start_s..end_s, "Verse")))
}
