//! From another player's playlist to the library's tracks.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::formats::{self, Line};
use crate::library::{Catalog, Track};
use crate::paths::{resolved, unescaped};
use crate::units::counted;
use crate::work::Entry;
use crate::{audio, small_file};

const LARGEST_FILE_MIB: u64 = 16;

#[derive(Debug, thiserror::Error)]
#[error("cannot import {}: {cause}", file.display())]
pub struct ImportError {
    file: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Io(#[from] std::io::Error),

    #[error("it is not a whole XSPF playlist: {0}")]
    Xml(#[from] roxmltree::Error),
    #[error("it is not an M3U, PLS or XSPF playlist of music files")]
    NoTracks,
}

pub struct Imported {
    pub name: String,
    pub entries: Vec<Entry>,
    /// How many of those the library does not have. They stay in the list, and play once it does.
    unknown: usize,
    /// Lines that name a stream, or a file that is not music.
    passed_over: usize,
}

impl Imported {
    pub fn in_words(&self) -> String {
        let unknown =
            if self.unknown > 0 { format!(", of which {} not in the library", self.unknown) } else { String::new() };
        let passed_over = match self.passed_over {
            0 => String::new(),
            lines => format!(". Passed over {} with no music file", counted(lines, "line")),
        };
        format!("Imported \"{}\": {}{unknown}{passed_over}", self.name, counted(self.entries.len(), "track"))
    }
}

fn slashed(path: &Path) -> PathBuf {
    path.to_str().map_or_else(|| path.into(), |text| text.replace('\\', "/").into())
}

/// A path with a drive letter is not within the playlist's folder, whatever this system makes of it.
fn placed(path: &Path, folder: &Path) -> PathBuf {
    let has_drive = path.to_str().and_then(|text| text.get(1..3)).is_some_and(|rest| [":/", ":\\"].contains(&rest));
    if has_drive { path.into() } else { folder.join(path) }
}

fn tracks_at<'a>(written: &Path, folder: &Path, catalog: &'a Catalog) -> Option<&'a [Track]> {
    let text = slashed(written).to_string_lossy().into_owned();
    let spellings = [written.into(), text.nfc().collect::<String>().into(), text.nfd().collect::<String>().into()];
    let files =
        spellings.iter().flat_map(|path: &PathBuf| Catalog::spellings(&placed(path, folder)).collect::<Vec<_>>());
    files.map(|path| catalog.tracks_of_file(&path)).find(|tracks| !tracks.is_empty())
}

/// All the tracks of a file that a CUE sheet divides, unless the line says where one starts.
fn tracks_of<'a>(Line { path, start_s }: &Line, folder: &Path, catalog: &'a Catalog) -> &'a [Track] {
    let meant = |path: &Path| Some(catalog.meant_by(path)).filter(|tracks| !tracks.is_empty());
    let tracks = tracks_at(path, folder, catalog)
        .or_else(|| tracks_at(&unescaped(path)?, folder, catalog))
        .or_else(|| meant(path))
        .or_else(|| meant(&placed(path, folder)))
        .unwrap_or_default();
    let holds_start = |track: &Track| {
        track.span_s.as_ref().zip(*start_s).is_some_and(|(span_s, start_s)| span_s.contains(&(start_s + 0.01)))
    };
    tracks.iter().find(|track| holds_start(track)).map_or(tracks, std::slice::from_ref)
}

/// For a file that the library may have one day.
fn waiting_entry(written: &Path, folder: &Path) -> Entry {
    let spellings = [Some(written.into()), Some(slashed(written)), unescaped(&slashed(written))];
    let existing = spellings.iter().flatten().find_map(|path: &PathBuf| resolved(&placed(path, folder)).ok());
    Entry { original: None, path: existing.unwrap_or_else(|| placed(&slashed(written), folder)), cue_number: None }
}

/// In any encoding, with paths that are relative, escaped, from Windows or from another computer.
pub fn import(file: &Path, catalog: &Catalog) -> Result<Imported, ImportError> {
    let read = || {
        let (folder, name) = (std::path::absolute(file)?.with_file_name(""), file.file_stem().unwrap_or_default());
        let lines = formats::parse(&audio::decode_text(&small_file::read(file, LARGEST_FILE_MIB)?))?;
        let passed_over = lines.iter().filter(|line| line.is_none()).count();
        let mut imported =
            Imported { name: name.to_string_lossy().into(), entries: Vec::new(), unknown: 0, passed_over };
        for line in lines.iter().flatten() {
            let tracks = tracks_of(line, &folder, catalog);
            imported.entries.extend(tracks.iter().map(Entry::of));
            if tracks.is_empty() {
                imported.entries.push(waiting_entry(&line.path, &folder));
                imported.unknown += 1;
            }
        }
        if imported.entries.is_empty() { Err(Cause::NoTracks) } else { Ok(imported) }
    };
    read().map_err(|cause| ImportError { file: file.into(), cause })
}
