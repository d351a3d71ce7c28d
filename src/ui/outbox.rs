//! How actions reach the dispatcher.

use std::thread;

use crossbeam_channel::{Receiver, Sender};
use egui::Context;

use super::action::{Action, Listen, Show};
use super::command::{Command, TrackCommand};
use super::dialog::{Dialog, LabelEntry, Named};
use super::export::Export;
use super::worker::contained;
use crate::library::{Track, TrackId};
use crate::work::Entry;

pub struct Outbox {
    pub context: Context,
    /// The commands that make no sense at present, whose buttons are greyed.
    pub unavailable: Vec<Command>,
    /// The names of the changes that would be undone and redone next.
    pub undoing: Option<String>,
    pub redoing: Option<String>,
    sender: Sender<Action>,
    receiver: Receiver<Action>,
}

impl Outbox {
    pub fn new(context: &Context) -> Self {
        let (sender, receiver) = crossbeam_channel::unbounded();
        Self { context: context.clone(), unavailable: Vec::new(), undoing: None, redoing: None, sender, receiver }
    }

    pub fn offers(&self, command: Command) -> bool {
        !self.unavailable.contains(&command)
    }

    /// In a menu, where undoing and redoing name their change.
    pub fn text(&self, command: Command) -> String {
        let names = [(Command::Undo, &self.undoing), (Command::Redo, &self.redoing)];
        let name = names.into_iter().find_map(|(named, name)| name.as_ref().filter(|_| named == command));
        name.map_or_else(|| command.text().into(), |name| format!("{} {name}", command.text()))
    }

    /// It takes effect in the next frame, which follows at once.
    pub fn send(&self, action: impl Into<Action>) {
        _ = self.sender.send(action.into());
        self.context.request_repaint();
    }

    pub fn on_track(&self, command: TrackCommand, track: &Track) {
        self.send(Action::OnTrack(command, track.clone().into()));
    }

    pub fn play_from(&self, track: &Track, start_s: f64) {
        self.send(Listen::From { track: track.clone().into(), start_s });
    }

    pub fn offer_export(&self, export: Export) {
        self.send(Show::Dialog(Dialog::Export(export.into())));
    }

    pub fn offer_playlists(&self, tracks: &[Track], suggestion: &str) {
        self.send(Show::Dialog(Dialog::naming(Named::Entries(tracks.iter().map(Entry::of).collect()), suggestion)));
    }

    pub fn offer_labels(&self, tracks: Vec<TrackId>) {
        self.send(Show::Dialog(Dialog::Labels(LabelEntry { tracks, ..LabelEntry::default() })));
    }

    /// From the open dialog, which has then done its job.
    pub fn send_and_close(&self, action: impl Into<Action>) {
        self.send(Action::All(vec![Show::NoDialog.into(), action.into()]));
    }

    /// Runs a job on a thread of its own, then sends what it asks for, or shows its error. `doing` is for the log.
    pub fn in_background(
        &self,
        doing: &'static str,
        job: impl FnOnce() -> anyhow::Result<Option<Action>> + Send + 'static,
    ) {
        let (sender, context) = (self.sender.clone(), self.context.clone());
        thread::spawn(move || {
            if let Some(action) = contained(doing, job).unwrap_or_else(|error| Some(Show::Failure(error).into())) {
                _ = sender.send(action);
                context.request_repaint();
            }
        });
    }

    pub fn is_empty(&self) -> bool {
        self.receiver.is_empty()
    }

    pub fn take(&mut self) -> Option<Action> {
        self.receiver.try_recv().ok()
    }
}
