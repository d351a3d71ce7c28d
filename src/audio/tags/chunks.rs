//! The tags of WAV, AIFF and CAF. lofty knows no CAF, and drops the others' text unless it is UTF-8.

use super::id3v2::Id3v2;
use super::raw::{Field, RawTag, Text, Wanted};
use crate::audio::file::chunks::{self, Chunk};
use crate::audio::file::{AudioFile, Bytes};

/// Those of WAV's INFO list, then AIFF's own.
const FIELDS: [(&[u8; 4], Field); 10] = [
    (b"INAM", Field::Title),
    (b"IART", Field::Artist),
    (b"IPRD", Field::Album),
    (b"IGNR", Field::Genre),
    (b"IPRT", Field::Track),
    (b"ITRK", Field::Track),
    (b"ICRD", Field::Date),
    (b"IMUS", Field::Composer),
    (b"NAME", Field::Title),
    (b"AUTH", Field::Artist),
];

/// An ID3v2 chunk first, which can say more.
pub fn read(file: &AudioFile, wanted: Wanted) -> Vec<RawTag> {
    let (chunks, mut tags) = (chunks::of(file), Vec::new());
    let mut own = texts(file, &chunks);
    for Chunk { id, body } in &chunks {
        match id {
            b"id3 " | b"ID3 " => tags.extend(file.read_part(body).and_then(|tag| Some(Id3v2::new(&tag)?.read(wanted)))),
            b"LIST" if file.array_at(body.start) == Some(*b"INFO") => {
                own.extend(texts(file, &chunks::within(file, body.start + 4..body.end)));
            }
            b"info" => own.extend(caf_strings(file, body)),
            _ => {}
        }
    }
    tags.push(RawTag::of(own));
    tags
}

fn texts(file: &AudioFile, chunks: &[Chunk]) -> Vec<(Field, Text)> {
    let text = |chunk: &Chunk| {
        let &(_, field) = FIELDS.iter().find(|(id, _)| **id == chunk.id)?;
        Some((field, Text::Legacy(file.read_part(&chunk.body)?.into_iter().take_while(|&byte| byte != 0).collect())))
    };
    chunks.iter().filter_map(text).collect()
}

/// A count, then names and values in turn.
fn caf_strings(file: &AudioFile, body: &Bytes) -> Vec<(Field, Text)> {
    let bytes = file.read_part(&(body.start + 4..body.end)).unwrap_or_default();
    let mut strings = bytes.split(|&byte| byte == 0);
    let pairs = std::iter::from_fn(|| strings.next().zip(strings.next()));
    pairs
        .filter_map(|(name, value)| Some((Field::named(str::from_utf8(name).ok()?)?, Text::from_utf_8(value))))
        .collect()
}
