//! The desktop's media controls, and its other services.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod media_keys;
mod now_playing;

use crossbeam_channel::Receiver;
use eframe::CreationContext;

use super::action::Action;
use super::command::Command;
use super::outbox::Outbox;
use super::settings::Settings;
use crate::listening::Transport;
#[cfg(target_os = "linux")]
use linux::Services;
#[cfg(not(target_os = "linux"))]
use media_keys::Services;
use now_playing::NowPlaying;

pub struct Desktop {
    services: Services,
    announced: NowPlaying,
    requests: Receiver<Action>,
}

impl Desktop {
    pub fn connect(window: &CreationContext) -> Self {
        let ((sender, requests), context) = (crossbeam_channel::unbounded(), window.egui_ctx.clone());
        let services = Services::connect(window, move |request| {
            _ = sender.send(request);
            context.request_repaint();
        });
        Self { services, announced: NowPlaying::default(), requests }
    }

    /// One a frame, so that what each brings about is announced.
    pub fn forward_request(&self, outbox: &Outbox) {
        if let Ok(request) = self.requests.try_recv() {
            outbox.send(request);
        }
        if !self.requests.is_empty() {
            outbox.context.request_repaint();
        }
    }

    /// Tells the desktop what is playing, if that has changed.
    pub fn announce(&mut self, transport: &Transport, outbox: &Outbox, &Settings { volume, speed, .. }: &Settings) {
        let now = transport.now();
        let latest = NowPlaying {
            track: now.map(|now| now.item.track.clone()),
            position_s: now.map_or(0.0, |now| now.position_s),
            pose: transport.pose(),
            jumps: transport.jumps(),
            volume,
            speed,
            can_play: outbox.offers(Command::PlayOrPause),
            can_go_next: outbox.offers(Command::Next),
            can_go_previous: transport.has_previous(),
        };
        if latest != self.announced {
            self.services.announce(&latest);
            self.announced = latest;
        }
    }
}

pub fn raise_window(context: &egui::Context) {
    context.send_viewport_cmd(egui::ViewportCommand::Minimized(false));
    context.send_viewport_cmd(egui::ViewportCommand::Focus);
}
