//! Reading M3U as players write it: in any encoding, with paths that are relative, from Windows, or URLs.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::library::{Catalog, Track};
use crate::paths::{from_file_url, resolved};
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

    #[error("it is not an M3U playlist of music files")]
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

#[derive(Debug, PartialEq)]
struct Line {
    path: PathBuf,
    /// Where a track of a CUE sheet starts in its file.
    start_s: Option<f64>,
}

/// None for a stream.
fn location(text: &str) -> Option<PathBuf> {
    if text.contains("://") { from_file_url(text) } else { Some(text.into()) }
}

/// mpv's form for a part of a file: `%length%location,start,length`.
fn edl_line(text: &str) -> Option<Line> {
    let (length, rest) = text.strip_prefix('%')?.split_once('%')?;
    let (path, times) = rest.split_at_checked(length.parse().ok()?)?;
    Some(Line { path: location(path)?, start_s: times.split(',').nth(1)?.parse().ok() })
}

fn lines_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty())
}

fn parse(text: &str) -> Vec<Line> {
    let (mut lines, mut start_s) = (Vec::new(), None);
    for line in lines_of(text) {
        if let Some(time) = line.strip_prefix("#EXTVLCOPT:start-time=") {
            start_s = time.parse().ok();
        } else if let Some(rest) = line.strip_prefix("edl://") {
            lines.extend(edl_line(rest));
        } else if !line.starts_with('#') {
            let start_s = start_s.take();
            lines.extend(location(line.trim_matches('"')).map(|path| Line { path, start_s }));
        }
    }
    lines.retain(|line| audio::has_audio_extension(&line.path) && !line.path.to_string_lossy().contains('\0'));
    lines
}

/// All the tracks of a file that a CUE sheet divides, unless the line says where one starts.
fn tracks_of<'a>(line: &Line, folder: &Path, catalog: &'a Catalog) -> &'a [Track] {
    let slashed = line.path.to_string_lossy().replace('\\', "/");
    let spellings =
        [line.path.clone(), slashed.nfc().collect::<String>().into(), slashed.nfd().collect::<String>().into()];
    let mut files = spellings.iter().flat_map(|path| Catalog::spellings(&folder.join(path)).collect::<Vec<_>>());
    let tracks = files
        .find_map(|path| Some(catalog.tracks_of_file(&path)).filter(|tracks| !tracks.is_empty()))
        .unwrap_or_default();
    let holds_start = |track: &Track| {
        track.span_s.as_ref().zip(line.start_s).is_some_and(|(span_s, start_s)| span_s.contains(&(start_s + 0.01)))
    };
    tracks.iter().find(|track| holds_start(track)).map_or(tracks, std::slice::from_ref)
}

pub fn read_m3u(file: &Path, catalog: &Catalog) -> Result<Imported, ImportError> {
    let read = || {
        let (folder, name) = (std::path::absolute(file)?.with_file_name(""), file.file_stem().unwrap_or_default());
        let text = audio::decode_text(&small_file::read(file, LARGEST_FILE_MIB)?);
        let lines = parse(&text);
        let passed_over = lines_of(&text).filter(|line| !line.starts_with('#')).count() - lines.len();
        let mut imported =
            Imported { name: name.to_string_lossy().into(), entries: Vec::new(), unknown: 0, passed_over };
        for line in lines {
            let tracks = tracks_of(&line, &folder, catalog);
            imported.entries.extend(tracks.iter().map(Entry::of));
            if tracks.is_empty() {
                let path = folder.join(&line.path);
                imported.entries.push(Entry {
                    original: None,
                    path: resolved(&path).unwrap_or(path),
                    cue_number: None,
                });
                imported.unknown += 1;
            }
        }
        if imported.entries.is_empty() { Err(Cause::NoTracks) } else { Ok(imported) }
    };
    read().map_err(|cause| ImportError { file: file.into(), cause })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::audio::Tags;
    use crate::library::TrackId;
    use crate::playlists::{Dialect, write_m3u};

    #[test]
    fn comments_streams_and_other_files_are_passed_over() {
        let lines = parse(
            "#EXTM3U\r#EXTINF:1,a.mp3\r\r \"..\\b c.MP3\" \rhttp://radio/x.mp3\rnotes.txt\rfile://localhost/%C3%A9%.ogg",
        );
        assert_eq!(
            lines.iter().map(|line| line.path.to_str().unwrap()).collect::<Vec<_>>(),
            ["..\\b c.MP3", "/é%.ogg"]
        );
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn what_is_written_is_read_back(name in "[a-zé#%?,\" \n]{1,9}", is_part: bool, is_for_mpv: bool) {
            let (path, cue_number) = (PathBuf::from(format!("/{name}.flac")), is_part.then_some(2));
            let track = Track { id: TrackId::OUTSIDE, path: path.clone(), cue_number, span_s: Some(1.5..9.0), tags: Tags::default(), is_online: true, recording: None };
            let mut bytes = Vec::new();
            write_m3u(&mut bytes, [&track], if is_for_mpv { Dialect::Mpv } else { Dialect::Vlc }).unwrap();
            prop_assert_eq!(parse(&String::from_utf8(bytes).unwrap()), [Line { path, start_s: is_part.then_some(1.5) }]);
        }
    }
}
