//! Annotations to and from a file of whichever format its extension names.

use std::path::{Path, PathBuf};

use super::fault::Fault;
use super::{Annotations, audacity, jams, sonic_visualiser};
use crate::{audio, small_file};

const LARGEST_FILE_MIB: u64 = 8;

#[derive(Debug, thiserror::Error)]
#[error("cannot import {}: {fault}", file.display())]
pub struct BadFile {
    file: PathBuf,
    fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Audacity,
    SonicVisualiser,
    Jams,
}

impl Format {
    pub const ALL: [Self; 3] = [Self::Audacity, Self::SonicVisualiser, Self::Jams];

    pub fn extension(self) -> &'static str {
        ["txt", "csv", "jams"][self as usize]
    }

    pub fn of(path: &Path) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|format| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(format.extension())))
    }

    pub(super) fn parse(self, bytes: &[u8], duration_s: f64) -> Result<Annotations, Fault> {
        let text = audio::decode_text(bytes);
        let annotations = match self {
            Self::Audacity => Annotations::from_labels(audacity::parse(&text, duration_s)?),
            Self::SonicVisualiser => Annotations::from_labels(sonic_visualiser::parse(&text, duration_s)?),
            Self::Jams => jams::parse(&text, duration_s)?,
        };
        if annotations.is_empty() { Err(Fault::Empty) } else { Ok(annotations) }
    }

    /// Only JAMS has a place for the track's title, artist and length.
    pub fn write(self, annotations: &Annotations, title: &str, artist: &str, duration_s: f64) -> String {
        match self {
            Self::Audacity => audacity::write(&annotations.to_labels()),
            Self::SonicVisualiser => sonic_visualiser::write(&annotations.to_labels()),
            Self::Jams => jams::write(annotations, title, artist, duration_s),
        }
    }
}

/// For a track of this length.
pub fn read(file: &Path, duration_s: f64) -> Result<Annotations, BadFile> {
    let read =
        || Format::of(file).ok_or(Fault::UnknownFormat)?.parse(&small_file::read(file, LARGEST_FILE_MIB)?, duration_s);
    read().map_err(|fault| BadFile { file: file.into(), fault })
}
