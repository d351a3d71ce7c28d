//! Annotations to and from a file of whichever format its extension names.

use std::path::{Path, PathBuf};

use super::fault::{ENDINGS, Fault};
use super::{Annotations, OwnBeat, audacity, jams, sonic_visualiser};
use crate::analysis::Grid;
use crate::units::listed;
use crate::{audio, small_file, whole_file};

const LARGEST_FILE_MIB: u64 = 8;

#[derive(Debug, thiserror::Error)]
#[error("cannot import {}: {fault}", file.display())]
pub struct BadFile {
    file: PathBuf,
    pub fault: Fault,
}

/// What a file has given.
#[derive(Clone, Debug, Default)]
pub struct Import {
    pub annotations: Annotations,
    /// Each names a part of the file that has no place in them.
    pub passed_over: Vec<String>,
}

impl Import {
    /// To follow "Imported". `own` is what the track had.
    pub fn in_words(&self, own: &Annotations) -> String {
        let replaced = own.replaced_by(&self.annotations).in_brief().map(|words| format!(", in place of your {words}"));
        let passed_over = listed(self.passed_over.iter().cloned()).map(|words| format!(". Passed over {words}"));
        format!("{}{}{}", self.annotations.in_words(), replaced.unwrap_or_default(), passed_over.unwrap_or_default())
    }
}

/// A track's annotations, ready to be written. Only JAMS has a place for the rest.
#[derive(Clone, Default)]
pub struct Sheet {
    pub annotations: Annotations,
    pub title: String,
    pub artist: String,
    pub duration_s: f64,
}

impl Sheet {
    /// With every beat of the corrected grid in place of the user's own.
    pub fn with_whole(mut self, grid: &Grid) -> Self {
        let metre_at = |time_s: f64| grid.own_metres.iter().find(|own| own.time_s == time_s).map(|own| own.metre);
        let beats = grid.beats.iter().map(|beat| OwnBeat { metre: metre_at(beat.time_s), ..beat.into() });
        self.annotations.beats = beats.collect();
        self
    }

    /// What a format has a place for.
    pub fn held_by(&self, format: Format) -> Annotations {
        let (all, none) = (self.annotations.clone(), Annotations::default());
        match format {
            Format::Beats => Annotations { beats: all.beats, ..none },
            Format::Lab => Annotations { sections: all.sections, ..none },
            Format::Audacity | Format::SonicVisualiser | Format::Jams => all,
        }
    }

    pub fn text(&self, format: Format) -> String {
        let Self { annotations, title, artist, duration_s } = self;
        match format {
            Format::Audacity => audacity::write(&annotations.to_labels()),
            Format::SonicVisualiser => sonic_visualiser::write(&annotations.to_labels()),
            Format::Jams => jams::write(annotations, title, artist, *duration_s),
            Format::Beats => {
                let place = |beat: &OwnBeat| beat.position.map(|position| format!("\t{position}")).unwrap_or_default();
                annotations.beats.iter().map(|beat| format!("{:.6}{}\n", beat.time_s, place(beat))).collect()
            }
            Format::Lab => audacity::write(&annotations.sections),
        }
    }

    /// With nothing to write, it replaces no file.
    pub fn save(&self, format: Format, path: &Path) -> std::io::Result<()> {
        if self.held_by(format).is_empty() {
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
    /// A time and a place in the bar on each line.
    Beats,
    /// A start, an end and a name on each line.
    Lab,
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Audacity, Self::SonicVisualiser, Self::Jams, Self::Beats, Self::Lab];

    pub const ENDINGS: &str = ENDINGS;

    pub fn extension(self) -> &'static str {
        ["txt", "csv", "jams", "beats", "lab"][self as usize]
    }

    pub fn of(path: &Path) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|format| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(format.extension())))
    }

    pub(super) fn parse(self, bytes: &[u8], duration_s: f64) -> Result<Import, Fault> {
        let (text, mut passed_over) = (audio::decode_text(bytes), Vec::new());
        let annotations = if self == Self::Jams {
            jams::parse(&text, duration_s, &mut passed_over)?
        } else {
            let labels = if self == Self::SonicVisualiser || audacity::is_table(&text) {
                sonic_visualiser::parse(&text, duration_s, &mut passed_over)?
            } else {
                audacity::parse(&text, self == Self::Beats, duration_s)?
            };
            Annotations::from_labels(labels, self == Self::Beats, duration_s)
        };
        if annotations.is_empty() { Err(Fault::Empty) } else { Ok(Import { annotations, passed_over }) }
    }
}

/// For a track of this length.
pub fn read(file: &Path, duration_s: f64) -> Result<Import, BadFile> {
    let unknown = || BadFile { file: file.into(), fault: Fault::UnknownFormat };
    read_as(Format::of(file).ok_or_else(unknown)?, file, duration_s)
}

/// Whatever its name ends in.
pub fn read_as(format: Format, file: &Path, duration_s: f64) -> Result<Import, BadFile> {
    let read = || format.parse(&small_file::read(file, LARGEST_FILE_MIB)?, duration_s);
    read().map_err(|fault| BadFile { file: file.into(), fault })
}
