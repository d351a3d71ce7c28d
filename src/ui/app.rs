//! Joins the state and the views to eframe.

use std::any::Any;
use std::path::PathBuf;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use egui::{Context, PointerButton, Popup, Ui};

use super::action::Browse;
use super::command::Command;
use super::desktop::Desktop;
use super::dialog::Dialog;
use super::opening::Opening;
use super::saving::Saving;
use super::settings::Settings;
use super::start::{Start, Surroundings};
use super::state::State;
use super::{dispatch, fitting, theme, views};

pub struct App {
    /// None until a library has opened.
    pub(super) state: Option<State>,
    opening: Option<Opening>,
    /// Why not even the demo could be opened.
    failure: Option<String>,
    /// Those that the window started with. The state has the present ones.
    first_settings: Settings,
    /// Files and folders that were dropped or opened together. They wait here for the library to be read.
    pub(super) files: (Sender<Vec<PathBuf>>, Receiver<Vec<PathBuf>>),
    surroundings: Surroundings,
    saving: Saving,
    pub(super) desktop: Option<Desktop>,
    /// egui drops the focus before a frame sees the key that did it, so that key must not count as a shortcut too.
    had_focus: bool,
    is_fitted: bool,
    /// Dropped after all the rest.
    pub(super) last_to_go: Option<Box<dyn Any>>,
}

impl App {
    pub fn new(
        context: &Context,
        storage: Option<&dyn eframe::Storage>,
        start: Start,
        surroundings: Surroundings,
    ) -> Self {
        theme::install(context);
        let settings: Settings =
            storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY)).unwrap_or_default();
        Self {
            state: None,
            opening: Some(Opening::begin(context, start, settings.clone(), surroundings)),
            failure: None,
            first_settings: settings,
            files: crossbeam_channel::unbounded(),
            surroundings,
            saving: Saving::default(),
            desktop: None,
            had_focus: false,
            is_fitted: surroundings != Surroundings::Desktop,
            last_to_go: None,
        }
    }

    /// None while another library is being opened too.
    fn shown_state(&mut self) -> Option<&mut State> {
        self.state.as_mut().filter(|_| self.opening.is_none())
    }

    fn finish_opening(&mut self) {
        let Some(outcome) = self.opening.as_ref().and_then(Opening::outcome) else { return };
        self.opening = None;
        match (outcome, &mut self.state) {
            (Ok(state), _) => {
                // Freeing a large library would cost a frame.
                let left = self.state.replace(state);
                std::thread::spawn(|| drop(left));
            }
            (Err(error), Some(state)) => state.notices.complain(&error),
            (Err(error), None) => {
                log::error!("{error:#}");
                self.failure = Some(format!("No library can be opened: {error:#}"));
            }
        }
    }

    fn take_input(&mut self, context: &Context) {
        let dropped = context.input(|input| input.raw.dropped_files.clone());
        if !dropped.is_empty() {
            _ = self.files.0.send(dropped.iter().map(|file| file.path().into()).collect());
            context.request_repaint();
        }
        let is_escaping = self.had_focus && context.input(|input| input.key_pressed(egui::Key::Escape));
        let Some(state) = self.state.as_ref().filter(|_| self.opening.is_none()) else {
            if !Command::take_pressed(context, |command| command == Command::Quit).is_empty() {
                context.send_viewport_cmd(egui::ViewportCommand::Close);
            }
            return;
        };
        let is_free = state.dialog.is_none() && !Popup::is_any_open(context) && !is_escaping;
        // A menu of corrections stays open after one, as does the list of work without a track.
        let may_undo = matches!(state.dialog, None | Some(Dialog::LostWork { .. }));
        let is_wanted = |command| is_free || (may_undo && matches!(command, Command::Undo | Command::Redo));
        Command::take_pressed(context, is_wanted).into_iter().for_each(|command| state.outbox.send(command));
        for (button, command) in [(PointerButton::Extra1, Command::Back), (PointerButton::Extra2, Command::Forward)] {
            if context.input(|input| input.pointer.button_pressed(button)) {
                state.outbox.send(command);
            }
        }
    }
}

impl Drop for App {
    fn drop(&mut self) {
        if let Some(state) = &mut self.state {
            dispatch::finish(state);
        }
    }
}

/// What a benchmark can wait for.
#[cfg(feature = "bench")]
#[derive(Clone, Copy)]
pub enum Shown {
    Library,
    Neighbours,
    Map,
    Families,
}

#[cfg(feature = "bench")]
impl App {
    pub fn shows(&self, shown: Shown) -> bool {
        self.state.as_ref().is_some_and(|state| match shown {
            Shown::Library => !state.list.latest().tracks.is_empty(),
            Shown::Neighbours => state.finder.neighbours().is_some(),
            Shown::Map => state.map.latest().is_some(),
            Shown::Families => state.families.are_found(),
        })
    }
}

impl eframe::App for App {
    /// Also runs while the window is hidden, which keeps the queue playing.
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        self.finish_opening();
        let Some(state) = self.state.as_mut().filter(|_| self.opening.is_none()) else { return };
        if let Some(desktop) = &self.desktop {
            desktop.forward_request(&state.outbox);
        }
        dispatch::update(state);
        if state.library.snapshot.is_loaded {
            self.files.1.try_iter().for_each(|paths| state.outbox.send(Browse::Open(paths)));
        }
        if let Some(desktop) = &mut self.desktop {
            desktop.announce(&state.transport, &state.outbox, &state.settings);
        }
        if let Some(start) = state.library.take_successor() {
            self.opening = Some(Opening::begin(context, start, state.settings.clone(), self.surroundings));
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let context = ui.ctx().clone();
        context.set_theme(self.state.as_ref().map_or(&self.first_settings, |state| &state.settings).theme);
        self.is_fitted = self.is_fitted || fitting::fit_to_screen(&context);
        self.take_input(&context);
        match self.shown_state() {
            Some(state) => views::window_ui(ui, state),
            None => views::blank_ui(ui, self.failure.as_deref().unwrap_or("Opening the library")),
        }
        if let Some(state) = self.state.as_ref().filter(|_| self.surroundings == Surroundings::Desktop) {
            self.saving.notice(&context, state.lasting_settings());
        }
        self.had_focus = context.memory(|memory| memory.focused().is_some());
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        let settings = self.state.as_ref().map_or_else(|| self.first_settings.clone(), State::lasting_settings);
        eframe::set_value(storage, eframe::APP_KEY, &settings);
        self.saving.mark_saved();
    }

    fn auto_save_interval(&self) -> Duration {
        self.saving.interval()
    }
}
