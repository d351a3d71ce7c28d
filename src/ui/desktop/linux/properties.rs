//! The player's state, in MPRIS's terms.

use std::collections::HashMap;

use zbus::zvariant::{ObjectPath, Value};

use crate::listening::Pose;
use crate::paths::file_url;
use crate::ui::desktop::now_playing::NowPlaying;

pub const MICROSECONDS: f64 = 1e6;

pub type Properties = HashMap<&'static str, Value<'static>>;

impl NowPlaying {
    pub fn status(&self) -> &'static str {
        match self.pose {
            Pose::Playing => "Playing",
            Pose::Paused => "Paused",
            Pose::Stopped => "Stopped",
        }
    }

    pub fn position_us(&self) -> i64 {
        (self.position_s * MICROSECONDS).round() as i64
    }

    pub fn length_us(&self) -> Option<i64> {
        Some((self.track.as_ref()?.duration_s()? * MICROSECONDS) as i64)
    }

    /// Without the digits that only the slider's precision has added.
    pub fn volume(&self) -> f64 {
        (f64::from(self.volume) * 1e6).round() / 1e6
    }

    pub fn can_seek(&self) -> bool {
        self.pose != Pose::Stopped
    }

    pub fn track_id(&self) -> Option<ObjectPath<'static>> {
        let number = xxhash_rust::xxh3::xxh3_64(self.track.as_ref()?.address().as_os_str().as_encoded_bytes());
        ObjectPath::try_from(format!("/tactus/track/{number}")).ok()
    }

    pub fn metadata(&self) -> Properties {
        let Some(track) = &self.track else { return HashMap::new() };
        let list = |text: &Option<String>| text.clone().map(|text| Value::from(vec![text]));
        let number = |number: Option<u16>| number.map(|number| Value::from(i32::from(number)));
        let entries = [
            ("mpris:trackid", self.track_id().map(Value::from)),
            ("mpris:length", self.length_us().map(Value::from)),
            ("xesam:url", Some(file_url(&track.path).into())),
            ("xesam:title", Some(track.title().into_owned().into())),
            ("xesam:artist", list(&track.tags.artist)),
            ("xesam:album", track.tags.album.clone().map(Value::from)),
            ("xesam:albumArtist", list(&track.tags.album_artist)),
            ("xesam:genre", list(&track.tags.genre)),
            ("xesam:trackNumber", number(track.tags.track)),
            ("xesam:discNumber", number(track.tags.disc)),
        ];
        entries.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }

    /// The position is never among them: clients work it out, until they hear of a seek.
    pub fn changes_since(&self, before: &Self) -> Properties {
        let plain = |now: &Self| -> [(_, Value<'static>); 8] {
            [
                ("PlaybackStatus", now.status().into()),
                ("Volume", now.volume().into()),
                ("Rate", now.speed.into()),
                ("CanPlay", now.can_play.into()),
                ("CanPause", now.can_play.into()),
                ("CanSeek", now.can_seek().into()),
                ("CanGoNext", now.can_go_next.into()),
                ("CanGoPrevious", now.can_go_previous.into()),
            ]
        };
        let changed = plain(self).into_iter().zip(plain(before)).filter(|(now, before)| now != before);
        changed
            .map(|(now, _)| now)
            .chain((self.track != before.track).then(|| ("Metadata", self.metadata().into())))
            .collect()
    }
}
