//! The Linux desktop's services, over D-Bus. Without a bus, all of this quietly does nothing.

mod appearance;
mod mpris;

use std::thread;

use crossbeam_channel::{Receiver, Sender};
use egui::Context;

use super::command::Command;
use super::state::State;
use mpris::{NowPlaying, Request};

pub struct Desktop {
    announced: NowPlaying,
    announcements: Sender<NowPlaying>,
    requests: Receiver<Request>,
}

impl Desktop {
    pub fn connect(context: &Context) -> Self {
        let (announcements, inbox) = crossbeam_channel::unbounded();
        let (outbox, requests) = crossbeam_channel::unbounded();
        let [for_player, for_theme] = [context.clone(), context.clone()];
        thread::spawn(move || {
            mpris::serve(&inbox, move |request| {
                _ = outbox.send(request);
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

    /// Carries out what the desktop asked for, and tells it what is playing.
    pub fn exchange(&mut self, state: &mut State) {
        for request in self.requests.try_iter() {
            let position_s = state.transport.now.as_ref().map_or(0.0, |now| now.position_s);
            match request {
                Request::Run(command) => state.run(command),
                Request::Play if !state.transport.is_sounding() => state.run(Command::PlayOrPause),
                Request::Play => {}
                Request::Pause => state.transport.set_paused(true),
                Request::Stop => state.transport.stop(),
                Request::SeekBy { seconds } => state.transport.seek(position_s + seconds),
                Request::SeekTo { seconds } => state.transport.seek(seconds),
                Request::SetVolume(volume) => state.settings.volume = volume,
                Request::Raise => state.context.send_viewport_cmd(egui::ViewportCommand::Focus),
            }
        }
        let now = state.transport.now.as_ref();
        let latest = NowPlaying {
            track: now.map(|now| now.cue.track.clone()),
            position_s: now.map_or(0.0, |now| now.position_s),
            is_sounding: state.transport.is_sounding(),
            volume: state.settings.volume,
        };
        if latest != self.announced {
            self.announced = latest.clone();
            _ = self.announcements.send(latest);
        }
    }
}
