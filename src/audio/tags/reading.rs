//! All the tags of one file, in the order in which they are believed.

use std::path::Path;

use super::id3v2::Id3v2;
use super::raw::{RawTag, Wanted};
use super::{EmbeddedSheet, Tags, chunks, ffmpeg, known, matroska, sheet, vorbis};
use crate::audio::error::AudioError;
use crate::audio::file::{AudioFile, Container, OuterKind, OuterTag};
use crate::panics;

#[derive(Debug, Default)]
pub struct Tagged {
    pub tags: Tags,
    pub sheets: Vec<EmbeddedSheet>,
}

/// None stands for a tag that is there, or may be, and could not be read.
fn raw_tags(file: &AudioFile, wanted: Wanted) -> Vec<Option<RawTag>> {
    let own = || match file.container {
        Container::Flac => vec![vorbis::in_flac(file, wanted)],
        Container::Ogg => vec![vorbis::in_ogg(file, wanted)],
        Container::Mp4 => vec![known::mp4(file, wanted)],
        Container::Aiff | Container::Caf | Container::Wav => chunks::read(file, wanted).into_iter().map(Some).collect(),
        Container::Matroska => matroska::read(file, wanted).into_iter().map(Some).collect(),
        Container::Asf | Container::Au | Container::Foreign(_) => vec![None],
        Container::Bare => Vec::new(),
    };
    let outer = |OuterTag { kind, bytes }: &OuterTag| match kind {
        OuterKind::Id3v2 => Some(Id3v2::new(&file.read_part(bytes)?)?.read(wanted)),
        OuterKind::Ape => known::ape(file, bytes, wanted),
        OuterKind::Id3v1 => known::id3v1(file, bytes),
        OuterKind::Unread => Some(RawTag::default()),
    };
    let doing = format_args!("reading the tags of {}", file.path.display());
    let mut tags = panics::contain(doing, own).unwrap_or_else(|_| vec![None]);
    tags.extend(file.outer_tags.iter().map(|tag| panics::contain(doing, || outer(tag)).ok().flatten()));
    tags
}

/// A fault in the tags is no error: it costs at most the tags.
pub fn read_tags(path: &Path) -> Result<Tagged, AudioError> {
    let file = AudioFile::open(path)?;
    let found = raw_tags(&file, Wanted::Text);
    let has_unread = found.iter().any(Option::is_none);
    let mut tags: Vec<RawTag> = found.into_iter().flatten().collect();
    if has_unread && !tags.iter().any(RawTag::has_title) {
        match ffmpeg::read(path) {
            Err(error @ AudioError::FfmpegStopped) => return Err(error),
            tag => tags.extend(tag.ok()),
        }
    }
    Ok(Tagged { tags: Tags::gather(&tags), sheets: sheet::find(&file, &tags) })
}

/// The encoded picture in a file's tags, the front cover if there are several.
pub fn embedded_cover(path: &Path) -> Option<Vec<u8>> {
    let tags = raw_tags(&AudioFile::open(path).ok()?, Wanted::Pictures);
    let pictures = tags.into_iter().flatten().flat_map(|tag| tag.pictures);
    pictures.min_by_key(|picture| !picture.is_front).map(|picture| picture.encoded)
}

/// One of the comments in which iTunes keeps its own notes on an MP3 file.
pub fn itunes_comment(file: &AudioFile, description: &str) -> Option<String> {
    let mut tags = file.outer_tags.iter().filter(|tag| tag.kind == OuterKind::Id3v2);
    tags.find_map(|tag| Id3v2::new(&file.read_part(&tag.bytes)?)?.comment(description))
}
