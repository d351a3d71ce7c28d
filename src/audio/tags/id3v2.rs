//! ID3v2. lofty gives up a whole tag for one bad frame, so the frames are found here and handed to it one by one.

use std::borrow::Cow;
use std::io::Read;

use lofty::TextEncoding;
use lofty::id3::v2::{
    AttachedPictureFrame, CommentFrame, FrameFlags, FrameId, Id3v2Tag, Id3v2Version, TextInformationFrame, upgrade_v2,
};

use super::known::picture;
use super::raw::{Field, RawTag, Text, Wanted};
use crate::audio::error::LARGEST_TAG_BYTES;
use crate::audio::file::syncsafe;

const HEADER_BYTES: usize = 10;
const MOST_FRAMES: usize = 10_000;
const FIELDS: [(&str, Field); 13] = [
    ("TIT2", Field::Title),
    ("TPE1", Field::Artist),
    ("TALB", Field::Album),
    ("TPE2", Field::AlbumArtist),
    ("TCON", Field::Genre),
    ("TRCK", Field::Track),
    ("TPOS", Field::Disc),
    ("TDRC", Field::Date),
    ("TYER", Field::Date),
    ("TDRL", Field::Date),
    ("TBPM", Field::Tempo),
    ("TCOM", Field::Composer),
    ("TPE3", Field::Conductor),
];

struct Frame<'a> {
    /// As version 4 names it.
    id: &'a str,
    format_flags: u8,
    stored: &'a [u8],
}

pub struct Id3v2<'a> {
    version: u8,
    /// Version 4 undoes this frame by frame.
    are_frames_unsynchronised: bool,
    frames: Cow<'a, [u8]>,
}

/// Takes out the zeros that were put in to keep a tag from looking like MP3.
fn resynchronised(bytes: &[u8]) -> Vec<u8> {
    let before = std::iter::once(&0).chain(bytes);
    bytes.iter().zip(before).filter(|&(&byte, &before)| (before, byte) != (0xff, 0)).map(|(&byte, _)| byte).collect()
}

/// Some taggers pad version 2's names to four bytes.
fn frame_id(bytes: &[u8]) -> Option<&str> {
    let id = str::from_utf8(bytes).ok()?.trim_end_matches(['\0', ' ']);
    let is_name = id.len() >= 3 && id.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit());
    is_name.then(|| upgrade_v2(id).unwrap_or(id))
}

impl<'a> Id3v2<'a> {
    pub fn new(tag: &'a [u8]) -> Option<Self> {
        let (&[b'I', b'D', b'3', version @ 2..=4, _, flags, ..], body) = tag.split_first_chunk::<HEADER_BYTES>()?
        else {
            return None;
        };
        let (is_unsynchronised, is_extended) = (flags & 0x80 != 0, flags & 0x40 != 0);
        let mut frames = if is_unsynchronised && version < 4 { resynchronised(body).into() } else { Cow::from(body) };
        if let Some(&size) = frames.first_chunk().filter(|&size| is_extended && frame_id(size).is_none()) {
            let extension_bytes = if version == 4 { syncsafe(size) } else { u64::from(u32::from_be_bytes(size)) + 4 };
            frames = frames.get(extension_bytes as usize..)?.to_vec().into();
        }
        Some(Self { version, are_frames_unsynchronised: is_unsynchronised && version == 4, frames })
    }

    fn frames(&self) -> impl Iterator<Item = Frame<'_>> {
        let mut rest = &self.frames[..];
        let next = move || {
            let (id, size, format_flags) = match *rest.split_off(..if self.version == 2 { 6 } else { HEADER_BYTES })? {
                [ref id @ .., a, b, c] if self.version == 2 => (id, [0, a, b, c], 0),
                [ref id @ .., a, b, c, d, _, format_flags] => (id, [a, b, c, d], format_flags),
                _ => return None,
            };
            let stored = rest.split_off(..self.frame_length(size, rest).min(rest.len()))?;
            (id[0] != 0).then(|| Frame { id: frame_id(id).unwrap_or_default(), format_flags, stored })
        };
        std::iter::from_fn(next).take(MOST_FRAMES)
    }

    /// Taggers have written each version's sizes into the other's tags. The right one leads to a frame, or to the end.
    fn frame_length(&self, size: [u8; 4], rest: &[u8]) -> usize {
        let (plain, safe) = (u32::from_be_bytes(size) as usize, syncsafe(size) as usize);
        let leads_on = |&length: &usize| {
            rest.get(length..).is_some_and(|after| {
                after.get(..4).and_then(frame_id).is_some() || after.iter().take(64).all(|&byte| byte == 0)
            })
        };
        let lengths = match self.version {
            2 => return plain,
            _ if !size.is_ascii() => return plain,
            3 => [plain, safe],
            _ => [safe, plain],
        };
        lengths.into_iter().find(leads_on).unwrap_or(lengths[0])
    }

    /// None if it is encrypted or damaged.
    fn content(&self, frame: &Frame) -> Option<Vec<u8>> {
        let has =
            |v3_flag: u8, v4_flag: u8| frame.format_flags & if self.version == 4 { v4_flag } else { v3_flag } != 0;
        let (is_compressed, is_grouped, gives_length) = (has(0x80, 0x08), has(0x20, 0x40), has(0x80, 0x01));
        let stored =
            frame.stored.get(usize::from(is_grouped) + 4 * usize::from(gives_length)..).filter(|_| !has(0x40, 0x04))?;
        let content =
            if self.are_frames_unsynchronised || has(0, 0x02) { resynchronised(stored) } else { stored.into() };
        if !is_compressed {
            return Some(content);
        }
        let mut inflated = Vec::new();
        flate2::read::ZlibDecoder::new(&content[..]).take(LARGEST_TAG_BYTES).read_to_end(&mut inflated).ok()?;
        Some(inflated)
    }

    pub fn read(&self, wanted: Wanted) -> RawTag {
        let mut tag = RawTag::default();
        for frame in self.frames() {
            if let Some(&(_, field)) = FIELDS.iter().find(|(id, _)| *id == frame.id) {
                let values = self.content(&frame).and_then(|content| values(field, content, self.version));
                tag.fields.extend(values.into_iter().flatten().map(|value| (field, value)));
            } else if frame.id == "APIC" && wanted == Wanted::Pictures {
                let version = if self.version == 2 { Id3v2Version::V2 } else { Id3v2Version::V4 };
                let parse = |content: Vec<u8>| {
                    AttachedPictureFrame::parse(&mut &content[..], FrameFlags::default(), version).ok()
                };
                tag.pictures.extend(self.content(&frame).and_then(parse).map(|frame| picture(&frame.picture)));
            }
        }
        tag
    }

    pub fn comment(&self, description: &str) -> Option<String> {
        let contents = self.frames().filter(|frame| frame.id == "COMM").filter_map(|frame| self.content(&frame));
        let parse =
            |content: Vec<u8>| CommentFrame::parse(&mut &content[..], FrameFlags::default(), Id3v2Version::V4).ok()?;
        contents
            .filter_map(parse)
            .find(|comment| comment.description == description)
            .map(|comment| comment.content.into())
    }
}

/// Those of a text frame, whose first byte names its encoding.
fn values(field: Field, mut content: Vec<u8>, version: u8) -> Option<Vec<Text>> {
    match content[..] {
        [1, 0xff, 0xfe, ..] | [1, 0xfe, 0xff, ..] | [2, ..] => {}
        [1, 0, 1..=255, ..] => content[0] = 2,
        [1, ..] => _ = content.splice(1..1, [0xff, 0xfe]),
        [3, ref text @ ..] if str::from_utf8(text).is_err() => content[0] = 0,
        _ => {}
    }
    // UTF-16 that is ended by a single zero.
    if matches!(content.first(), Some(1 | 2)) && content.len().is_multiple_of(2) {
        content.pop();
    }
    let id = FrameId::Valid("TCON".into());
    let mut frame =
        TextInformationFrame::parse(&mut &content[..], id, FrameFlags::default(), Id3v2Version::V4).ok()??;
    // A zero parts the values only in version 4. Before that it ends the text, and what follows is left over.
    if let Some(end) = frame.value.find('\0').filter(|_| version < 4) {
        frame.value.to_mut().truncate(end);
    }
    let text = match frame.encoding {
        TextEncoding::Latin1 => Text::from_latin_1,
        _ => |text: &str| Text::Unicode(text.into()),
    };
    if field != Field::Genre {
        return Some(frame.value.split('\0').map(text).collect());
    }
    // A genre may be given by its number in ID3v1's list, which lofty looks up for a whole tag.
    let mut tag = Id3v2Tag::new();
    tag.insert(frame.into());
    Some(tag.genres()?.map(text).collect())
}
