//! The media keys and now-playing displays of Windows and macOS.

use std::time::Duration;

use eframe::CreationContext;
use raw_window_handle::{HasWindowHandle as _, RawWindowHandle};
use souvlaki::{
    MediaControlEvent, MediaControls, MediaMetadata, MediaPlayback, MediaPosition, PlatformConfig, SeekDirection,
};

use super::now_playing::NowPlaying;
use crate::listening::Pose;
use crate::ui::action::{Action, Listen, Remote, Show};
use crate::ui::command::Command;

/// For a key that does not say how far.
const SEEK_STEP: Duration = Duration::from_secs(10);

pub struct Services {
    /// None if the system has refused them.
    controls: Option<MediaControls>,
    shown: NowPlaying,
}

fn action(event: MediaControlEvent) -> Option<Action> {
    let seek = |direction, step: Duration| Remote::SeekBy {
        step_s: step.as_secs_f64() * if direction == SeekDirection::Forward { 1.0 } else { -1.0 },
    };
    let remote = match event {
        MediaControlEvent::Play => Remote::Play,
        MediaControlEvent::Pause => Remote::Pause,
        MediaControlEvent::Stop => Remote::Stop,
        MediaControlEvent::Next => Remote::Next,
        MediaControlEvent::Previous => Remote::Previous,
        MediaControlEvent::Seek(direction) => seek(direction, SEEK_STEP),
        MediaControlEvent::SeekBy(direction, step) => seek(direction, step),
        MediaControlEvent::SetPosition(time) => {
            return Some(Listen::SeekTo { position_s: time.0.as_secs_f64() }.into());
        }
        MediaControlEvent::SetVolume(volume) => return Some(Listen::Volume(volume.clamp(0.0, 1.0) as f32).into()),
        MediaControlEvent::Toggle => return Some(Command::PlayOrPause.into()),
        MediaControlEvent::Raise => return Some(Show::Window.into()),
        MediaControlEvent::Quit => return Some(Command::Quit.into()),
        _ => return None,
    };
    Some(Listen::Remote(remote).into())
}

fn show(controls: &mut MediaControls, latest: &NowPlaying, is_new_track: bool) -> Result<(), souvlaki::Error> {
    if is_new_track {
        let (track, title) = (latest.track.as_ref(), latest.track.as_ref().map(|track| track.title()));
        controls.set_metadata(MediaMetadata {
            // On Windows, a field that is not given keeps the last track's text.
            title: title.as_deref().or(Some("")),
            artist: track.and_then(|track| track.tags.artist.as_deref()).or(Some("")),
            album: track.and_then(|track| track.tags.album.as_deref()).or(Some("")),
            duration: track.and_then(|track| Duration::try_from_secs_f64(track.duration_s()?).ok()),
            cover_url: None,
        })?;
    }
    let progress = Duration::try_from_secs_f64(latest.position_s).ok().map(MediaPosition);
    controls.set_playback(match latest.pose {
        Pose::Playing => MediaPlayback::Playing { progress },
        Pose::Paused => MediaPlayback::Paused { progress },
        Pose::Stopped => MediaPlayback::Stopped,
    })
}

impl Services {
    pub fn connect(window: &CreationContext, ask: impl Fn(Action) + Send + Sync + 'static) -> Self {
        let hwnd = match window.window_handle().map(|handle| handle.as_raw()) {
            Ok(RawWindowHandle::Win32(handle)) => Some(handle.hwnd.get() as _),
            _ => None,
        };
        let attached = || {
            let mut controls =
                MediaControls::new(PlatformConfig { display_name: "Tactus", dbus_name: "tactus", hwnd })?;
            controls.attach(move |event| action(event).into_iter().for_each(&ask)).map(|()| controls)
        };
        let controls = (hwnd.is_some() || !cfg!(windows)).then(attached);
        let controls = controls.and_then(|made| made.inspect_err(|error| log::info!("no media keys: {error:?}")).ok());
        Self { controls, shown: NowPlaying::default() }
    }

    /// The system works out the position, until it hears of a jump.
    pub fn announce(&mut self, latest: &NowPlaying) {
        let is_new_track = latest.track != self.shown.track;
        if let Some(controls) = &mut self.controls
            && (is_new_track || (latest.pose, latest.jumps) != (self.shown.pose, self.shown.jumps))
        {
            show(controls, latest, is_new_track).unwrap_or_else(|error| log::info!("nothing is shown: {error:?}"));
            self.shown = latest.clone();
        }
    }
}
