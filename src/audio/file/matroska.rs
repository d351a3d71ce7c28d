//! The elements of a Matroska or WebM file (RFC 8794 and RFC 9559).

use super::{AudioFile, Bytes};

const MOST_ELEMENTS: usize = 100_000;
const SEGMENT: u32 = 0x1853_8067;

pub struct Element {
    pub id: u32,
    pub body: Bytes,
}

/// A number whose leading zeros give its length, with that marker still in it.
fn marked_number(bytes: &[u8]) -> Option<(u64, usize)> {
    let length = Some(bytes.first()?.leading_zeros() as usize + 1).filter(|&length| length <= 8)?;
    Some((bytes.get(..length)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)), length))
}

pub fn elements(file: &AudioFile, mut span: Bytes) -> impl Iterator<Item = Element> {
    let next = move || {
        let head = file.read_at(span.start, span.end.checked_sub(span.start)?.min(12)).ok()?;
        let (id, id_bytes) = marked_number(&head)?;
        let (size, size_bytes) = marked_number(&head[id_bytes..])?;
        let (start, unknown) = (span.start + (id_bytes + size_bytes) as u64, (1 << (7 * size_bytes)) - 1);
        span.start = if size & unknown == unknown { span.end } else { (start + (size & unknown)).min(span.end) };
        Some(Element { id: id as u32, body: start..span.start })
    };
    std::iter::from_fn(next).take(MOST_ELEMENTS)
}

/// The bodies of the elements at the end of this path of ids.
pub fn find_all(file: &AudioFile, span: &Bytes, path: &[u32]) -> Vec<Bytes> {
    path.iter().fold(vec![span.clone()], |spans, &id| {
        let children = spans.into_iter().flat_map(|span| elements(file, span));
        children.filter(|element| element.id == id).map(|element| element.body).collect()
    })
}

/// The first of the segment's elements of this id.
pub fn section(file: &AudioFile, id: u32) -> Option<Bytes> {
    sections(file).find(|element| element.id == id).map(|element| element.body)
}

pub fn sections(file: &AudioFile) -> impl Iterator<Item = Element> {
    let segment = elements(file, file.body.clone()).find(|element| element.id == SEGMENT);
    segment.into_iter().flat_map(|segment| elements(file, segment.body))
}
