//! Opens a library off the window's thread, since checking and migrating it take time, and a drive may be slow to wake.

use std::path::Path;
use std::thread;

use crossbeam_channel::Receiver;
use egui::Context;

use super::action::{Change, Show};
use super::settings::Settings;
use super::start::{Start, Surroundings};
use super::state::{OpenLibrary, State};
use super::worker::contained;
use crate::demo::Demo;
use crate::library::{self, Store, StoreError};

pub struct Opening(Receiver<anyhow::Result<State>>);

impl Opening {
    pub fn begin(context: &Context, start: Start, settings: Settings, surroundings: Surroundings) -> Self {
        let ((sender, receiver), context) = (crossbeam_channel::bounded(1), context.clone());
        thread::spawn(move || {
            _ = sender.send(contained("opening the library", || open(&context, start, settings, surroundings)));
            context.request_repaint();
        });
        Self(receiver)
    }

    pub fn outcome(&self) -> Option<anyhow::Result<State>> {
        self.0.try_recv().ok()
    }
}

/// None if it is not wanted or has no folders.
fn own_store(start: &Start) -> Result<Option<Store>, StoreError> {
    if start.folders.is_empty() && (start.prefers_demo || !start.library.exists()) {
        return Ok(None);
    }
    let store = Store::open(&start.library)?;
    start.folders.iter().try_for_each(|folder| store.add_folder(folder))?;
    Ok(if store.folders()?.is_empty() { None } else { Some(store) })
}

/// Returns what to tell the user.
fn restore(library: &Path, backup: &Path) -> anyhow::Result<String> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let kept = library::restore(library, backup)?.map(|kept| format!(". What it replaced is kept as {}", name(&kept)));
    Ok(format!("Restored {}{}", name(backup), kept.unwrap_or_default()))
}

/// The user's library, or the demo if that has no folders yet or cannot be opened.
fn open(context: &Context, start: Start, settings: Settings, surroundings: Surroundings) -> anyhow::Result<State> {
    let restored = start.backup.as_ref().map(|backup| restore(&start.library, backup));
    let (own, failure) = own_store(&start).map_or_else(|error| (None, Some(error)), |own| (own, None));
    let (is_demo, demo) = (own.is_none(), Demo::within(&start.data_folder));
    let store = own.map_or_else(|| demo.store(), Ok)?;
    let library = OpenLibrary::new(context, store.reopen()?, start, is_demo)?;
    let state = State::new(context, library, &store, settings, surroundings)?;
    if let Some(error) = failure {
        state.outbox.send(Show::Failure(error.into()));
    }
    if let Some(outcome) = restored {
        state.outbox.send(outcome.map_or_else(Show::Failure, Show::Notice));
    }
    if is_demo {
        state
            .outbox
            .in_background("rendering the demo", move || Ok(demo.render().map(|()| Some(Change::Rescan.into()))?));
    }
    Ok(state)
}
