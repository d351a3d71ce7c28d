//! MPRIS, through which media keys and the desktop's now-playing controls reach a player.

use std::sync::Arc;

use crossbeam_channel::Receiver;
use parking_lot::Mutex;
use zbus::blocking::connection::Builder;
use zbus::zvariant::ObjectPath;
use zbus::{fdo, interface};

use super::properties::{MICROSECONDS, Properties};
use crate::ui::action::{Action, Listen, Remote, Show};
use crate::ui::command::Command;
use crate::ui::desktop::now_playing::NowPlaying;
use crate::ui::settings::SPEEDS;

const NAME: &str = "org.mpris.MediaPlayer2.tactus";
const PATH: &str = "/org/mpris/MediaPlayer2";
const PLAYER: &str = "org.mpris.MediaPlayer2.Player";

type Ask = Arc<dyn Fn(Action) + Send + Sync>;

struct Application(Ask);

#[interface(name = "org.mpris.MediaPlayer2")]
impl Application {
    fn raise(&self) {
        self.0(Show::Window.into());
    }

    fn quit(&self) {
        self.0(Command::Quit.into());
    }

    #[zbus(property)]
    fn can_quit(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_raise(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn has_track_list(&self) -> bool {
        false
    }

    #[zbus(property)]
    fn identity(&self) -> &str {
        "Tactus"
    }

    #[zbus(property)]
    fn desktop_entry(&self) -> &str {
        "tactus"
    }

    #[zbus(property)]
    fn supported_uri_schemes(&self) -> Vec<String> {
        Vec::new()
    }

    #[zbus(property)]
    fn supported_mime_types(&self) -> Vec<String> {
        Vec::new()
    }
}

struct Player {
    ask: Ask,
    now: Arc<Mutex<NowPlaying>>,
}

impl Player {
    fn request(&self, request: Remote) {
        (self.ask)(Listen::Remote(request).into());
    }
}

#[interface(name = "org.mpris.MediaPlayer2.Player")]
impl Player {
    fn play(&self) {
        self.request(Remote::Play);
    }

    fn pause(&self) {
        self.request(Remote::Pause);
    }

    fn play_pause(&self) {
        (self.ask)(Command::PlayOrPause.into());
    }

    fn stop(&self) {
        self.request(Remote::Stop);
    }

    fn next(&self) {
        self.request(Remote::Next);
    }

    fn previous(&self) {
        self.request(Remote::Previous);
    }

    fn seek(&self, offset: i64) {
        self.request(Remote::SeekBy { step_s: offset as f64 / MICROSECONDS });
    }

    fn set_position(&self, track_id: ObjectPath<'_>, position: i64) {
        let now = self.now.lock();
        let is_within = now.length_us().is_some_and(|length_us| (0..=length_us).contains(&position));
        if now.can_seek() && is_within && now.track_id() == Some(track_id) {
            (self.ask)(Listen::SeekTo { position_s: position as f64 / MICROSECONDS }.into());
        }
    }

    fn open_uri(&self, uri: &str) -> fdo::Result<()> {
        Err(fdo::Error::NotSupported(format!("Tactus plays only from its library, so it cannot open {uri}")))
    }

    #[zbus(signal)]
    async fn seeked(emitter: &zbus::object_server::SignalEmitter<'_>, position: i64) -> zbus::Result<()>;

    #[zbus(property)]
    fn playback_status(&self) -> &str {
        self.now.lock().status()
    }

    #[zbus(property)]
    fn metadata(&self) -> Properties {
        self.now.lock().metadata()
    }

    #[zbus(property(emits_changed_signal = "false"))]
    fn position(&self) -> i64 {
        self.now.lock().position_us()
    }

    #[zbus(property)]
    fn volume(&self) -> f64 {
        self.now.lock().volume()
    }

    #[zbus(property)]
    fn set_volume(&self, volume: f64) {
        if volume.is_finite() {
            // zbus signals the property's value as soon as this returns, which is before the window has acted.
            let volume = volume.clamp(0.0, 1.0) as f32;
            self.now.lock().volume = volume;
            (self.ask)(Listen::Volume(volume).into());
        }
    }

    #[zbus(property)]
    fn rate(&self) -> f64 {
        self.now.lock().speed
    }

    /// To the nearest that the player offers. Zero means a pause.
    #[zbus(property)]
    fn set_rate(&self, rate: f64) {
        let nearest = SPEEDS.into_iter().min_by(|a, b| (a - rate).abs().total_cmp(&(b - rate).abs()));
        if rate == 0.0 {
            self.request(Remote::Pause);
        } else if let Some(speed) = nearest.filter(|_| rate.is_finite()) {
            self.now.lock().speed = speed;
            (self.ask)(Listen::Speed(speed).into());
        }
    }

    #[zbus(property)]
    fn minimum_rate(&self) -> f64 {
        SPEEDS[0]
    }

    #[zbus(property)]
    fn maximum_rate(&self) -> f64 {
        SPEEDS[SPEEDS.len() - 1]
    }

    #[zbus(property(emits_changed_signal = "false"))]
    fn can_control(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_play(&self) -> bool {
        self.now.lock().can_play
    }

    #[zbus(property)]
    fn can_pause(&self) -> bool {
        self.now.lock().can_play
    }

    #[zbus(property)]
    fn can_seek(&self) -> bool {
        self.now.lock().can_seek()
    }

    #[zbus(property)]
    fn can_go_next(&self) -> bool {
        self.now.lock().can_go_next
    }

    #[zbus(property)]
    fn can_go_previous(&self) -> bool {
        self.now.lock().can_go_previous
    }
}

/// Returns when the announcements end, or at once if there is no bus.
pub fn serve(announcements: &Receiver<NowPlaying>, ask: impl Fn(Action) + Send + Sync + 'static) -> zbus::Result<()> {
    let mut before = NowPlaying { speed: 1.0, ..NowPlaying::default() };
    let (ask, now): (Ask, _) = (Arc::new(ask), Arc::new(Mutex::new(before.clone())));
    let player = Player { ask: ask.clone(), now: now.clone() };
    let bus = Builder::session()?.serve_at(PATH, Application(ask))?.serve_at(PATH, player)?;
    let bus = bus.name(format!("{NAME}.instance{}", std::process::id()))?.build()?;
    for latest in announcements {
        let mut shared = now.lock();
        // An announcement that was already on its way must not undo a client's new volume or rate.
        let volume = if latest.volume == before.volume { shared.volume } else { latest.volume };
        let speed = if latest.speed == before.speed { shared.speed } else { latest.speed };
        *shared = NowPlaying { volume, speed, ..latest.clone() };
        drop(shared);
        let changes = latest.changes_since(&before);
        if !changes.is_empty() {
            let body = (PLAYER, changes, Vec::<&str>::new());
            bus.emit_signal(None::<&str>, PATH, "org.freedesktop.DBus.Properties", "PropertiesChanged", &body)?;
        }
        if latest.jumps != before.jumps && latest.can_seek() {
            bus.emit_signal(None::<&str>, PATH, PLAYER, "Seeked", &latest.position_us())?;
        }
        before = latest;
    }
    Ok(())
}
