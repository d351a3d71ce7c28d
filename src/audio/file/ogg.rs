//! The pages that begin an Ogg file, and the header packets in them (RFC 3533).

use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

use super::{AudioFile, Bytes};

const HEADER_BYTES: u64 = 27;
const FULL_SEGMENT: usize = 255;
const MOST_HEADER_PAGES: usize = 100_000;

/// A packet that may run over several pages.
#[derive(Default)]
pub struct Packet(Vec<Bytes>);

pub struct Opening {
    pub serial: [u8; 4],
    pub packets: Vec<Packet>,
    /// Where the first page ends, and where the last of these packets' pages does.
    pub first_page_end: u64,
    pub end: u64,
}

impl Packet {
    /// No more than its first `most_bytes`.
    pub fn read(&self, file: &AudioFile, most_bytes: u64) -> Option<Vec<u8>> {
        self.0.iter().try_fold(Vec::new(), |mut bytes, part| {
            bytes.extend(file.read_at(part.start, (part.end - part.start).min(most_bytes - bytes.len() as u64)).ok()?);
            Some(bytes)
        })
    }
}

/// The first packet's first bytes, which name its codec.
pub fn signature(file: &AudioFile) -> Option<[u8; 8]> {
    let [segments] = file.array_at(file.body.start + HEADER_BYTES - 1)?;
    file.array_at(file.body.start + HEADER_BYTES + u64::from(segments))
}

/// The pages that hold the first `count` packets. None if another stream's come between them.
pub fn opening(file: &AudioFile, count: usize) -> Option<Opening> {
    let (serial, mut offset) = (file.array_at(file.body.start + 14)?, file.body.start);
    let (mut packets, mut unfinished, mut first_page_end) = (Vec::new(), Packet::default(), None);
    for _ in 0..MOST_HEADER_PAGES {
        let header: [u8; HEADER_BYTES as usize] = file.array_at(offset)?;
        if !header.starts_with(b"OggS") || header[14..18] != serial {
            return None;
        }
        let sizes = file.read_at(offset + HEADER_BYTES, header[26].into()).ok()?;
        offset += HEADER_BYTES + sizes.len() as u64;
        for run in sizes.split_inclusive(|&size| usize::from(size) < FULL_SEGMENT) {
            let length: u64 = run.iter().copied().map(u64::from).sum();
            unfinished.0.push(offset..offset + length);
            offset += length;
            if length < (FULL_SEGMENT * run.len()) as u64 {
                packets.push(std::mem::take(&mut unfinished));
            }
        }
        let first_page_end = *first_page_end.get_or_insert(offset);
        if packets.len() >= count {
            packets.extend(Some(unfinished).filter(|packet| !packet.0.is_empty()));
            return Some(Opening { serial, packets, first_page_end, end: offset });
        }
    }
    None
}

/// A stream's second page. None if the packets do not fit in one.
pub fn second_page(serial: [u8; 4], packets: &[Vec<u8>]) -> Option<Vec<u8>> {
    let sizes_of = |packet: &Vec<u8>| {
        std::iter::repeat_n(u8::MAX, packet.len() / FULL_SEGMENT).chain([(packet.len() % FULL_SEGMENT) as u8])
    };
    let sizes: Vec<u8> = packets.iter().flat_map(sizes_of).collect();
    let count = [u8::try_from(sizes.len()).ok()?];
    let mut page =
        [&b"OggS"[..], &[0; 10], &serial, &1u32.to_le_bytes(), &[0; 4], &count, &sizes, &packets.concat()].concat();
    let mut checksum = Crc32::new(0);
    checksum.process_buf_bytes(&page);
    page[22..26].copy_from_slice(&checksum.crc().to_le_bytes());
    Some(page)
}
