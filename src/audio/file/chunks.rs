//! The chunks of WAV, AIFF and CAF, with the sizes that are there rather than those that are claimed.

use super::{AudioFile, Bytes, Container};

const MOST_CHUNKS: usize = 256;

pub struct Chunk {
    pub id: [u8; 4],
    pub body: Bytes,
}

/// Those at the top level.
pub fn of(file: &AudioFile) -> Vec<Chunk> {
    within(file, file.body.start + if file.container == Container::Caf { 8 } else { 12 }..file.body.end)
}

pub fn within(file: &AudioFile, span: Bytes) -> Vec<Chunk> {
    let (mut chunks, mut offset) = (Vec::new(), span.start);
    while chunks.len() < MOST_CHUNKS
        && let Some(Chunk { id, body }) = claimed_at(file, offset).filter(|chunk| chunk.body.start <= span.end)
    {
        // A recorder or a pipe may never come back to fill in the size.
        let is_open = matches!(&id, b"data" | b"SSND") && [0, u32::MAX.into()].contains(&(body.end - body.start));
        let body = body.start..if is_open { span.end } else { body.end.min(span.end) };
        // Some writers forget the byte that pads an odd size.
        let is_padded = file.container != Container::Caf
            && (body.end - body.start) % 2 == 1
            && file.array_at(body.end).is_none_or(|[next]| !next.is_ascii_alphabetic());
        offset = body.end + u64::from(is_padded);
        chunks.push(Chunk { id, body });
    }
    chunks
}

fn claimed_at(file: &AudioFile, offset: u64) -> Option<Chunk> {
    let (header_bytes, size) = match file.container {
        Container::Caf => (12, u64::from_be_bytes(file.array_at(offset + 4)?)),
        Container::Aiff => (8, u32::from_be_bytes(file.array_at(offset + 4)?).into()),
        _ => (8, u32::from_le_bytes(file.array_at(offset + 4)?).into()),
    };
    let start = offset + header_bytes;
    Some(Chunk { id: file.array_at(offset)?, body: start..start.saturating_add(size) })
}

pub fn find<'a>(chunks: &'a [Chunk], id: &[u8; 4]) -> Option<&'a Bytes> {
    chunks.iter().find(|chunk| chunk.id == *id).map(|chunk| &chunk.body)
}
