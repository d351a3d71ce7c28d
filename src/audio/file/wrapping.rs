//! The tags that taggers put before and after a file of any format, and that a decoder would take for audio.

use std::io;
use std::ops::Range;

const MOST_TAGS: usize = 16;
const ID3V1_BYTES: u64 = 128;
const ID3V1_EXTENSION_BYTES: u64 = 227;
const LONGEST_OLD_LYRICS_BYTES: u64 = 5120;

/// In the order in which they are believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum OuterKind {
    Id3v2,
    Ape,
    Id3v1,
    /// Lyrics3, and the extension of ID3v1.
    Unread,
}

#[derive(Clone, Debug, PartialEq)]
pub struct OuterTag {
    pub kind: OuterKind,
    pub bytes: Range<u64>,
}

/// A number of ID3v2, which has seven bits to the byte.
pub fn syncsafe(bytes: [u8; 4]) -> u64 {
    bytes.iter().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f))
}

/// The whole length of the ID3v2 tag that these bytes begin.
fn id3v2_length(head: &[u8]) -> Option<u64> {
    let &[b'I', b'D', b'3', _, _, flags, size @ ..] = head.first_chunk::<10>()? else { return None };
    Some(syncsafe(size) + if flags & 0x10 == 0 { 10 } else { 20 })
}

/// The kind and the whole length of the tag that ends where these bytes do.
fn ending_tag(tail: &[u8]) -> Option<(OuterKind, u64)> {
    let last = |count: u64| tail.len().checked_sub(count as usize).map_or(&[][..], |start| &tail[start..]);
    if let Some(footer) = last(32).strip_prefix(b"APETAGEX") {
        let header_bytes = if footer[15] & 0x80 == 0 { 0 } else { 32 };
        Some((OuterKind::Ape, u64::from(u32::from_le_bytes(*footer[4..].first_chunk()?)).max(32) + header_bytes))
    } else if let Some(footer) = last(10).strip_prefix(b"3DI\x04") {
        Some((OuterKind::Id3v2, syncsafe(*footer.last_chunk()?) + 20))
    } else if let Some(digits) = last(15).strip_suffix(b"LYRICS200") {
        Some((OuterKind::Unread, str::from_utf8(digits).ok()?.parse::<u64>().ok()? + 15))
    } else if tail.ends_with(b"LYRICSEND") {
        Some((OuterKind::Unread, (tail.len() - memchr::memmem::rfind(tail, b"LYRICSBEGIN")?) as u64))
    } else if last(ID3V1_BYTES).starts_with(b"TAG") {
        Some((OuterKind::Id3v1, ID3V1_BYTES))
    } else {
        last(ID3V1_EXTENSION_BYTES).starts_with(b"TAG+").then_some((OuterKind::Unread, ID3V1_EXTENSION_BYTES))
    }
}

/// What lies between the tags, and the tags. `read_at` takes an offset and a length.
pub fn unwrap(
    length: u64,
    read_at: impl Fn(u64, u64) -> io::Result<Vec<u8>>,
) -> io::Result<(Range<u64>, Vec<OuterTag>)> {
    let (mut body, mut tags) = (0..length, Vec::new());
    while tags.len() < MOST_TAGS
        && let Some(tag_bytes) = id3v2_length(&read_at(body.start, 10)?)
    {
        let end = body.start + tag_bytes;
        tags.push(OuterTag { kind: OuterKind::Id3v2, bytes: body.start..end.min(length) });
        // A tag that claims the whole file has a wrong size, and the audio is somewhere in it.
        body.start = if end < length { end } else { body.start + 3 };
    }
    while tags.len() < 2 * MOST_TAGS {
        let tail_bytes = (body.end - body.start).min(LONGEST_OLD_LYRICS_BYTES);
        let tag = ending_tag(&read_at(body.end - tail_bytes, tail_bytes)?);
        let Some((kind, tag_bytes)) = tag.filter(|&(_, bytes)| bytes <= body.end - body.start) else { break };
        tags.push(OuterTag { kind, bytes: body.end - tag_bytes..body.end });
        body.end -= tag_bytes;
    }
    tags.sort_by_key(|tag| tag.kind);
    Ok((body, tags))
}
