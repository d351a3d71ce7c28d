//! Why a file is not a track.

use std::io;
use std::path::PathBuf;

use crate::analysis::Unsuitable;
use crate::audio::AudioError;

/// Problems by what can be done about them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ProblemKind {
    Unreadable,
    NotAudio,
    Damaged,
    Protected,
    NeedsFfmpeg,
    /// Through no fault of the file, so every scan tries it again.
    Interrupted,
    PastLimit,
    TooShort,
    Silent,
    CueSheet,
    AnalysisFailed,
}

impl ProblemKind {
    const ALL: [Self; 11] = [
        Self::Unreadable,
        Self::NotAudio,
        Self::Damaged,
        Self::Protected,
        Self::NeedsFfmpeg,
        Self::Interrupted,
        Self::PastLimit,
        Self::TooShort,
        Self::Silent,
        Self::CueSheet,
        Self::AnalysisFailed,
    ];

    /// In the store and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unreadable => "unreadable",
            Self::NotAudio => "not-audio",
            Self::Damaged => "damaged",
            Self::Protected => "protected",
            Self::NeedsFfmpeg => "needs-ffmpeg",
            Self::Interrupted => "interrupted",
            Self::PastLimit => "past-limit",
            Self::TooShort => "too-short",
            Self::Silent => "silent",
            Self::CueSheet => "cue-sheet",
            Self::AnalysisFailed => "analysis-failed",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub kind: ProblemKind,
    /// In words, without the file's name.
    pub reason: String,
}

/// A file or folder that is kept out of the library, or out of the second pass, until it changes or is tried again.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub path: PathBuf,
    pub fault: Fault,
}

impl Fault {
    pub fn new(kind: ProblemKind, reason: impl ToString) -> Self {
        Self { kind, reason: reason.to_string() }
    }
}

impl From<AudioError> for Fault {
    fn from(error: AudioError) -> Self {
        let kind = match error {
            AudioError::Io(_) | AudioError::NotAFile => ProblemKind::Unreadable,
            AudioError::Empty | AudioError::NotAudio => ProblemKind::NotAudio,
            AudioError::EndsEarly { .. } | AudioError::Ffmpeg(_) => ProblemKind::Damaged,
            AudioError::Protected => ProblemKind::Protected,
            AudioError::FfmpegStopped => ProblemKind::Interrupted,
            AudioError::NeedsFfmpeg(_) => ProblemKind::NeedsFfmpeg,
            AudioError::TooLong | AudioError::SampleRate(_) | AudioError::Channels(_) => ProblemKind::PastLimit,
        };
        Self::new(kind, error)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        AudioError::Io(error).into()
    }
}

impl From<Unsuitable> for Fault {
    fn from(error: Unsuitable) -> Self {
        match error {
            Unsuitable::Audio(error) => error.into(),
            Unsuitable::TooShort => Self::new(ProblemKind::TooShort, error),
            Unsuitable::Silent => Self::new(ProblemKind::Silent, error),
        }
    }
}
