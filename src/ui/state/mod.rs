//! Everything that the window shows, and the workers that keep it fresh. Nothing here draws.

mod atlas;
mod bench;
mod commands;
mod comparison;
mod covers;
mod curves;
mod export;
mod finder;
mod librarian;
mod listening;
mod listing;
mod pane;
mod selection;
mod tapper;
mod transport;

use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use egui::Context;

use super::settings::Settings;
use super::worker::contained;
use super::{Start, Surroundings};
use crate::demo::{self, Demo};
use crate::library::{Folder, Store, Track, TrackId};
use crate::methods::Method;
pub use atlas::{Atlas, Legend, Painted};
pub use bench::Bench;
pub use comparison::{Comparison, MOST_IN_MATRIX, Standing};
pub use curves::{Curves, Drawn};
pub use export::{Export, Form, Source, typed_path};
pub use finder::{Finder, Restriction};
pub use librarian::{Librarian, Snapshot};
pub use pane::Pane;
pub use selection::Selection;
pub use transport::{Purpose, Transport};

const NOTICE_TIME: Duration = Duration::from_secs(6);

pub struct Notice {
    pub text: String,
    /// An error stays until it is dismissed.
    pub expiry: Option<Instant>,
}

pub enum Dialog {
    Folders { typed: String, error: Option<String> },
    Problems,
    Shortcuts,
    Export(Export),
    Enlarged { slot: usize },
}

#[derive(Clone, Copy, PartialEq)]
pub enum SideList {
    Neighbours,
    Queue,
}

type Reply = Box<dyn FnOnce(&mut State) + Send>;

pub struct State {
    pub settings: Settings,
    pub is_demo: bool,
    pub library: Librarian,
    pub listing: listing::Listing,
    pub covers: covers::Covers,
    pub selection: Selection,
    pub finder: Finder,
    pub bench: Bench,
    pub comparison: Comparison,
    pub atlas: Atlas,
    pub transport: Transport,
    pub tapper: tapper::Tapper,
    pub side_list: SideList,
    pub dialog: Option<Dialog>,
    pub notices: Vec<Notice>,
    pub context: Context,
    start: Start,
    surroundings: Surroundings,
    replies: (Sender<Reply>, Receiver<Reply>),
}

impl State {
    /// Opens the user's library, or the demo if that has no folders yet or cannot be opened.
    pub fn new(context: &Context, start: Start, settings: Settings, around: Surroundings) -> anyhow::Result<Self> {
        let open_own = || {
            let store = Store::open(&start.library)?;
            start.folders.iter().try_for_each(|folder| store.add_folder(folder))?;
            anyhow::Ok(if store.folders()?.is_empty() { None } else { Some(store) })
        };
        let wants_own = !start.folders.is_empty() || (!start.prefers_demo && start.library.exists());
        let (own, failure) = match wants_own.then(open_own).transpose() {
            Ok(own) => (own.flatten(), None),
            Err(error) => (None, Some(error)),
        };
        let (is_demo, demo) = (own.is_none(), Demo::within(&start.data_folder));
        let store = own.map_or_else(|| demo.store(), Ok)?;
        let mut state = Self {
            settings,
            is_demo,
            listing: listing::Listing::new(context),
            covers: covers::Covers::new(context),
            selection: Selection::default(),
            finder: Finder::new(context, store.reopen()?),
            bench: Bench::new(context, store.reopen()?),
            comparison: Comparison::new(context, &store)?,
            atlas: Atlas::new(context),
            transport: Transport::new(context, around),
            library: Librarian::start(context, store)?,
            tapper: tapper::Tapper::default(),
            side_list: SideList::Neighbours,
            dialog: None,
            notices: Vec::new(),
            context: context.clone(),
            start: Start { folders: Vec::new(), ..start },
            surroundings: around,
            replies: crossbeam_channel::unbounded(),
        };
        failure.into_iter().for_each(|error| state.complain(&error));
        if is_demo {
            state.in_background(move || demo.render(), |state, ()| state.library.rescan());
        }
        Ok(state)
    }

    /// Runs a job once, then hands its result to `finish` on the window's thread, or shows its error.
    pub fn in_background<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> anyhow::Result<T> + Send + 'static,
        finish: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        let (replies, context) = (self.replies.0.clone(), self.context.clone());
        thread::spawn(move || {
            let result = contained(job);
            _ = replies.send(Box::new(move |state: &mut Self| match result {
                Ok(value) => finish(state, value),
                Err(error) => state.complain(&error),
            }));
            context.request_repaint();
        });
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.post(Notice { text: text.into(), expiry: Some(Instant::now() + NOTICE_TIME) });
    }

    pub fn complain(&mut self, error: &anyhow::Error) {
        self.post(Notice { text: format!("{error:#}"), expiry: None });
    }

    fn post(&mut self, notice: Notice) {
        self.notices.retain(|known| known.text != notice.text && known.expiry.is_none());
        self.notices.push(notice);
        self.context.request_repaint();
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.library.snapshot.clone()
    }

    pub fn track(&self, id: TrackId) -> Option<&Track> {
        self.library.snapshot.catalog.get(id).or(self.selection.guest.as_ref().filter(|guest| guest.id == id))
    }

    pub fn tracks(&self, ids: impl IntoIterator<Item = TrackId>) -> Vec<Track> {
        ids.into_iter().filter_map(|id| self.track(id).cloned()).collect()
    }

    pub fn selected(&self) -> Option<&Track> {
        self.track(*self.selection.tracks.first()?)
    }

    pub fn selected_tracks(&self) -> Vec<Track> {
        self.tracks(self.selection.tracks.iter().copied())
    }

    /// The track whose curves are laid over the selected one's.
    pub fn partner(&self) -> Option<&Track> {
        self.track(self.selection.partner.or(self.selection.tracks.get(1).copied())?)
    }

    pub fn update(&mut self) {
        while let Ok(reply) = self.replies.1.try_recv() {
            reply(self);
        }
        self.library.update().iter().for_each(|error| self.complain(error));
        self.listing.update(&self.library.snapshot, self.settings.order);
        if self.selected().is_none() {
            self.choose_first_selection();
        }
        self.finder.update(&self.snapshot(), &self.selected_tracks(), self.selection.groove_s.clone(), &self.settings);
        self.keep_playing();
        self.covers.update();
        self.notices.retain(|notice| notice.expiry.is_none_or(|expiry| expiry > Instant::now()));
        if let Some(expiry) = self.notices.iter().find_map(|notice| notice.expiry) {
            self.context.request_repaint_after(expiry.saturating_duration_since(Instant::now()));
        }
    }

    /// What was selected last time, or else the demo's opening piece, or else the first track that has been read.
    fn choose_first_selection(&mut self) {
        let snapshot = self.snapshot();
        let Some(rows) = self.listing.rows().filter(|_| self.selection.needs_choosing_in(&snapshot)) else { return };
        let ready = || rows.iter().filter_map(|&id| snapshot.catalog.get(id)).filter(|track| track.span_s.is_some());
        let at = |address: &String| ready().find(|track| track.address().to_string_lossy() == **address);
        let opening = ready().find(|track| self.is_demo && track.title() == demo::FIRST_TITLE);
        let is_waiting = self.is_demo && ready().count() < demo::PIECES;
        let first = ready().find(|track| track.is_online).filter(|_| !is_waiting);
        let mut chosen: Vec<&Track> = self.settings.selected.iter().filter_map(at).collect();
        chosen.extend(opening.or(first).filter(|_| chosen.is_empty()));
        self.selection.choose(chosen.iter().map(|track| track.id).collect());
        self.listing.reveals_selection = true;
    }

    pub fn lasting_settings(&self) -> Settings {
        let addresses = self.selection.tracks.iter().take(MOST_IN_MATRIX).filter_map(|&id| self.track(id));
        let selected = addresses.map(|track| track.address().to_string_lossy().into()).collect();
        Settings { selected, ..self.settings.clone() }
    }

    pub fn select(&mut self, tracks: Vec<TrackId>) {
        if let Some(track) = tracks.first().and_then(|&id| self.track(id)).filter(|track| track.span_s.is_none()) {
            self.library.indexer.control.hurry(&track.path);
        }
        self.selection.choose(tracks);
    }

    pub fn explore(&mut self, track: TrackId) {
        self.select(vec![track]);
        (self.listing.reveals_selection, self.side_list) = (true, SideList::Neighbours);
    }

    pub fn choose_method(&mut self, method: &'static Method) {
        self.settings.method.0 = method;
        self.settings.balance = method.balance.unwrap_or(self.settings.balance);
        if !self.library.snapshot.has_method(method) {
            self.library.edit_and_scan(|store| store.request_method(method));
            self.tell(format!("{} is turned on, and fills in as tracks are analysed for it", method.title));
        }
    }

    pub fn correct_tempo(&mut self, bpm: Option<f32>) {
        if let Some(recording) = self.selected().and_then(Track::recording_id) {
            let bpm = bpm.map(|bpm| (10.0 * bpm).round() / 10.0);
            self.library.edit(move |store| store.correct_tempo(recording, bpm));
        }
    }

    /// A folder always goes to the user's own library, which takes the demo's place.
    pub fn add_folder(&mut self, folder: Folder) {
        if self.is_demo {
            self.reopen(Start { folders: vec![folder], ..self.start.clone() });
        } else {
            self.library.edit_and_scan(move |store| store.add_folder(&folder));
        }
    }

    pub fn has_own_library(&self) -> bool {
        !self.is_demo || (self.start.prefers_demo && self.start.library.exists())
    }

    pub fn switch_library(&mut self) {
        self.reopen(Start { prefers_demo: !self.is_demo, ..self.start.clone() });
    }

    fn reopen(&mut self, start: Start) {
        match Self::new(&self.context, start, self.settings.clone(), self.surroundings) {
            Ok(state) => *self = state,
            Err(error) => self.complain(&error),
        }
        self.context.request_repaint();
    }

    /// A folder joins the library. A file becomes the query without joining it.
    pub fn take_dropped(&mut self, path: PathBuf) {
        if let Ok(folder) = Folder::new(&path, false) {
            return self.add_folder(folder);
        }
        let snapshot = self.snapshot();
        let read = move || match snapshot.catalog.find(&path) {
            Some(known) => Ok(known.clone()),
            None => anyhow::Context::with_context(Track::outside(&path), || path.display().to_string()),
        };
        self.in_background(read, |state, track| {
            let id = track.id;
            if id == TrackId::OUTSIDE {
                state.selection.welcome(track);
            }
            state.explore(id);
        });
    }

    pub fn show_in_folder(&self, path: PathBuf) {
        let show =
            move || anyhow::Context::with_context(opener::reveal(&path), || format!("cannot show {}", path.display()));
        self.in_background(show, |_, ()| ());
    }
}
