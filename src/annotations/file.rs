//! Annotations to and from a file of whichever format its extension names.

use std::path::{Path, PathBuf};

use super::fault::Fault;
use super::{Annotations, audacity, jams, sonic_visualiser};
use crate::units::listed;
use crate::{audio, small_file, whole_file};

const LARGEST_FILE_MIB: u64 = 8;

#[derive(Debug, thiserror::Error)]
#[error("cannot import {}: {fault}", file.display())]
pub struct BadFile {
    file: PathBuf,
    fault: Fault,
}

/// What a file has given.
#[derive(Clone, Debug)]
pub struct Import {
    pub annotations: Annotations,
    /// Each names a part of the file that has no place in them.
    pub passed_over: Vec<String>,
}

impl Import {
    /// `own` is what the track had.
    pub fn in_words(&self, own: &Annotations) -> String {
        let replaced = own.replaced_by(&self.annotations).in_brief().map(|words| format!(", in place of your {words}"));
        let passed_over = listed(self.passed_over.iter().cloned()).map(|words| format!(". Passed over {words}"));
        format!(
            "Imported {}{}{}",
            self.annotations.in_words(),
            replaced.unwrap_or_default(),
            passed_over.unwrap_or_default()
        )
    }
}

/// A track's annotations, ready to be written. Only JAMS has a place for the rest.
#[derive(Clone)]
pub struct Sheet {
    pub annotations: Annotations,
    pub title: String,
    pub artist: String,
    pub duration_s: f64,
}

impl Sheet {
    pub fn text(&self, format: Format) -> String {
        format.write(&self.annotations, &self.title, &self.artist, self.duration_s)
    }

    /// With no annotations, it replaces no file.
    pub fn save(&self, format: Format, path: &Path) -> std::io::Result<()> {
        if self.annotations.is_empty() {
            whole_file::spare(path)?;
        }
        whole_file::write(path, self.text(format).as_bytes())
    }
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

    pub(super) fn parse(self, bytes: &[u8], duration_s: f64) -> Result<Import, Fault> {
        let (text, mut passed_over) = (audio::decode_text(bytes), Vec::new());
        let annotations = match self {
            Self::Audacity => Annotations::from_labels(audacity::parse(&text, duration_s)?),
            Self::SonicVisualiser => {
                Annotations::from_labels(sonic_visualiser::parse(&text, duration_s, &mut passed_over)?)
            }
            Self::Jams => jams::parse(&text, duration_s, &mut passed_over)?,
        };
        if annotations.is_empty() { Err(Fault::Empty) } else { Ok(Import { annotations, passed_over }) }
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
pub fn read(file: &Path, duration_s: f64) -> Result<Import, BadFile> {
    let read =
        || Format::of(file).ok_or(Fault::UnknownFormat)?.parse(&small_file::read(file, LARGEST_FILE_MIB)?, duration_s);
    read().map_err(|fault| BadFile { file: file.into(), fault })
}
