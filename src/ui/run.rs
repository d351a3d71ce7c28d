//! Opens the desktop's window.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::path::PathBuf;
use std::time::Duration;

use xxhash_rust::xxh3::Xxh3;

use super::app::App;
use super::desktop::{self, Desktop};
use super::fitting;
use super::handover::{self, Role};
use super::start::{Start, Surroundings};
use crate::library::Catalog;

/// After this long with no answer from the running window, another opens.
const PATIENCE: Duration = Duration::from_secs(10);
const DISPLAYS: [&str; 2] = ["DISPLAY", "WAYLAND_DISPLAY"];
const ICON_PNG: &[u8] = include_bytes!("../../assets/icons/256.png");

pub fn has_display() -> bool {
    let is_named = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || DISPLAYS.iter().any(is_named)
}

/// The same for every start on one library and one screen.
fn meeting_place(start: &Start) -> PathBuf {
    let (mut hasher, library) = (Xxh3::new(), Catalog::spellings(&start.library).next());
    (library, start.prefers_demo, DISPLAYS.map(std::env::var_os)).hash(&mut hasher);
    start.data_folder.join("windows").join(format!("{:016x}", hasher.finish()))
}

/// Opens the window on `files`, whose paths are absolute, and returns when it is closed. If it is open already, it gets
/// the files and folders instead.
///
/// After Cmd+Q, macOS ends the process without returning. `last_to_go` is dropped even then.
pub fn run(start: Start, files: Vec<PathBuf>, last_to_go: Box<dyn Any>) -> anyhow::Result<()> {
    // The first start makes the data folder, where the library's path then resolves as it will for later ones.
    _ = std::fs::create_dir_all(&start.data_folder);
    let everything: Vec<PathBuf> = start.folders.iter().map(|folder| &folder.path).chain(&files).cloned().collect();
    let inbox = match handover::negotiate(&meeting_place(&start), &everything, PATIENCE) {
        Ok(Role::Window(inbox)) => Some(inbox),
        Ok(Role::Messenger) => return Ok(()),
        Err(error) => {
            log::warn!("whether another window is open cannot be settled: {error}");
            None
        }
    };
    let mut listener = None;
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("tactus")
        .with_icon(eframe::icon_data::from_png_bytes(ICON_PNG)?)
        .with_inner_size(fitting::USUAL_SIZE);
    let persistence_path = Some(start.data_folder.join("window.ron"));
    let options = eframe::NativeOptions { viewport, persistence_path, ..Default::default() };
    let create = |creation: &eframe::CreationContext| {
        let mut app = App::new(&creation.egui_ctx, creation.storage, start, Surroundings::Desktop);
        (app.desktop, app.last_to_go) = (Some(Desktop::connect(creation)), Some(last_to_go));
        let (openings, context) = (app.files.0.clone(), creation.egui_ctx.clone());
        _ = openings.send(files);
        let receive = move |files| {
            _ = openings.send(files);
            desktop::raise_window(&context);
        };
        let listening = inbox.map(|inbox| inbox.listen(receive));
        listener =
            listening.and_then(|made| made.inspect_err(|error| log::warn!("no files can be taken: {error}")).ok());
        Ok(Box::new(app) as _)
    };
    eframe::run_native("Tactus", options, Box::new(create))
        .map_err(|error| anyhow::anyhow!("cannot open the window: {error}"))
}
