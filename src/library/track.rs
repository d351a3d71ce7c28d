//! A track, and what is known of its recording.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::analysis::{Groove, Metre, Pulse, Summary};
use crate::annotations::{Annotations, Format};
use crate::audio::{self, AudioError, Clip, Tags};

/// What a corrected tempo may be.
pub const TEMPO_RANGE_BPM: std::ops::RangeInclusive<f32> = 20.0..=500.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TrackId(pub(super) i64);

impl TrackId {
    /// The store numbers its tracks from one.
    pub const OUTSIDE: Self = Self(0);
}

/// Identical audio is one recording, however many files hold it and whatever they are called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RecordingId(pub(super) i64);

#[derive(Clone, Debug, PartialEq)]
pub struct Recording {
    pub id: RecordingId,
    /// From the audio alone, so that an order by it is random and yet the same in every library.
    pub shuffle_key: u64,
    /// None only if the store's is damaged.
    pub summary: Option<Summary>,
    pub corrections: Corrections,
    pub annotations: Option<Arc<Annotations>>,
}

/// What the user has said of a recording, which outranks what was measured.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Corrections {
    pub bpm: Option<f32>,
    pub metre: Option<Metre>,
    /// The time of any one downbeat.
    pub downbeat_s: Option<f64>,
}

impl Corrections {
    pub fn applied_to(self, measured: Pulse) -> Pulse {
        Pulse { bpm: self.bpm, metre: self.metre, swing: None }.or(measured)
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    pub id: TrackId,
    pub path: PathBuf,
    /// Its place among its file's tracks, if a CUE sheet divides that: from one, or zero for music before the first.
    pub cue_number: Option<u32>,
    /// Unknown, like the tags and the recording, until the indexer gets to it.
    pub span_s: Option<Range<f64>>,
    pub tags: Tags,
    pub is_online: bool,
    pub recording: Option<Recording>,
}

impl Track {
    /// A file that is used without joining the library.
    pub fn outside(path: &Path) -> Result<Self, AudioError> {
        let (duration_s, tags) = (audio::identify(path)?.duration_s, audio::read_tags(path)?.tags);
        let (path, span_s) = (std::path::absolute(path)?, Some(0.0..duration_s));
        Ok(Self { id: TrackId::OUTSIDE, path, cue_number: None, span_s, tags, is_online: true, recording: None })
    }

    /// The artist, if known, and the title.
    pub fn credit(&self) -> String {
        let artist = self.tags.artist.as_ref().map(|artist| format!("{artist} - ")).unwrap_or_default();
        artist + &self.title()
    }

    pub fn title(&self) -> Cow<'_, str> {
        self.tags
            .title
            .as_deref()
            .map_or_else(|| self.path.file_stem().unwrap_or_default().to_string_lossy(), Cow::from)
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// The artist, or else the folder's name.
    pub fn byline(&self) -> Cow<'_, str> {
        let folder_name = || self.folder().file_name().unwrap_or_default().to_string_lossy();
        self.tags.artist.as_deref().map_or_else(folder_name, Cow::from)
    }

    /// The path, followed by `#` and the number for a track of a CUE sheet.
    pub fn address(&self) -> PathBuf {
        let mut address = self.path.clone().into_os_string();
        address.push(self.cue_number.map(|number| format!("#{number}")).unwrap_or_default());
        address.into()
    }

    pub fn clip(&self) -> Option<Clip> {
        Some(Clip::new(&self.path, self.span_s.clone()?))
    }

    pub fn duration_s(&self) -> Option<f64> {
        self.span_s.as_ref().map(|span| span.end - span.start)
    }

    pub fn recording_id(&self) -> Option<RecordingId> {
        self.recording.as_ref().map(|recording| recording.id)
    }

    pub fn summary(&self) -> Option<&Summary> {
        self.recording.as_ref()?.summary.as_ref()
    }

    pub fn corrections(&self) -> Corrections {
        self.recording.as_ref().map(|recording| recording.corrections).unwrap_or_default()
    }

    pub fn annotations(&self) -> &Annotations {
        self.recording.as_ref().and_then(|recording| recording.annotations.as_deref()).unwrap_or(Annotations::NONE)
    }

    /// As the text of a file.
    pub fn write_annotations(&self, format: Format) -> String {
        format.write(
            self.annotations(),
            &self.title(),
            self.tags.artist.as_deref().unwrap_or(""),
            self.duration_s().unwrap_or(0.0),
        )
    }

    pub fn bpm(&self) -> Option<f32> {
        self.pulse().bpm
    }

    /// As measured. None until the indexer has done that, which release 1's did not.
    pub fn groove(&self) -> Option<&Groove> {
        self.summary()?.groove.as_ref()
    }

    /// Without the user's corrections.
    pub fn measured_pulse(&self) -> Pulse {
        let (metre, swing) = self.groove().map(|groove| (groove.metre, groove.swing)).unwrap_or_default();
        Pulse { bpm: self.measured_tempi_bpm().first().copied(), metre, swing }
    }

    pub fn pulse(&self) -> Pulse {
        self.corrections().applied_to(self.measured_pulse())
    }

    /// The likeliest first.
    pub fn measured_tempi_bpm(&self) -> &[f32] {
        self.summary().map_or(&[], |summary| &summary.tempi_bpm)
    }
}
