//! The Linux desktop's services, over D-Bus. Without a bus, all of this quietly does nothing.

mod appearance;
mod mpris;
mod properties;

use std::thread;

use crossbeam_channel::Sender;
use eframe::CreationContext;

use super::now_playing::NowPlaying;
use crate::ui::action::Action;

pub struct Services(Sender<NowPlaying>);

impl Services {
    pub fn connect(window: &CreationContext, ask: impl Fn(Action) + Send + Sync + 'static) -> Self {
        let ((announcements, inbox), context) = (crossbeam_channel::unbounded(), window.egui_ctx.clone());
        thread::spawn(move || mpris::serve(&inbox, ask));
        thread::spawn(move || {
            appearance::follow(|theme| {
                context.options_mut(|options| options.fallback_theme = theme);
                context.request_repaint();
            })
        });
        Self(announcements)
    }

    pub fn announce(&mut self, latest: &NowPlaying) {
        _ = self.0.send(latest.clone());
    }
}
