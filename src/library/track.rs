//! A track, and what is known of its recording.

use rusqlite::ToSql;
use rusqlite::types::{Assign, FromSql, FromSqlResult, ValueRef};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::analysis::{Pulse, Summary, TypicalBar, Wanted};
use crate::audio::{self, AudioError, Clip, Tags};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TrackId(pub(super) i64);

impl TrackId {
    /// The store numbers its tracks from one.
    pub const OUTSIDE: Self = Self(0);
}

/// Identical audio is one recording, however many files hold it and whatever they are called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct RecordingId(pub(super) i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GrooveId(i64);

macro_rules! stored_as_numbers {
    ($($id:ty),*) => {$(
        impl ToSql for $id {
            fn to_sql(&self, assign: Assign) -> rusqlite::Result<()> {
                self.0.to_sql(assign)
            }
        }

        impl FromSql for $id {
            fn column_result(value: ValueRef) -> FromSqlResult<Self> {
                value.as_i64().map(Self)
            }
        }
    )*};
}

stored_as_numbers!(RecordingId, GrooveId);

#[derive(Clone, Debug, PartialEq)]
pub struct Recording {
    pub id: RecordingId,
    /// From the audio alone, so that an order by it is random and yet the same in every library.
    pub shuffle_key: u64,
    /// None only if the store's is damaged.
    pub summary: Option<Summary>,
    /// The recording that the user's work on this one is kept under: itself, or another encoding of its sound.
    pub original: RecordingId,
    /// How much later this one has what that one has.
    pub offset_s: f64,
}

/// The path, followed by `#` and the number for a track of a CUE sheet.
pub fn address_of(path: &Path, cue_number: Option<u32>) -> PathBuf {
    let mut address = path.as_os_str().to_owned();
    address.push(cue_number.map(|number| format!("#{number}")).unwrap_or_default());
    address.into()
}

#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    pub id: TrackId,
    pub path: PathBuf,
    /// How many folders lie between it and the one that the user has added.
    pub depth: usize,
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
        Ok(Self { span_s: Some(0.0..duration_s), tags, ..Self::unread(std::path::absolute(path)?) })
    }

    /// Of no library.
    pub fn unread(path: PathBuf) -> Self {
        let (id, tags) = (TrackId::OUTSIDE, Tags::default());
        Self { id, path, depth: 0, cue_number: None, span_s: None, tags, is_online: true, recording: None }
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
        address_of(&self.path, self.cue_number)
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

    pub fn original_id(&self) -> Option<RecordingId> {
        self.recording.as_ref().map(|recording| recording.original)
    }

    /// As measured. None until the indexer has done that, which release 1's did not.
    pub fn typical_bar(&self) -> Option<&TypicalBar> {
        self.summary()?.typical_bar.as_ref()
    }

    /// As measured, and at the level that its tag chooses.
    pub fn tagged(&self) -> Wanted {
        Wanted::by_tag(self.measured_pulse(), self.measured_tempi_bpm(), self.tags.bpm)
    }

    /// What is listed until the user corrects it.
    pub fn uncorrected_pulse(&self) -> Pulse {
        self.tagged().pulse()
    }

    /// By the audio alone.
    pub fn measured_pulse(&self) -> Pulse {
        self.summary().map(Summary::pulse).unwrap_or_default()
    }

    /// The likeliest first.
    pub fn measured_tempi_bpm(&self) -> &[f32] {
        self.summary().map_or(&[], |summary| &summary.tempi_bpm)
    }
}
