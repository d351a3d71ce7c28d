//! The boxes of an MP4 file (ISO/IEC 14496-12).

use super::{AudioFile, Bytes};

const MOST_BOXES: usize = 100_000;

#[derive(Clone)]
pub struct Atom {
    pub name: [u8; 4],
    /// Where its header begins.
    pub start: u64,
    pub body: Bytes,
}

pub fn atoms(file: &AudioFile, mut span: Bytes) -> impl Iterator<Item = Atom> {
    let next = move || {
        let start = Some(span.start).filter(|start| start + 8 <= span.end)?;
        let (header_bytes, bytes) = match u32::from_be_bytes(file.array_at(start)?) {
            0 => (8, span.end - start),
            1 => (16, u64::from_be_bytes(file.array_at(start + 8)?)),
            bytes => (8, bytes.into()),
        };
        span.start = start.saturating_add(bytes.max(header_bytes)).min(span.end);
        Some(Atom { name: file.array_at(start + 4)?, start, body: (start + header_bytes).min(span.start)..span.start })
    };
    std::iter::from_fn(next).take(MOST_BOXES)
}

/// The body of the first box at the end of this path of names.
pub fn find(file: &AudioFile, span: &Bytes, path: &[&[u8; 4]]) -> Option<Bytes> {
    path.iter().try_fold(span.clone(), |span, &name| Some(atoms(file, span).find(|atom| atom.name == *name)?.body))
}

/// The body of the first track that holds sound.
pub fn sound_track(file: &AudioFile) -> Option<Bytes> {
    let is_sound = |track: &Bytes| {
        find(file, track, &[b"mdia", b"hdlr"]).and_then(|handler| file.array_at(handler.start + 8)) == Some(*b"soun")
    };
    atoms(file, find(file, &file.body, &[b"moov"])?)
        .filter(|atom| atom.name == *b"trak")
        .map(|atom| atom.body)
        .find(is_sound)
}
