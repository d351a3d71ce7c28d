//! MPRIS, through which media keys and the desktop's now-playing controls reach a player.

use crate::ui::action::{Action, Listen, Show};
use std::collections::HashMap;
use std::sync::Arc;

use crossbeam_channel::Receiver;
use parking_lot::Mutex;
use zbus::blocking::connection::Builder;
use zbus::interface;
use zbus::zvariant::{ObjectPath, Value};

use crate::library::Track;
use crate::ui::command::Command;

const NAME: &str = "org.mpris.MediaPlayer2.tactus";
const PATH: &str = "/org/mpris/MediaPlayer2";
const PLAYER: &str = "org.mpris.MediaPlayer2.Player";
const MICROSECONDS: f64 = 1e6;
/// A larger step of the position than this, between two announcements, was a seek.
const LONGEST_STEP_S: f64 = 2.0;

#[derive(Clone, Default, PartialEq)]
pub struct NowPlaying {
    pub track: Option<Track>,
    pub position_s: f64,
    pub is_sounding: bool,
    pub volume: f32,
}

impl NowPlaying {
    fn status(&self) -> &'static str {
        match self.track {
            None => "Stopped",
            Some(_) if self.is_sounding => "Playing",
            Some(_) => "Paused",
        }
    }

    fn position(&self) -> i64 {
        (self.position_s * MICROSECONDS) as i64
    }

    fn metadata(&self) -> HashMap<&'static str, Value<'static>> {
        let Some(track) = &self.track else { return HashMap::new() };
        let number = xxhash_rust::xxh3::xxh3_64(track.address().as_os_str().as_encoded_bytes());
        let entries = [
            ("mpris:trackid", ObjectPath::try_from(format!("/tactus/track/{number}")).ok().map(Value::from)),
            ("mpris:length", track.duration_s().map(|seconds| Value::from((seconds * MICROSECONDS) as i64))),
            ("xesam:title", Some(track.title().into_owned().into())),
            ("xesam:artist", track.tags.artist.clone().map(|artist| vec![artist].into())),
            ("xesam:album", track.tags.album.clone().map(Value::from)),
        ];
        entries.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }
}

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

#[interface(name = "org.mpris.MediaPlayer2.Player")]
impl Player {
    fn play(&self) {
        (self.ask)(Listen::Resume.into());
    }

    fn pause(&self) {
        (self.ask)(Listen::Pause.into());
    }

    fn play_pause(&self) {
        (self.ask)(Command::PlayOrPause.into());
    }

    fn stop(&self) {
        (self.ask)(Listen::Stop.into());
    }

    fn next(&self) {
        (self.ask)(Command::Next.into());
    }

    fn previous(&self) {
        (self.ask)(Command::Previous.into());
    }

    fn seek(&self, offset: i64) {
        (self.ask)(Listen::SeekBy { step_s: offset as f64 / MICROSECONDS }.into());
    }

    fn set_position(&self, track: ObjectPath<'_>, position: i64) {
        if self.metadata().get("mpris:trackid") == Some(&Value::from(track)) {
            (self.ask)(Listen::SeekTo { position_s: position as f64 / MICROSECONDS }.into());
        }
    }

    #[zbus(property)]
    fn playback_status(&self) -> &str {
        self.now.lock().status()
    }

    #[zbus(property)]
    fn metadata(&self) -> HashMap<&'static str, Value<'static>> {
        self.now.lock().metadata()
    }

    #[zbus(property(emits_changed_signal = "false"))]
    fn position(&self) -> i64 {
        self.now.lock().position()
    }

    #[zbus(property)]
    fn volume(&self) -> f64 {
        self.now.lock().volume.into()
    }

    #[zbus(property)]
    fn set_volume(&self, volume: f64) {
        if volume.is_finite() {
            (self.ask)(Listen::Volume(volume.clamp(0.0, 1.0) as f32).into());
        }
    }

    #[zbus(property)]
    fn rate(&self) -> f64 {
        1.0
    }

    #[zbus(property)]
    fn minimum_rate(&self) -> f64 {
        1.0
    }

    #[zbus(property)]
    fn maximum_rate(&self) -> f64 {
        1.0
    }

    #[zbus(property)]
    fn can_control(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_play(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_pause(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_seek(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_go_next(&self) -> bool {
        true
    }

    #[zbus(property)]
    fn can_go_previous(&self) -> bool {
        true
    }
}

/// Returns when the announcements end, or at once if there is no bus.
pub fn serve(announcements: &Receiver<NowPlaying>, ask: impl Fn(Action) + Send + Sync + 'static) -> zbus::Result<()> {
    let (ask, now): (Ask, Arc<Mutex<NowPlaying>>) = (Arc::new(ask), Arc::default());
    let player = Player { ask: ask.clone(), now: now.clone() };
    let bus = Builder::session()?.serve_at(PATH, Application(ask))?.serve_at(PATH, player)?;
    let bus = bus.name(format!("{NAME}.instance{}", std::process::id()))?.build()?;
    for latest in announcements {
        let before = std::mem::replace(&mut *now.lock(), latest.clone());
        if (NowPlaying { position_s: before.position_s, ..latest.clone() }) != before {
            let changed = HashMap::from([
                ("PlaybackStatus", Value::from(latest.status())),
                ("Metadata", latest.metadata().into()),
                ("Volume", f64::from(latest.volume).into()),
            ]);
            let body = (PLAYER, changed, Vec::<&str>::new());
            bus.emit_signal(None::<&str>, PATH, "org.freedesktop.DBus.Properties", "PropertiesChanged", &body)?;
        }
        if !(0.0..LONGEST_STEP_S).contains(&(latest.position_s - before.position_s)) {
            bus.emit_signal(None::<&str>, PATH, PLAYER, "Seeked", &latest.position())?;
        }
    }
    Ok(())
}
