//! The encoder's lead-in in an MP4 file, which Symphonia would play, making every time 20 to 50 ms late.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use symphonia::core::meta::MetadataRevision;

use crate::audio::bytes::read_at;

/// The body of the first box called `name` within `span`.
fn find_box(file: &mut File, mut span: Range<u64>, name: &[u8; 4]) -> Option<Range<u64>> {
    while span.start + 8 <= span.end {
        let head = read_at(file, span.start, 16).ok()?;
        let (header_bytes, bytes) = match u32::from_be_bytes(*head.first_chunk()?) {
            0 => (8, span.end - span.start),
            1 => (16, u64::from_be_bytes(*head.get(8..)?.first_chunk()?)),
            bytes => (8, bytes.into()),
        };
        let end = span.start.checked_add(bytes.max(header_bytes))?.min(span.end);
        if head.get(4..8)? == name {
            return Some(span.start + header_bytes..end);
        }
        span.start = end;
    }
    None
}

/// Where the first track's edit list starts it, in that track's time base.
pub fn edit_start(path: &Path) -> Option<i64> {
    let mut file = File::open(path).ok()?;
    let whole = 0..file.metadata().ok()?.len();
    let list =
        [b"moov", b"trak", b"edts", b"elst"].iter().try_fold(whole, |span, name| find_box(&mut file, span, name))?;
    let body = read_at(&mut file, list.start, 24).ok()?;
    let start = match body.first()? {
        0 => i32::from_be_bytes(*body.get(12..)?.first_chunk()?).into(),
        _ => i64::from_be_bytes(*body.get(16..)?.first_chunk()?),
    };
    (start > 0).then_some(start)
}

/// The lead-in in samples, from the second of the hexadecimal fields in Apple's `iTunSMPB` tag.
pub fn itunes_lead_in(revisions: &[MetadataRevision]) -> Option<i64> {
    let mut tags = revisions.iter().flat_map(|revision| &revision.media.tags);
    let tag = tags.find(|tag| tag.raw.key.ends_with("iTunSMPB"))?.raw.value.to_string();
    u16::from_str_radix(tag.split_whitespace().nth(1)?, 16).ok().map(i64::from)
}
