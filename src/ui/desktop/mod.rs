//! The Linux desktop's services, over D-Bus. Without a bus, all of this quietly does nothing.

mod appearance;
mod mpris;
mod now_playing;

use std::thread;

use crossbeam_channel::{Receiver, Sender};
use egui::Context;

use super::action::Action;
use super::command::Command;
use super::outbox::Outbox;
use crate::listening::Transport;
use now_playing::NowPlaying;

pub struct Desktop {
    announced: NowPlaying,
    announcements: Sender<NowPlaying>,
    requests: Receiver<Action>,
}

impl Desktop {
    pub fn connect(context: &Context) -> Self {
        let (announcements, inbox) = crossbeam_channel::unbounded();
        let (sender, requests) = crossbeam_channel::unbounded();
        let [for_player, for_theme] = [context.clone(), context.clone()];
        thread::spawn(move || {
            mpris::serve(&inbox, move |request| {
                _ = sender.send(request);
                for_player.request_repaint();
            })
        });
        thread::spawn(move || {
            appearance::follow(|theme| {
                for_theme.options_mut(|options| options.fallback_theme = theme);
                for_theme.request_repaint();
            })
        });
        Self { announced: NowPlaying::default(), announcements, requests }
    }

    /// One a frame, so that what each brings about is announced.
    pub fn forward_request(&self, outbox: &Outbox) {
        self.requests.try_recv().into_iter().for_each(|request| outbox.send(request));
        if !self.requests.is_empty() {
            outbox.context.request_repaint();
        }
    }

    /// Tells the desktop what is playing, if that has changed.
    pub fn announce(&mut self, transport: &Transport, outbox: &Outbox, volume: f32) {
        let now = transport.now();
        let latest = NowPlaying {
            track: now.map(|now| now.item.track.clone()),
            position_s: now.map_or(0.0, |now| now.position_s),
            pose: transport.pose(),
            jumps: transport.jumps(),
            volume,
            can_play: outbox.offers(Command::PlayOrPause),
            can_go_next: outbox.offers(Command::Next),
            can_go_previous: transport.has_previous(),
        };
        if latest != self.announced {
            self.announced = latest.clone();
            _ = self.announcements.send(latest);
        }
    }
}
