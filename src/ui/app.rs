//! Joins the state and the views to eframe.

use std::time::Duration;

use egui::{Context, PointerButton, Popup, Ui};

use super::command::Command;
use super::state::State;
use super::{Start, theme, views};

/// Whether the window may reach the sound device and the desktop's services.
#[derive(Clone, Copy, PartialEq)]
pub enum Surroundings {
    Desktop,
    #[cfg(any(test, feature = "bench"))]
    Isolated,
}

pub struct App {
    pub(super) state: State,
    #[cfg(target_os = "linux")]
    desktop: Option<super::desktop::Desktop>,
    /// egui drops the focus before a frame sees the key that did it, so that key must not count as a shortcut too.
    had_focus: bool,
}

impl App {
    pub fn new(
        context: &Context,
        storage: Option<&dyn eframe::Storage>,
        start: Start,
        surroundings: Surroundings,
    ) -> anyhow::Result<Self> {
        theme::install(context);
        let settings = storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY)).unwrap_or_default();
        Ok(Self {
            state: State::new(context, start, settings, surroundings)?,
            #[cfg(target_os = "linux")]
            desktop: (surroundings == Surroundings::Desktop).then(|| super::desktop::Desktop::connect(context)),
            had_focus: false,
        })
    }

    fn take_input(&mut self, context: &Context) {
        let is_escaping = self.had_focus && context.input(|input| input.key_pressed(egui::Key::Escape));
        if self.state.dialog.is_none() && !Popup::is_any_open(context) && !is_escaping {
            Command::take_pressed(context).into_iter().for_each(|command| self.state.run(command));
        }
        for (button, command) in [(PointerButton::Extra1, Command::Back), (PointerButton::Extra2, Command::Forward)] {
            if context.input(|input| input.pointer.button_pressed(button)) {
                self.state.run(command);
            }
        }
        for file in context.input(|input| input.raw.dropped_files.clone()) {
            self.state.take_dropped(file.path().into());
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
}

#[cfg(feature = "bench")]
impl App {
    pub fn shows(&self, shown: Shown) -> bool {
        match shown {
            Shown::Library => !self.state.listing.latest().is_empty(),
            Shown::Neighbours => self.state.finder.neighbours().is_some(),
            Shown::Map => !self.state.atlas.is_laying_out(),
        }
    }
}

impl eframe::App for App {
    /// Also runs while the window is hidden, which keeps the queue playing.
    fn logic(&mut self, _: &Context, _: &mut eframe::Frame) {
        #[cfg(target_os = "linux")]
        if let Some(desktop) = &mut self.desktop {
            desktop.exchange(&mut self.state);
        }
        self.state.update();
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let context = ui.ctx().clone();
        context.set_theme(self.state.settings.theme);
        self.take_input(&context);
        views::window_ui(ui, &mut self.state);
        // What this frame asked for must not wait for another, which an idle window never draws.
        self.state.update();
        self.had_focus = context.memory(|memory| memory.focused().is_some());
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, eframe::APP_KEY, &self.state.lasting_settings());
    }

    fn auto_save_interval(&self) -> Duration {
        Duration::from_secs(20)
    }
}
