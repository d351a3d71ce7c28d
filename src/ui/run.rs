//! Opens the desktop's window.

use super::app::App;
use super::start::{Start, Surroundings};

const ICON_PNG: &[u8] = include_bytes!("../../assets/icon.png");

pub fn has_display() -> bool {
    let is_named = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || is_named("DISPLAY") || is_named("WAYLAND_DISPLAY")
}

/// Returns when the window is closed.
pub fn run(start: Start) -> anyhow::Result<()> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("tactus")
        .with_icon(eframe::icon_data::from_png_bytes(ICON_PNG)?)
        .with_inner_size([1440.0, 900.0])
        .with_min_inner_size([1024.0, 640.0]);
    let persistence_path = Some(start.data_folder.join("window.ron"));
    let options = eframe::NativeOptions { viewport, persistence_path, ..Default::default() };
    let create = |creation: &eframe::CreationContext| {
        Ok(Box::new(App::new(&creation.egui_ctx, creation.storage, start, Surroundings::Desktop)) as _)
    };
    eframe::run_native("Tactus", options, Box::new(create))
        .map_err(|error| anyhow::anyhow!("cannot open the window: {error}"))
}
