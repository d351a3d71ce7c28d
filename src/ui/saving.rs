//! When to have the settings saved. eframe saves only at the end of a frame, and an idle window draws none.

use std::time::{Duration, Instant};

use egui::{Context, Event, Rect};

use super::settings::Settings;

/// Long enough for a drag of a slider to be one change.
const DELAY: Duration = Duration::from_millis(700);

#[derive(Default)]
pub struct Saving {
    /// With the place of the window, which eframe keeps beside them.
    seen: Option<(Settings, Option<Rect>)>,
    due: Option<Instant>,
}

impl Saving {
    pub fn notice(&mut self, context: &Context, settings: Settings) {
        let latest = Some((settings, context.input(|input| input.viewport().outer_rect)));
        // A click or a key may have scaled the window, which egui remembers.
        let is_act = |event: &Event| matches!(event, Event::PointerButton { .. } | Event::Key { .. });
        if latest != self.seen || context.input(|input| input.events.iter().any(is_act)) {
            self.seen = latest;
            self.due.get_or_insert(Instant::now() + DELAY);
        }
        if let Some(due) = self.due {
            context.request_repaint_after(due.saturating_duration_since(Instant::now()).max(DELAY / 10));
        }
    }

    /// As eframe's interval between saves.
    pub fn interval(&self) -> Duration {
        if self.due.is_some_and(|due| due <= Instant::now()) { Duration::ZERO } else { Duration::MAX }
    }

    pub fn mark_saved(&mut self) {
        self.due = None;
    }
}
