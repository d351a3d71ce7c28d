//! The comments and pictures of FLAC and Ogg files (RFC 9639, sections 8.6, 8.8 and 10.1). lofty would drop a comment
//! that is not UTF-8.

use base64::Engine as _;
use lofty::config::ParsingMode;

use super::known::picture;
use super::raw::{Field, Picture, RawTag, Text, Wanted};
use crate::audio::error::LARGEST_TAG_BYTES;
use crate::audio::file::{AudioFile, flac, ogg};

fn take_number(bytes: &mut &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?) as usize)
}

fn take_text<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = take_number(bytes)?;
    bytes.split_off(..length)
}

fn flac_picture(bytes: &[u8], is_base_64: bool) -> Option<Picture> {
    let (found, _) = lofty::picture::Picture::from_flac_bytes(bytes, is_base_64, ParsingMode::Relaxed).ok()?;
    Some(picture(&found))
}

/// As far as they make sense.
fn comments(mut bytes: &[u8], wanted: Wanted) -> Option<RawTag> {
    let (_vendor, count) = (take_text(&mut bytes)?, take_number(&mut bytes)?);
    let mut tag = RawTag::default();
    for comment in std::iter::from_fn(|| take_text(&mut bytes)).take(count) {
        let Some(equals) = memchr::memchr(b'=', comment) else { continue };
        let (name, value) = (String::from_utf8_lossy(&comment[..equals]).to_lowercase(), &comment[equals + 1..]);
        match (name.as_str(), wanted) {
            ("metadata_block_picture", Wanted::Pictures) => tag.pictures.extend(flac_picture(value, true)),
            ("coverart", Wanted::Pictures) => {
                let encoded = base64::prelude::BASE64_STANDARD.decode(value).ok();
                tag.pictures.extend(encoded.map(|encoded| Picture { is_front: false, encoded }));
            }
            _ => tag.fields.extend(Field::named(&name).map(|field| (field, Text::from_utf_8(value)))),
        }
    }
    Some(tag)
}

/// None if its comments cannot be read.
pub fn in_flac(file: &AudioFile, wanted: Wanted) -> Option<RawTag> {
    let blocks = flac::blocks(file);
    let mut tag = match blocks.iter().rfind(|block| block.kind == flac::COMMENTS) {
        Some(block) => comments(&file.read_part(&block.body)?, wanted)?,
        None => RawTag::default(),
    };
    let pictures = blocks.iter().filter(|block| block.kind == flac::PICTURE && wanted == Wanted::Pictures);
    tag.pictures.extend(pictures.filter_map(|block| flac_picture(&file.read_part(&block.body)?, false)));
    Some(tag)
}

/// Every codec has them in its second packet, after a prefix of its own.
pub fn in_ogg(file: &AudioFile, wanted: Wanted) -> Option<RawTag> {
    let packet = ogg::opening(file, 2)?.packets[1].read(file, LARGEST_TAG_BYTES)?;
    let body = match &ogg::signature(file)? {
        b"OpusHead" => packet.strip_prefix(b"OpusTags"),
        b"Speex   " => Some(&packet[..]),
        [0x7f, b'F', b'L', b'A', b'C', ..] => packet.get(4..),
        _ => packet.strip_prefix(b"\x03vorbis"),
    };
    comments(body?, wanted)
}
